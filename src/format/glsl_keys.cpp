#include <algorithm>
#include <set>
#include <utility>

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

/// As it was written.
struct WrittenCode {
  std::string text;
  std::string name;
  std::string folder;
  std::string place;
  FileReader* files = nullptr;
};

WrittenCode read_code(const Node& node) {
  return {node.items() != nullptr ? join(List{Text()}.read(node), "\n") : Text::read(node), "code",
          node.context().document.folder, node.place(), &node.context().reading.files};
}

WrittenCode read_code_file(const Node& node) {
  const std::string path = Path::read(node);
  FileReader& files = node.context().reading.files;
  return {within(node.place(), [&] { return to_utf8(as_text(files.read(path, limits::scene_bytes))); }), path,
          folder_of(path), node.context().document.is_built_in ? "" : node.place(), &files};
}

constexpr Custom<WrittenCode> code_lines{
    read_code, [] { return either_form({Text::form(), {List{Text()}.form().schema, "a list of lines"}}); }};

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

/// `path` or `code`.
void declare_code(Keys& keys, const std::string& common, GlslTexture& glsl) {
  WrittenCode code;
  const bool has_path = keys.add("path", code, Custom<WrittenCode>{read_code_file, Path::form}, "A file of GLSL.");
  const bool has_code = keys.add("code", code, code_lines, "The GLSL itself, in place of `path`.");
  if (!keys.is_complete()) return;
  if (has_path && has_code) keys.fail("code", R"(give either "code" or "path", not both)");
  if (!has_path && !has_code) return keys.note_missing("code");
  glsl.code =
      within(code.place, [&] { return preprocessed(code.text, code.name, code.folder, *code.files, common); });
  check_entry_point(keys, has_path ? "path" : "code", glsl.code);
}

void declare_inputs(Keys& keys, GlslTexture& glsl, std::string_view help) {
  keys.add("inputs", glsl.inputs, Custom<Inputs>{read_inputs, [] { return table_form(texture_slot.form()); }},
           help);
  std::set<std::string> names{"texture_color"};
  for (const GlslUniform& uniform : glsl.uniforms) {
    if (!names.insert(uniform.name).second)
      keys.fail("uniforms", "the name " + excerpt(uniform.name) + " is taken");
  }
  for (const auto& input : glsl.inputs) {
    if (!names.insert(input.first).second) keys.fail("inputs", "the name " + excerpt(input.first) + " is taken");
  }
}

struct BufferKeys {
  std::string common;
  GlslTexture glsl;
};

constexpr Record<BufferKeys> buffer_record{"buffer_pass", "A shader that fills one buffer.",
                                           [](Keys& keys, BufferKeys& pass) {
                                             declare_code(keys, pass.common, pass.glsl);
                                             declare_inputs(keys, pass.glsl, "As for the shader itself.");
                                           }};

/// Reads the table of buffers. Their names hold for the rest of the shader's keys, until this ends.
class BufferTable {
public:
  BufferTable(const std::string& common, const std::vector<GlslUniform>& uniforms)
      : shared_{common, {.uniforms = uniforms}} {}
  BufferTable(const BufferTable&) = delete;
  BufferTable& operator=(const BufferTable&) = delete;
  ~BufferTable() {
    if (context_ != nullptr) context_->buffer_names = std::move(outer_names_);
  }

  static Form form() { return table_form(buffer_record.form()); }

  Inputs read(const Node& node) const {
    if (node.members() == nullptr) node.fail_expecting("an object of named passes");
    if (std::ssize(*node.members()) > limits::buffers)
      node.fail(fmt::format("the buffers are past the limit of {}", limits::buffers));
    context_ = &node.context();
    outer_names_ = std::exchange(context_->buffer_names, {});
    for (const JsonMember& member : *node.members()) context_->buffer_names.push_back(member.key);
    Inputs passes;
    for (const JsonMember& member : *node.members()) {
      const Node child = node.child(member);
      BufferKeys pass = shared_;
      Keys keys(child);
      buffer_record.declare(keys, pass);
      keys.finish();
      passes.emplace_back(member.key,
                          std::make_shared<const Texture>(Texture{.kind = pass.glsl, .place = child.place()}));
    }
    return passes;
  }

private:
  BufferKeys shared_;
  mutable SceneContext* context_ = nullptr;
  mutable std::vector<std::string> outer_names_;
};

bool has_keys_within(const JsonMember* member) {
  const auto* members = member != nullptr ? member->value.as<Json::Object>() : nullptr;
  return members != nullptr && std::ranges::any_of(*members, [](const JsonMember& inner) {
           return inner.key == "keys" || has_keys_within(&inner);
         });
}

}  // namespace

void describe_buffers(Catalogue& catalogue) {
  buffer_record.describe(catalogue);
}

void declare_glsl(Keys& keys, Texture& texture) {
  const Custom<std::vector<GlslUniform>> uniforms{
      read_uniforms,
      [] { return table_form(either_form({any_number.form(), Vector{2, 4}.form(), ColorValue::form()})); }};

  auto& glsl = texture.kind.emplace<GlslTexture>();
  WrittenCode common;
  keys.add("common", common, code_lines, "GLSL that is put before the code, and before that of each buffer.");
  declare_code(keys, common.text, glsl);
  keys.add(
      "uniforms", glsl.uniforms, uniforms,
      "Values that the code can use by name: a `float`, a `vec2` to `vec4` or, for a colour in quotes, a `vec4`.");
  const BufferTable buffers(common.text, glsl.uniforms);
  keys.add("buffers", glsl.buffers, buffers,
           "Passes that run before it in each frame; see [buffers](shaders.md#buffers).");
  declare_inputs(keys, glsl,
                 "Textures that the code can call by name, as `vec4 name(vec3 p)` or `vec4 name(vec2 p)`. With "
                 "`mainImage` or `main` they are samplers, such as `iChannel0`.");
  keys.add("color_space", glsl.color_space, Choice<ColorSpace>{{"srgb", "linear"}},
           "The colour space of the code's result, inputs and colour uniforms: by default `linear` for "
           "`texture_color`, else `srgb`.");
  keys.add("resolution", glsl.resolution, Vector{2, 2, positive, Single::Everywhere},
           "The size in pixels (`iResolution`) of one unit of p, for `mainImage` or `main`. By default 512, or the "
           "picture's size on a background.");
  texture.place = keys.place();
  if (!glsl.buffers.empty() && (has_keys_within(keys.find("uniforms")) || has_keys_within(keys.find("buffers"))))
    keys.warn(
        "buffers",
        R"(they do not follow "keys": each picture runs them anew from frame 0, with the values of its own moment; use iTime)");
}

}  // namespace texrender
