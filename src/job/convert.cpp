#include "job/convert.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "environment/environment_map.hpp"
#include "environment/face_fit.hpp"
#include "format/format.hpp"
#include "format/suggestions.hpp"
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

std::optional<CubeFormat> cube_format(const Conversion& conversion) {
  return cube_format_for_path(conversion.lacks_extension ? "any." + conversion.format : conversion.output);
}

Layout written_layout(const Conversion& conversion) {
  return conversion.to.empty() ? Layout::Faces : layout_named("--to", conversion.to);
}

/// Six faces are drawn as a strip, and cut up.
Layout drawn_layout(const Conversion& conversion) {
  const Layout layout = written_layout(conversion);
  return layout == Layout::Faces ? Layout::VerticalStrip : layout;
}

int largest_size(Layout layout) {
  const ivec2 shape = layout_shape(layout);
  return limits::output_side / std::max(shape.x, shape.y);
}

/// The size that keeps about the input's detail: four faces go round the horizon, which is two images high.
int matching_size(const EnvironmentMap& map, Layout layout) {
  const auto* panorama = std::get_if<Panorama>(&map.source());
  if (panorama != nullptr && panorama->layout() == layout)
    return std::max(panorama->size().y / layout_shape(layout).y, 1);
  const double edge = (panorama != nullptr ? pi / 2 : 2) / map.texel_angle();
  const double size = std::round(layout_shape(layout).y > 1 || is_made_of_faces(layout) ? edge : 2 * edge);
  return static_cast<int>(std::clamp<double>(size, 1, largest_size(layout)));
}

void refuse_misuse(const Conversion& conversion) {
  const Layout to = written_layout(conversion);
  const bool is_cubemap = cube_format(conversion).has_value();
  if (conversion.to.empty() && !is_cubemap) throw input_error("--to is required; see `texrender convert --help`");
  if (is_cubemap && to != Layout::Faces)
    throw input_error("--to {}: a .ktx2 or .dds file holds a cubemap, so leave --to out", conversion.to);
  if (to != Layout::Faces || is_cubemap) {
    if (!conversion.lacks_extension && !is_cubemap) output_format(conversion.output);
    if (!conversion.lacks_extension && !conversion.format.empty())
      throw input_error("--format is for --to faces and for folders; the extension of -o picks the format");
  } else if (is_stream(conversion.output) || format_for_path(conversion.output)) {
    throw input_error("{}: --to faces writes six files, so -o names a folder; --format picks their type",
                      conversion.output);
  }
  if (!conversion.format.empty() && !is_cubemap && !format_for_path("any." + conversion.format))
    throw input_error("--format {}: expected one of {}; for a cubemap, end -o in .ktx2 or .dds", conversion.format,
                      join(format_extensions(), ", "));
  if (conversion.blur && conversion.irradiance) throw input_error("give either --blur or --irradiance, not both");
  if (conversion.prefilter && !is_cubemap)
    throw input_error("--prefilter is for the mip levels of a .ktx2 or .dds file; an image takes --blur");
  if (conversion.prefilter && (conversion.blur || conversion.irradiance))
    throw input_error("--prefilter blurs each level by itself, so it goes with neither --blur nor --irradiance");
  if (!conversion.face_order.empty()) within("--face-order", [&] { parse_face_order(conversion.face_order); });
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

void set_size(Job& job, Layout layout, int size) {
  job.change(fmt::format("output.width={}", size * layout_shape(layout).x));
  job.change(fmt::format("output.height={}", size * layout_shape(layout).y));
}

/// Gives `--face-order` to the input, if that has faces. Otherwise it is for the output, and is returned.
std::optional<FaceOrder> apply_face_order(Job& job, const Conversion& conversion) {
  if (conversion.face_order.empty()) return std::nullopt;
  const Layout to = written_layout(conversion);
  const bool output_takes_it = to == Layout::Strip || to == Layout::VerticalStrip || to == Layout::Grid;
  const auto reads_panorama = [&] {
    try {
      return std::holds_alternative<Panorama>(job.environment()->source());
    } catch (const Error&) {
      return false;  // A grid in another order is known as one only by that order. Any other fault comes again.
    }
  };
  if (output_takes_it && reads_panorama()) return parse_face_order(conversion.face_order);
  job.change("environment.face_order=" + json_string(conversion.face_order));
  return std::nullopt;
}

CubeLevels draw_levels(Job& job, int size, bool as_floats, bool prefilter) {
  CubeLevels levels(std::bit_width(static_cast<unsigned>(size)));
  for (std::size_t level = 0; level < levels.size(); ++level) {
    if (level > 0 && !prefilter) {
      parallel_for(6, [&](std::size_t face) { levels[level][face] = halved_face(levels[level - 1][face], true); });
      continue;
    }
    if (level > 0) {
      set_size(job, Layout::VerticalStrip, size >> level);
      job.change(
          fmt::format("background.blur={}", static_cast<double>(level) / static_cast<double>(levels.size() - 1)));
    }
    const FaceImages faces =
        split_faces(job.render_frame(0, as_floats ? ImageFormat::Exr : ImageFormat::Tga), Layout::VerticalStrip);
    for (std::size_t face = 0; face < 6; ++face) levels[level][face] = *faces[face];
  }
  return levels;
}

bool exceeds_half_floats(const Image& face) {
  return face.type == SampleType::F32 &&
         std::ranges::max(std::span(face.row<float>(0), face.pixel_count() * face.channels)) > largest_half_float;
}

}  // namespace

