#include "job/convert.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "environment/face_fit.hpp"
#include "format/suggestions.hpp"
#include "image/gpu/container_encoder.hpp"
#include "job/output_files.hpp"
#include "job/picture_writer.hpp"
#include "job/texture_files.hpp"

namespace texrender {
namespace {

Layout layout_named(const std::string& flag, const std::string& name) {
  const auto& names = layout_names();
  const auto found = std::find(names.begin(), names.end(), replace_all(lower_case(name), "-", "_"));
  if (found == names.end()) throw input_error("{} {}: unknown layout{}", flag, name, suggestion(name, names));
  return static_cast<Layout>(found - names.begin());
}

std::optional<Container> cube_format(const Conversion& conversion) {
  return container_for_path(conversion.lacks_extension ? "any." + conversion.format : conversion.output);
}

Layout written_layout(const Conversion& conversion) {
  if (conversion.is_to_texture()) return Layout::Equirect;  // It is never drawn.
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
  if (!conversion.content.empty() || !conversion.blocks.empty())
    throw input_error("{} is for --to texture", conversion.blocks.empty() ? "--as" : "--blocks");
  if (conversion.to.empty() && !is_cubemap) throw input_error("--to is required; see `texrender convert --help`");
  if (is_cubemap && to != Layout::Faces)
    throw input_error("--to {}: a .ktx2 or .dds file holds a cubemap, so leave --to out, or give --to texture",
                      conversion.to);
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

EnvironmentMapPtr load_environment(Job& job) {
  const Scene scene = job.shots().scene({});
  job.session.open_soon();
  auto map = scene.environment ? job.assets.environment(*scene.environment, scene.color_management) : nullptr;
  if (!map) throw input_error("{}: there is no environment to convert", job.input);
  job.stopwatch.lap("load");
  return map;
}

/// Replaces an environment or a texture by a copy, and returns the copy's `Kind` for editing.
template <class Kind, class Whole>
Kind& editable(std::shared_ptr<const Whole>& whole, const std::string& refusal) {
  if (!whole || !std::holds_alternative<Kind>(whole->kind)) throw input_error("{}", refusal);
  const auto copy = std::make_shared<Whole>(*whole);
  whole = copy;
  return std::get<Kind>(copy->kind);
}

void set_size(Job& job, Layout layout, int size) {
  job.edit([pixels = size * layout_shape(layout)](Scene& scene) {
    scene.output.width = pixels.x;
    scene.output.height = pixels.y;
  });
}

/// Gives `--face-order` to the input, if that has faces. Otherwise it is for the output, and is returned.
std::optional<FaceOrder> apply_face_order(Job& job, const Conversion& conversion) {
  if (conversion.face_order.empty()) return std::nullopt;
  const Layout to = written_layout(conversion);
  const bool output_takes_it = to == Layout::Strip || to == Layout::VerticalStrip || to == Layout::Grid;
  const auto reads_panorama = [&] {
    try {
      return std::holds_alternative<Panorama>(load_environment(job)->source());
    } catch (const Error&) {
      return false;  // A reordered grid loads only once given its order. Other faults recur later.
    }
  };
  const FaceOrder order = parse_face_order(conversion.face_order);
  if (output_takes_it && reads_panorama()) return order;
  job.edit([order, &job](Scene& scene) {
    editable<ImageEnvironment>(scene.environment,
                               job.input + ": --face-order needs an environment that is read from a path")
        .face_order = order;
  });
  return std::nullopt;
}

/// Draws a vertical strip one face at a time, since the whole may take gigabytes.
void draw_faces(Job& job, ImageFormat format, const std::function<void(int face, Image image)>& take) {
  for (int face = 0; face < 6; ++face) {
    job.edit([face](Scene& scene) { scene.output.region = scene.output.width * ivec4(0, 5 - face, 1, 1); });
    take(face, job.render_frame(0, format));
  }
}

bool exceeds_half_floats(const Image& face) {
  return std::ranges::max(std::span(face.row<float>(0), face.pixel_count() * face.channels)) > largest_half_float;
}

void write_cubemap(Job& job, const std::string& output, Container format, int size, int bits, bool prefilter) {
  Spool spool;
  const TextureShape shape{size, size, 6,
                           bits == 8    ? TextureShape::Bytes8
                           : bits == 16 ? TextureShape::Halves
                                        : TextureShape::Floats,
                           bits == 8};
  ContainerEncoder encoder(format, shape, spool);
  const int levels = shape.level_count();
  bool is_dimmed = false;
  for (int level = 0; level < (prefilter ? levels : 1); ++level) {
    if (level > 0) {
      set_size(job, Layout::VerticalStrip, size >> level);
      job.edit([&job, roughness = static_cast<float>(level / (levels - 1.0))](Scene& scene) {
        editable<EnvironmentTexture>(scene.background,
                                     job.input + ": --prefilter needs the environment as the background")
            .blur = roughness;
      });
    }
    draw_faces(job, bits > 8 ? ImageFormat::Exr : ImageFormat::Tga, [&](int face, Image image) {
      is_dimmed = is_dimmed || (bits == 16 && level == 0 && exceeds_half_floats(image));
      encoder.add(level, face, image);
      for (int smaller = 1; !prefilter && smaller < levels; ++smaller)
        encoder.add(smaller, face, image = halved_face(image, true));
      job.stopwatch.lap("encode");
    });
  }
  if (is_dimmed)
    job.warnings.add(output +
                     ": half floats end at 65504, so the brightest light is dimmed; give --set output.bits=32");
  guard_output(output, job.files);
  AtomicFile file(output, job.options.durability);
  spool.pour([&](ByteView piece) { file.write(piece); });
  file.commit();
  job.stopwatch.lap("write");
}

}  // namespace

std::vector<Conversion> conversions_of(const std::vector<std::string>& inputs, const Conversion& common) {
  const bool writes_faces =
      !common.to.empty() && written_layout(common) == Layout::Faces && !container_for_path("any." + common.format);
  const bool is_folder = common.output.ends_with('/') || stamp_of(common.output).kind == FileStamp::Kind::Folder;
  if (inputs.size() > 1 && !is_folder &&
      (is_stream(common.output) || format_for_path(common.output) || container_for_path(common.output)))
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

void Conversion::guard_inputs(const std::string& path) const {
  if (std::ranges::contains(spared, real_path(path), real_path))
    throw input_error("{}: the output is also an input, and would be lost; choose another folder", path);
}

Document conversion_scene(const Conversion& conversion) {
  // The offsets of 0 tell these keys from the user's.
  const auto object = [](std::initializer_list<std::pair<const char*, Json::Value>> members) {
    Json::Object all;
    for (const auto& [key, value] : members) all.push_back({key, 0, {value, 0}});
    return all;
  };
  const Layout to = drawn_layout(conversion);
  const double fov = conversion.fov.value_or(180);
  Json::Object environment =
      object({{"path", conversion.input}, {"fov", conversion.from_fov.value_or(is_fisheye(to) ? 180 : fov)}});
  if (!conversion.from.empty())
    environment.push_back({"layout", 0, {name_of(layout_named("--from", conversion.from)), 0}});
  const Json::Object camera = object({{"projection", name_of(to)}, {"fov", fov}});
  const Json::Object background = object(
      {{"type", "environment"}, {"blur", conversion.blur.value_or(0)}, {"irradiance", conversion.irradiance}});
  return {.name = conversion.input,
          .line_starts = {0},
          .root = {object({{"camera", camera}, {"environment", environment}, {"background", background}}), 0},
          .is_built_in = true};
}

std::string convert(Job& job, const Conversion& conversion) {
  if (conversion.is_to_texture()) return convert_to_texture(job, conversion);
  refuse_misuse(conversion);
  const std::optional<FaceOrder> written_order = apply_face_order(job, conversion);
  const Layout layout = drawn_layout(conversion);
  const EnvironmentMapPtr map = load_environment(job);
  const int size = conversion.size.value_or(matching_size(*map, layout));
  set_size(job, layout, size);

  const std::string extension = !conversion.format.empty() ? conversion.format : holds_floats(*map) ? "exr" : "png";
  std::string output = conversion.output + (conversion.lacks_extension ? "." + extension : "");
  if (conversion.lacks_extension) conversion.guard_inputs(output);
  const auto path_of = [&](int face) { return fmt::format("{}/{}.{}", output, face_names.at(face), extension); };
  const bool writes_faces = !cube_format(conversion) && written_layout(conversion) == Layout::Faces;
  for (int face = 0; face < (writes_faces ? 6 : 1); ++face) check_writable(writes_faces ? path_of(face) : output);
  FileSet set(job.options.durability);
  if (const auto format = cube_format(conversion)) {
    const int bits = job.shots().output(0).bits.value_or(holds_floats(*map) ? 16 : 8);
    write_cubemap(job, output, *format, size, bits, conversion.prefilter);
  } else if (written_order) {
    const FaceImages faces = split_faces(job.render_frame(0, output_format(output)), layout);
    write_picture(job, join_faces(disarranged(faces, *written_order), layout), output, set);
  } else if (!writes_faces) {
    write_pictures(job, output);
  } else {
    draw_faces(job, output_format(path_of(0)),
               [&](int face, const Image& image) { write_picture(job, image, path_of(face), set); });
  }
  set.commit();
  return output;
}

}  // namespace texrender
