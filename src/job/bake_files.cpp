#include "job/bake_files.hpp"

#include <cstdio>

#include "base/parallel.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "image/pixels.hpp"
#include "job/output_files.hpp"
#include "job/picture_writer.hpp"
#include "job/texture_files.hpp"
#include "scene/maps.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

constexpr const char* baked_mark = "baked map";

ImageFormat map_format(const BakeOptions& options) {
  const std::optional<ImageFormat> format = format_for_path("map." + options.format);
  if (options.request.makes_model && format != ImageFormat::Png && format != ImageFormat::Jpeg)
    throw input_error("--format {}: a .glb holds png or jpg", options.format);
  // KTX2 and DDS take the same samples as PNG.
  if (container_for_path("map." + options.format)) return ImageFormat::Png;
  if (!format || is_video(*format))
    throw input_error("--format {}: expected a format of still pictures, such as png, jpg, webp, tga or exr",
                      options.format);
  return *format;
}

/// Calls `change` with the numbers of each pixel, as they are stored.
Image changed(const Image& map, SampleType type, bool encodes,
              const std::function<vec4(int x, int y, vec4)>& change = {}) {
  Image result(map.width, map.height, map.channels, type);
  parallel_ranges(map.height, 32, [&](int begin, int end) {
    for (int i = begin * map.width; i < end * map.width; ++i) {
      const vec4 color = color_at(map, false, i % map.width, i / map.width);
      set_color(result, encodes, i % map.width, i / map.width,
                change ? change(i % map.width, i / map.width, color) : color);
    }
  });
  return result;
}

void pack_orm(std::map<std::string, Image>& maps) {
  const std::array parts{maps.extract("occlusion"), maps.extract("roughness"), maps.extract("metallic")};
  const auto given = std::ranges::find_if(parts, [](const auto& part) { return !part.empty(); });
  if (given == parts.end() && maps.empty()) return;
  maps["orm"] = changed(given != parts.end() ? given->mapped() : maps.begin()->second, SampleType::F32, false,
                        [&](int x, int y, vec4 /*any*/) {
                          vec4 packed(1, 0.5, 0, 1);
                          for (int c = 0; c < 3; ++c)
                            packed[c] = parts[c] ? color_at(parts[c].mapped(), false, x, y).r : packed[c];
                          return packed;
                        });
}

/// Whether a bake of these maps could have written a file of this name, with other options.
bool is_of_this_bake(const std::string& file, const BakeRequest& request) {
  const std::string name = file.substr(0, file.find('.'));
  return request.maps.contains(MeshMap::Material) && extension_of(file) == ".png" &&
         (std::ranges::contains(map_names, name) || name == "orm" || name == "normal_dx");
}

}  // namespace

BakeFiles::BakeFiles(Job& job, const BakeOptions& options)
    : job_(job), options_(options), format_(map_format(options)) {
  if (!options.request.makes_model) require_room_for_folder(options.output);
  check_writable(options.request.makes_model ? options.output : path_in(options.output, "color.png"));
  if (!options.request.makes_model) return;
  model_.emplace([this](const Image& image, bool is_color) {
    const ImageFormat format = is_opaque(image) ? format_ : ImageFormat::Png;
    return encoded(stored(is_opaque(image) ? without_alpha(image) : image, format, is_color, false), format);
  });
}

Image BakeFiles::stored(Image map, ImageFormat format, bool is_color, bool is_deep) {
  const SampleType type = sample_type_for(format, is_deep);
  if (map.type == type) return map;
  return changed(map, type, is_color && map.type == SampleType::F32 && job_.shots().scene({}).color_management);
}

Bytes BakeFiles::encoded(const Image& map, ImageFormat format) {
  EncodeOptions options = encode_options(job_, format);
  options.text["Description"] = baked_mark;
  return encode_image(map, format, options);
}

std::string BakeFiles::folder_for(const std::string& name, const std::string& within) {
  const std::string safe = name.empty() ? "material" : safe_for_a_name(name);
  for (int number = 1;; ++number) {
    std::string folder = path_in(within, number == 1 ? safe : fmt::format("{}_{}", safe, number));
    const auto [entry, is_new] = folders_.try_emplace(folder, name);
    if (is_new || (entry->second == name && !model_)) return folder;
  }
}

