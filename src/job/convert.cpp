#include "job/convert.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "environment/environment_map.hpp"
#include "format/format.hpp"
#include "format/node.hpp"
#include "job/output_files.hpp"

namespace texrender {
namespace {

Layout layout_named(const std::string& flag, const std::string& name) {
  const auto& names = layout_names();
  const auto found = std::find(names.begin(), names.end(), replace_all(lower_case(name), "-", "_"));
  if (found == names.end()) throw input_error("{} {}: unknown layout{}", flag, name, suggestion(name, names));
  return static_cast<Layout>(found - names.begin());
}

const std::string& name_of(Layout layout) {
  return layout_names()[static_cast<int>(layout)];
}

/// Six faces are drawn as a strip, and cut up.
Layout drawn_layout(const Conversion& conversion) {
  const Layout layout = layout_named("--to", conversion.to);
  return layout == Layout::Faces ? Layout::VerticalStrip : layout;
}

int largest_size(Layout layout) {
  const ivec2 shape = layout_shape(layout);
  return limits::output_side / std::max(shape.x, shape.y);
}

/// The size that keeps about the input's detail: four faces go round the horizon, which is two images high.
int matching_size(const EnvironmentMap& map, Layout layout) {
  const auto* panorama = std::get_if<Panorama>(&map.source());
  if (panorama != nullptr && panorama->layout() == layout) return panorama->size().y;
  const double edge = (panorama != nullptr ? pi / 2 : 2) / map.texel_angle();
  const double size = std::round(is_made_of_faces(layout) ? edge : 2 * edge);
  return static_cast<int>(std::clamp<double>(size, 1, largest_size(layout)));
}

void refuse_misuse(const Conversion& conversion) {
  const Layout to = layout_named("--to", conversion.to);
  if (to != Layout::Faces) {
    output_format(conversion.output);
    if (!conversion.face_format.empty())
      throw input_error("--format is for --to faces; the extension of -o picks the format");
  } else if (is_stream(conversion.output) || format_for_path(conversion.output)) {
    throw input_error("{}: --to faces writes six files, so -o names a folder; --format picks their type",
                      conversion.output);
  } else if (!conversion.face_format.empty() && !format_for_path("face." + conversion.face_format)) {
    throw input_error("--format {}: expected png, jpg, hdr or exr", conversion.face_format);
  }
  if (conversion.blur && conversion.irradiance) throw input_error("give either --blur or --irradiance, not both");
  const int largest = largest_size(drawn_layout(conversion));
  if (conversion.size && *conversion.size > largest) {
    throw input_error("--size {}: the most for {} is {}, by the limit of {} pixels a side", *conversion.size,
                      name_of(to), with_commas(largest), with_commas(limits::output_side));
  }
}

bool holds_floats(const EnvironmentMap& map) {
  const auto* panorama = std::get_if<Panorama>(&map.source());
  const auto* cube = std::get_if<Cubemap>(&map.source());
  return panorama != nullptr ? panorama->texels()->levels[0]->type == SampleType::F32
                             : cube == nullptr || cube->faces[0]->type == SampleType::F32;
}

}  // namespace

std::string conversion_scene(const Conversion& conversion) {
  const Layout to = drawn_layout(conversion);
  std::string source = R"("path": )" + json_string(conversion.input);
  if (!conversion.from.empty())
    source += R"(, "layout": )" + json_string(name_of(layout_named("--from", conversion.from)));
  const double input_fov = to == Layout::Fisheye ? 180 : conversion.fov.value_or(180);
  source += fmt::format(R"(, "fov": {})", conversion.from_fov.value_or(input_fov));
  return fmt::format(R"({{"camera": {{"projection": "{}", "fov": {}}}, "environment": {{{}}},)"
                     R"( "background": {{"type": "environment", "blur": {}, "irradiance": {}}}}})",
                     name_of(to), conversion.fov.value_or(180), source, conversion.blur.value_or(0),
                     conversion.irradiance);
}

std::vector<std::string> convert(Job& job, const Conversion& conversion) {
  refuse_misuse(conversion);
  const Layout layout = drawn_layout(conversion);
  const std::shared_ptr<const EnvironmentMap> map = job.environment();
  const int size = conversion.size.value_or(matching_size(*map, layout));
  job.change(fmt::format("output.width={}", size * layout_shape(layout).x));
  job.change(fmt::format("output.height={}", size * layout_shape(layout).y));
  if (layout_named("--to", conversion.to) != Layout::Faces) return job.write(conversion.output);

  const std::string extension = !conversion.face_format.empty() ? conversion.face_format
                                : holds_floats(*map)            ? "exr"
                                                                : "png";
  std::vector<std::string> paths;
  paths.reserve(face_names.size());
  for (const char* name : face_names) paths.push_back(fmt::format("{}/{}.{}", conversion.output, name, extension));
  const auto faces = split_faces(job.render_frame(0, is_linear(output_format(paths[0]))), layout);
  for (std::size_t face = 0; face < faces.size(); ++face) job.write_picture(*faces[face], paths[face]);
  return paths;
}

}  // namespace texrender
