#include <algorithm>
#include <set>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "format/vocabulary.hpp"
#include "glsl/glslang.hpp"
#include "glsl/user_code.hpp"

namespace texrender {
namespace {

using Inputs = std::vector<std::pair<std::string, TexturePtr>>;

/// Names are the only text besides the code itself that reaches a shader.
const Json::Object& identifier_table(const Node& node) {
  if (node.members() == nullptr) node.fail_expecting("an object of named entries");
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  const auto is_allowed = [&](char c) {
    return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
  };
  for (const JsonMember& member : *node.members()) {
    const std::string& name = member.key;
    if (name.empty() || is_digit(name[0]) || name.starts_with("gl_") ||
        !std::all_of(name.begin(), name.end(), is_allowed)) {
      node.fail_at_key(member, "not a GLSL name; use letters, digits and underscores, and start with a letter");
    }
  }
  return *node.members();
}

GlslUniform read_uniform(const std::string& name, const Node& node) {
  const Json& sample = sample_of(node.json());
  if (const auto* items = sample.as<Json::Array>()) {
    const int length = std::clamp(static_cast<int>(items->size()), 2, 4);
    return {name, length, {vec4(Vector{length, length}.read(node)), true}};
  }
  const auto* text = sample.as<std::string>();
  if (text != nullptr && !parse_number(*text)) return {name, 4, ColorValue::read(node)};
  return {name, 1, {vec4(static_cast<float>(any_number.read(node))), true}};
}

std::vector<GlslUniform> read_uniforms(const Node& node) {
  std::vector<GlslUniform> uniforms;
  for (const JsonMember& member : identifier_table(node))
    uniforms.push_back(read_uniform(member.key, node.child(member)));
  return uniforms;
}

Inputs read_inputs(const Node& node) {
  Inputs inputs;
  for (const JsonMember& member : identifier_table(node))
    inputs.emplace_back(member.key, read_texture(node.child(member)));
  return inputs;
}

std::string read_code(const Node& node) {
  const std::string code = node.items() != nullptr ? join(List{Text()}.read(node), "\n") : Text::read(node);
  SceneContext& context = node.context();
  return within(node.place(),
                [&] { return preprocessed(code, "code", context.document.folder, context.reading.files); });
}

std::string read_code_file(const Node& node) {
  const std::string path = Path::read(node);
  FileReader& files = node.context().reading.files;
  const std::string code =
      within(node.place(), [&] { return to_utf8(as_text(files.read(path, limits::scene_bytes))); });
  return within(node.context().document.is_built_in ? "" : node.place(),
                [&] { return preprocessed(code, path, folder_of(path), files); });
}

void check_entry_point(const Keys& keys, std::string_view key, const std::string& code) {
  const UserCode user = within(keys.place(), [&] { return UserCode(code); });
  const bool draws = user.entry_point() != EntryPoint::None;
  for (const auto& [entry, what] : {std::pair("mainSound", "sound"), {"mainCubemap", "cubemap passes"}}) {
    if (user.declares(entry) && !draws)
      keys.fail(key, fmt::format("{} is for {}, which texrender lacks; give it the Image tab", entry, what));
    if (user.declares(entry)) keys.warn_idle({key}, fmt::format("on {}: texrender lacks {}", entry, what));
  }
  // After a stray brace, the entry point may be there and not be found. The compiler then says more.
  if (!draws && !user.mentions("texture_color") && !user.mentions("mainImage") && !user.mentions("main"))
    keys.fail(key, (key == "path" ? user.lines.spans.back().file + ": " : "") + no_entry_point);
}

}  // namespace

void declare_glsl(Keys& keys, Texture& texture) {
  const Custom<std::string> code{
      read_code, [] {
        return either_form({Text::form(), {List{Text()}.form().schema, "a list of lines"}});
      }};
  const Custom<std::vector<GlslUniform>> uniforms{
      read_uniforms, [] {
        return table_form(either_form({any_number.form(), Vector{2, 4}.form(), ColorValue::form()}));
      }};

  auto& glsl = texture.kind.emplace<GlslTexture>();
  const bool has_path =
      keys.add("path", glsl.code, Custom<std::string>{read_code_file, Path::form}, "A file of GLSL.");
  const bool has_code = keys.add("code", glsl.code, code, "The GLSL itself, in place of `path`.");
  keys.add(
      "uniforms", glsl.uniforms, uniforms,
      "Values that the code can use by name: a `float`, a `vec2` to `vec4` or, for a colour in quotes, a `vec4`.");
  keys.add("inputs", glsl.inputs, Custom<Inputs>{read_inputs, [] { return table_form(texture_slot.form()); }},
           "Textures that the code can call by name, as `vec4 name(vec3 p)` or `vec4 name(vec2 p)`; for "
           "`mainImage` or `main`, samplers.");
  keys.add(
      "color_space", glsl.color_space, Choice<ColorSpace>{{"srgb", "linear"}},
      "Of the code's result, inputs and colour uniforms: by default `linear` for `texture_color`, else `srgb`.");
  keys.add("resolution", glsl.resolution, Vector{2, 2, positive, Single::Everywhere},
           "The pixels that `mainImage` or `main` sees in a unit of p: by default 512, or a background's own.");
  texture.place = keys.place();
  if (!keys.is_complete()) return;
  std::set<std::string> names{"texture_color"};
  for (const GlslUniform& uniform : glsl.uniforms) {
    if (!names.insert(uniform.name).second)
      keys.fail("uniforms", "the name " + excerpt(uniform.name) + " is taken");
  }
  for (const auto& input : glsl.inputs) {
    if (!names.insert(input.first).second) keys.fail("inputs", "the name " + excerpt(input.first) + " is taken");
  }
  if (has_path && has_code) keys.fail("code", R"(give either "code" or "path", not both)");
  if (!has_path && !has_code) {
    keys.note_missing("code");
  } else {
    check_entry_point(keys, has_path ? "path" : "code", glsl.code);
  }
}

}  // namespace texrender
