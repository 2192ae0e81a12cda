#include "job/source.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "format/format.hpp"
#include "format/texture_set.hpp"
#include "model/model.hpp"

namespace texrender {
namespace {

/// A lamp's shadows set apart parallel faces, which the studio lights alike.
constexpr std::string_view studio_lamp = R"("lights": [{"type": "environment", "intensity": 0.75},
  {"from": [-0.25, 1, 0.55], "intensity": 0.35, "shadows": true, "shadow_softness": 2}],)";

/// From the side, where it brings out relief.
constexpr std::string_view raking_lamp = R"("lights": [{"type": "environment", "intensity": 0.75},
  {"from": [-0.55, 0.75, 0.65], "intensity": 0.65}],)";

Document material_showcase(const TextureSet& set, const std::string& path, std::string_view lights) {
  return built_in_document(
      fmt::format(R"({{"output": {{"tonemap": "neutral"}}, "camera": {{"orbit": [20, 10], "fov": 22}}, {}
    "background": "white",
    "objects": [{{"shape": {{"type": "sphere", "radius": 0.5}},
                  "material": {{"maps": {{"path": {}, "coords": "square_uv", "anisotropy": 8}}, "double_sided": {}}}}}]}})",
                  lights, json_string(path), set.candidates.contains(MapKind::Opacity)),
      path);
}

Document shader_showcase(const std::string& path) {
  return built_in_document(
      fmt::format(R"({{"output": {{"samples": 1}}, "background": {{"type": "glsl", "path": {}}}}})",
                  json_string(path)),
      path);
}

Document model_showcase(const std::string& path, std::string_view lights) {
  return built_in_document(
      fmt::format(R"({{"output": {{"tonemap": "neutral"}}, "camera": {{"orbit": [30, 18], "fov": 28}}, {}
    "background": "white", "ground_shadow": {{"opacity": 0.6, "vignette": true}},
    "objects": [{{"shape": {{"type": "model", "path": {}}}}}]}})",
                  lights, json_string(path)),
      path);
}

Document read_scene_text(const std::string& input, FileReader& files) {
  if (input == "-")
    return parse_document(as_text(read_stream(STDIN_FILENO, "standard input", limits::scene_bytes)), "<stdin>", "");
  if (files.require(input).kind != FileStamp::Kind::File) {
    // A pipe, as the shell's <(...) makes.
    const Descriptor pipe(open(input.c_str(), O_RDONLY | O_CLOEXEC));
    if (!pipe) throw input_error("{}: cannot be opened: {}", input, std::strerror(errno));
    return parse_document(as_text(read_stream(pipe.get(), input, limits::scene_bytes)), input, "");
  }
  try {
    return load_document(input, files);
  } catch (const Error& error) {
    if (extension_of(input).starts_with(".json")) throw;
    throw input_error(
        "{} (the input is a JSON scene, a .gltf, .glb, .obj, .stl or .ply model, a .frag or .glsl shader, or a "
        "folder of maps)",
        error.what());
  }
}

}  // namespace

bool is_shader_path(const std::string& path) {
  return extension_of(path) == ".frag" || extension_of(path) == ".glsl";
}

std::string name_of_input(const std::string& input) {
  if (stamp_of(input).kind != FileStamp::Kind::Folder) return stem_of(input);
  const std::string name = file_name_of(input.substr(0, input.find_last_not_of('/') + 1));
  return name == "." || name == ".." ? file_name_of(real_path(input)) : name;
}

SceneSource::SceneSource(const std::string& input, FileReader& files) {
  refuse_foreign_model(input);
  if (input != "-" && files.require(input).kind == FileStamp::Kind::Folder) {
    const TextureSet set = find_texture_set(input, files);
    if (set.candidates.empty())
      throw input_error("{}: is a folder, but {}; `texrender batch` renders all the scenes in one", input,
                        no_maps_here);
    document_ = material_showcase(set, input, raking_lamp);
    without_lamp_ = material_showcase(set, input, "");
  } else if (is_shader_path(input)) {
    document_ = shader_showcase(input);
  } else if (is_model_path(input)) {
    document_ = model_showcase(input, studio_lamp);
    without_lamp_ = model_showcase(input, "");
  } else {
    document_ = read_scene_text(input, files);
  }
}

void SceneSource::change(const Change& change) {
  change(document_);
  if (without_lamp_) changes_.push_back(change);
}

const Document& SceneSource::document() {
  if (!without_lamp_ || document_.root.member("environment") == nullptr) return document_;
  for (const Change& change : std::exchange(changes_, {})) change(*without_lamp_);
  return *without_lamp_;
}

}  // namespace texrender