std::vector<Conversion> conversions_of(const std::vector<std::string>& inputs, const Conversion& common) {
  const bool writes_faces = !common.to.empty() && written_layout(common) == Layout::Faces &&
                            !cube_format_for_path("any." + common.format);
  const bool is_folder = common.output.ends_with('/') || stamp_of(common.output).kind == FileStamp::Kind::Folder;
  if (inputs.size() > 1 && !is_folder &&
      (is_stream(common.output) || format_for_path(common.output) || cube_format_for_path(common.output)))
    throw input_error("{}: with several inputs, -o names a folder; --format picks the files' type", common.output);
  std::vector<Conversion> conversions;
  for (const std::string& input : inputs) {
    Conversion conversion = common;
    conversion.input = input;
    conversion.spared = inputs;
    if (inputs.size() > 1 || (is_folder && !writes_faces)) {
      conversion.output = resolve_path(common.output, stem_of(input.substr(0, input.find_last_not_of('/') + 1)));
      conversion.lacks_extension = !writes_faces;
    }
    const auto same = std::ranges::find(conversions, conversion.output, &Conversion::output);
    if (same != conversions.end())
      throw input_error("{} and {} would both be written as {}; convert them into different folders", same->input,
                        input, conversion.output);
    conversions.push_back(conversion);
  }
  return conversions;
}

std::string conversion_scene(const Conversion& conversion) {
  const Layout to = drawn_layout(conversion);
  std::string source = R"("path": )" + json_string(conversion.input);
  if (!conversion.from.empty())
    source += R"(, "layout": )" + json_string(name_of(layout_named("--from", conversion.from)));
  const double input_fov = is_fisheye(to) ? 180 : conversion.fov.value_or(180);
  source += fmt::format(R"(, "fov": {})", conversion.from_fov.value_or(input_fov));
  return fmt::format(R"({{"camera": {{"projection": "{}", "fov": {}}}, "environment": {{{}}},)"
                     R"( "background": {{"type": "environment", "blur": {}, "irradiance": {}}}}})",
                     name_of(to), conversion.fov.value_or(180), source, conversion.blur.value_or(0),
                     conversion.irradiance);
}

std::string convert(Job& job, const Conversion& conversion) {
  refuse_misuse(conversion);
  const std::optional<FaceOrder> written_order = apply_face_order(job, conversion);
  const Layout layout = drawn_layout(conversion);
  const std::shared_ptr<const EnvironmentMap> map = job.environment();
  const int size = conversion.size.value_or(matching_size(*map, layout));
  set_size(job, layout, size);

  const std::string extension = !conversion.format.empty() ? conversion.format : holds_floats(*map) ? "exr" : "png";
  std::string output = conversion.output + (conversion.lacks_extension ? "." + extension : "");
  for (const std::string& input : conversion.spared) {
    if (conversion.lacks_extension && real_path(input) == real_path(output))
      throw input_error("{}: the output is also an input, and would be lost; choose another folder", output);
  }
  if (const auto format = cube_format(conversion)) {
    const CubeLevels levels =
        draw_levels(job, size, job.bits() ? job.bits() > 8 : holds_floats(*map), conversion.prefilter);
    const bool half_floats = job.bits() != 32;
    if (half_floats && std::ranges::any_of(levels[0], exceeds_half_floats))
      job.warn(output + ": half floats end at 65504, so the brightest light is dimmed; give --set output.bits=32");
    job.write_encoded(encode_cubemap(levels, *format, half_floats), output);
  } else if (written_order) {
    const FaceImages faces = split_faces(job.render_frame(0, output_format(output)), layout);
    job.write_picture(join_faces(disarranged(faces, *written_order), layout), output);
  } else if (written_layout(conversion) != Layout::Faces) {
    job.write(output);
  } else {
    const auto path_of = [&](std::size_t face) {
      return fmt::format("{}/{}.{}", output, face_names.at(face), extension);
    };
    const FaceImages faces = split_faces(job.render_frame(0, output_format(path_of(0))), layout);
    for (std::size_t face = 0; face < faces.size(); ++face) job.write_picture(*faces[face], path_of(face));
  }
  return output;
}

}  // namespace texrender
