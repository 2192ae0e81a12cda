#pragma once

#include "base/file_reader.hpp"
#include "format/json.hpp"
#include "scene/scene.hpp"

// The scene format, as the layers above see it.
namespace texrender {

/// The scene at `time`. Every file that it names is looked for; scenes and GLSL are read too.
Scene read_scene(const Document& document, FileReader& files, std::optional<double> time);

Document load_document(const std::string& path, FileReader& files);

/// Whether the JSON is a shader exported by Shadertoy rather than a scene.
bool is_shadertoy_export(const Json& json);

/// A scene that texrender wrote itself, so that a place in its text would mean nothing to the user.
Document built_in_document(const std::string& text, const std::string& name);

/// Applies one `dotted.path=VALUE`, where the value is JSON or a bare string, and numbers index lists.
/// `null` removes the key or the item.
void apply_override(Document& document, const std::string& assignment);

/// The values that one place in a scene takes in turn.
struct Variation {
  std::string path;
  std::vector<Json> values;
  std::vector<std::optional<std::string>> labels;

  /// A bare value, or one with a label.
  void add(const Json& written);
};

/// Sets the place to its value of that index.
void apply_variation(Document& document, const Variation& variation, std::size_t index);

/// `dotted.path=A,B,C`. Commas in brackets or quotes do not split.
Variation parse_variation(const std::string& text);

/// Removes the scene's own "variations" and returns them.
std::vector<Variation> take_variations(Document& document);

/// In the order of `Pass`.
const std::vector<std::string>& pass_names();

/// In the order of `Layout`.
const std::vector<std::string>& layout_names();
inline const std::string& name_of(Layout layout) {
  return layout_names()[static_cast<int>(layout)];
}

/// JSON Schema, draft 7.
std::string scene_schema();

/// The reference tables as Markdown, each after a line `<!-- keys: family.type -->`.
std::string scene_key_tables();

}  // namespace texrender