void BakeFiles::add(BakedSet set) {
  if (!model_) {
    const std::string folder =
        options_.request.per_material ? folder_for(set.name, options_.output) : options_.output;
    folders_.try_emplace(folder);
    return add_to_folder(std::move(set), folder);
  }
  BakedSet rest{.name = set.name};
  rest.maps = model_->add(std::move(set));
  job_.stopwatch.lap("encode");
  if (rest.maps.empty()) return;
  const std::string beside = options_.output.substr(0, options_.output.size() - 4) + ".maps";
  job_.warnings.add("glTF has no place for some of the maps, so those are in " + beside);
  const std::string folder = folder_for(rest.name, beside);
  add_to_folder(std::move(rest), folder);
}

void BakeFiles::add_to_folder(BakedSet set, const std::string& folder) {
  if (options_.packs_orm && !model_) pack_orm(set.maps);
  if (auto normal = options_.has_green_down ? set.maps.extract("normal") : decltype(set.maps)::node_type()) {
    set.maps["normal_dx"] =
        changed(normal.mapped(), normal.mapped().type, false,
                [](int /*x*/, int /*y*/, vec4 color) { return vec4(color.r, 1 - color.g, color.b, 1); });
  }
  // The material's maps come first, in their own order.
  std::vector<std::string> names(map_names.begin(), map_names.end());
  for (const auto& map : set.maps) {
    if (!std::ranges::contains(names, map.first)) names.push_back(map.first);
  }
  for (const std::string& name : names) {
    const auto map = set.maps.extract(name);
    if (!map) continue;
    const bool is_measured = name == "light" || name == "position";
    const std::string path =
        path_in(folder, fmt::format("{}{}.{}", name, set.tile == first_tile ? "" : fmt::format(".{}", set.tile),
                                    is_measured ? "exr" : lower_case(options_.format)));
    guard_output(path, job_.files);
    const bool is_color = name == "color" || name == "emissive";
    const ImageFormat format = is_measured ? ImageFormat::Exr : format_;
    const Image samples = stored(std::move(map.mapped()), format, is_color, name == "height");
    const Content content = is_color                     ? Content::Color
                            : name == "opacity"          ? Content::Opacity
                            : name.starts_with("normal") ? Content::Normal
                                                         : Content::Data;
    const std::optional<Container> container = container_for_path(path);
    files_.add(path).write(
        container ? encode_texture(samples, content, blocks_named(options_.blocks, samples, content), *container)
                  : encoded(samples, format));
    paths_.insert(path);
    job_.outputs.push_back({.path = path, .area = {0, 0, samples.width, samples.height}});
    if (set.cage) job_.outputs.back().values.emplace_back("cage", fmt::format("{:.6g}", *set.cage));
  }
  job_.stopwatch.lap("encode");
}

/// The maps that an earlier bake left in the folders, which would be mistaken for this bake's.
std::vector<std::string> BakeFiles::stale_maps() const {
  std::vector<std::string> stale;
  for (const auto& folder : folders_) {
    if (stamp_of(folder.first).kind != FileStamp::Kind::Folder) continue;
    for (const std::string& file : FileReader().list(folder.first)) {
      const std::string path = path_in(folder.first, file);
      if (paths_.contains(path) || !is_of_this_bake(file, options_.request) ||
          stamp_of(path).kind != FileStamp::Kind::File)
        continue;
      if (read_png_text(FileReader().read(path))["Description"] != baked_mark) {
        job_.warnings.add(path + " is not of this material, but will be loaded with it; move it away");
        continue;
      }
      guard_output(path, job_.files);
      stale.push_back(path);
    }
  }
  return stale;
}

void BakeFiles::commit(const Scene& scene) {
  if (model_) {
    guard_output(options_.output, job_.files);
    files_.add(options_.output).write(model_->finish(scene.objects));
    job_.outputs.push_back(
        {.path = options_.output, .area = {0, 0, options_.request.size.x, options_.request.size.y}});
  }
  const std::vector<std::string> stale = stale_maps();
  files_.commit();
  for (const std::string& path : stale) {
    const bool is_gone = std::remove(path.c_str()) == 0;
    job_.warnings.add(path + (is_gone ? " was left by an earlier bake, and is removed"
                                      : " was left by an earlier bake; remove it"));
  }
  job_.stopwatch.lap("write");
}

}  // namespace texrender
