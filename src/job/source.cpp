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
#include "model/model.hpp"

namespace texrender {
namespace {

/// A lamp's shadows set apart parallel faces, which the studio lights alike.
constexpr std::string_view studio_lamp = R"("lights": [{"type": "environment", "intensity": 0.75},
  {"from": [-0.25, 1, 0.55], "intensity": 0.35, "shadows": true, "shadow_softness": 2}],)";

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
  const FileStamp::Kind kind = files.require(input).kind;
  if (kind == FileStamp::Kind::Folder)
    throw input_error("{}: is a folder; `texrender batch` renders all the scenes in one", input);
  if (kind != FileStamp::Kind::File) {
    // A pipe, as the shell's <(...) makes.
    const Descriptor pipe(open(input.c_str(), O_RDONLY | O_CLOEXEC));
    if (!pipe) throw input_error("{}: cannot be opened: {}", input, std::strerror(errno));
    return parse_document(as_text(read_stream(pipe.get(), input, limits::scene_bytes)), input, "");
  }
  try {
    return load_document(input, files);
  } catch (const Error& error) {
    if (extension_of(input).starts_with(".json")) throw;
    throw input_error("{} (the input is a JSON scene, or a .gltf, .glb, .obj, .stl or .ply model)", error.what());
  }
}

}  // namespace

Source::Source(const std::string& input, FileReader& files) {
  refuse_foreign_model(input);
  if (is_model_path(input)) {
    files.require(input);
    document_ = model_showcase(input, studio_lamp);
    without_lamp_ = model_showcase(input, "");
  } else {
    document_ = read_scene_text(input, files);
  }
}

void Source::change(const Change& change) {
  change(document_);
  if (without_lamp_) changes_.push_back(change);
}

const Document& Source::document() {
  if (!without_lamp_ || document_.root.member("environment") == nullptr) return document_;
  for (const Change& change : std::exchange(changes_, {})) change(*without_lamp_);
  return *without_lamp_;
}

}  // namespace texrender
