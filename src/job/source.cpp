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
constexpr const char* studio_lamp = R"("lights": [{"type": "environment", "intensity": 0.75},
  {"from": [-0.25, 1, 0.55], "intensity": 0.35, "shadows": true, "shadow_softness": 2}],)";

/// From the side, where it brings out relief.
constexpr const char* raking_lamp = R"("lights": [{"type": "environment", "intensity": 0.75},
  {"from": [-0.55, 0.75, 0.65], "intensity": 0.65}],)";

/// The keys that a traced thumbnail has in place of a lamp.
std::string photo_studio(bool has_environment) {
  return fmt::format(R"("ground_shadow": {{"opacity": 0.92, "vignette": true}}, {})",
                     has_environment ? "" : R"("environment": "soft_boxes",)");
}

std::string showcase_view(const char* orbit, int fov, bool is_traced) {
  return fmt::format(
      R"("output": {{"tonemap": "neutral"{}}}, "camera": {{"orbit": {}, "fov": {}{}}}, "background": "white",)",
      is_traced ? R"(, "white_page": true)" : "", orbit, fov, is_traced ? R"(, "margin": 0.11)" : "");
}

Document material_showcase(const std::string& path, bool has_holes, bool has_environment, bool is_traced) {
  return built_in_document(fmt::format(R"({{{} {} "objects": [{{"shape": {{"type": "sphere", "radius": 0.5}},
                  "material": {{"maps": {{"path": {}, "coords": "square_uv", "anisotropy": 8}}, "double_sided": {}}}}}]}})",
                                       showcase_view("[20, 10]", 22, is_traced),
                                       is_traced         ? photo_studio(has_environment)
                                       : has_environment ? ""
                                                         : raking_lamp,
                                       json_string(path), has_holes),
                           path);
}

Document shader_showcase(const std::string& path) {
  return built_in_document(
      fmt::format(R"({{"output": {{"samples": 1}}, "background": {{"type": "glsl", "path": {}}}}})",
                  json_string(path)),
      path);
}

Document model_showcase(const std::string& path, bool has_environment, bool is_traced) {
  const std::string stage = is_traced ? photo_studio(has_environment)
                                      : fmt::format(R"("ground_shadow": {{"opacity": 0.6, "vignette": true}}, {})",
                                                    has_environment ? "" : studio_lamp);
  return built_in_document(fmt::format(R"({{{} {} "objects": [{{"shape": {{"type": "model", "path": {}}}}}]}})",
                                       showcase_view("[30, 18]", 28, is_traced), stage, json_string(path)),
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
    showcase_ = std::bind_front(material_showcase, input, set.candidates.contains(MapKind::Opacity));
  } else if (is_shader_path(input)) {
    document_ = shader_showcase(input);
  } else if (is_model_path(input)) {
    showcase_ = std::bind_front(model_showcase, input);
  } else {
    document_ = read_scene_text(input, files);
    if (extension_of(input) == ".json" && is_shadertoy_export(document_.root)) document_ = shader_showcase(input);
  }
  if (showcase_) document_ = showcase_(false, false);
}

void SceneSource::change(const Change& change) {
  change(document_);
  if (showcase_) changes_.push_back(change);
  other_showcase_.reset();
}

const Document& SceneSource::document() {
  const JsonMember* environment = document_.root.member("environment");
  const JsonMember* trace = document_.root.member("trace");
  const bool is_traced = trace != nullptr && trace->value.flag().value_or(true);
  if (!showcase_ || (environment == nullptr && !is_traced)) return document_;
  if (other_showcase_) return *other_showcase_;
  // An environment that only has keys such as its intensity is still the studio.
  const auto names_one = [](const Json& value) {
    return value.as<Json::Object>() == nullptr || value.member("type") != nullptr ||
           value.member("path") != nullptr;
  };
  Document other = showcase_(environment != nullptr && (!is_traced || names_one(environment->value)), is_traced);
  for (const Change& change : changes_) change(other);
  return other_showcase_.emplace(std::move(other));
}

}  // namespace texrender
