#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "shading/texture_code.hpp"

namespace texrender {
namespace {

/// A variable that the user's code finds filled in.
struct Import {
  std::string type;
  Glsl value;  ///< Empty if only code that never runs uses it.
};

/// The words of GLSL that read an input, with what stands for each in shaders/textures/user_channels.glsl.
const std::map<std::string, const char*> channel_names{{"sampler3D", nullptr},
                                                       {"samplerCube", nullptr},
                                                       {"texture", "texture"},
                                                       {"texture2D", "texture"},
                                                       {"textureCube", "texture"},
                                                       {"textureLod", "textureLod"},
                                                       {"texture2DLod", "textureLod"},
                                                       {"texture2DLodEXT", "textureLod"},
                                                       {"textureCubeLod", "textureLod"},
                                                       {"textureCubeLodEXT", "textureLod"},
                                                       {"textureGrad", "textureGrad"},
                                                       {"texture2DGradEXT", "textureGrad"},
                                                       {"textureCubeGradEXT", "textureGrad"},
                                                       {"texelFetch", "texelFetch"},
                                                       {"textureSize", "textureSize"}};

/// The same for user_channel_offsets.glsl.
const std::map<std::string, const char*> rare_channel_names = [] {
  std::map<std::string, const char*> names{{"texture2DProj", "textureProj"},
                                           {"texture2DProjLodEXT", "textureProjLod"},
                                           {"texture2DProjGradEXT", "textureProjGrad"}};
  for (const char* name :
       {"texelFetchOffset", "textureOffset", "textureLodOffset", "textureGradOffset", "textureProj",
        "textureProjLod", "textureProjGrad", "textureProjOffset", "textureProjLodOffset", "textureProjGradOffset"})
    names[name] = name;
  return names;
}();

using Imports = std::map<std::string, Import>;

/// The uniforms of Shadertoy, of The Book of Shaders and of GLSL Sandbox, for those that the code leaves to us.
Imports usual_uniforms(CodeWriter& code, const UserCode& user, const Glsl& resolution, const Clock& clock) {
  const Glsl times = code.number(vec4(clock.time, clock.frame(), 1 / clock.fps, clock.fps));
  const Glsl size = "vec3(" + resolution + ", 1.0)";
  const Glsl date = "vec4(2000.0, 0.0, 1.0, " + times + ".x)";
  Imports usual{{"iResolution", {"vec3", size}},
                {"iTime", {"float", times + ".x"}},
                {"iGlobalTime", {"float", times + ".x"}},
                {"iFrame", {"int", times + ".y"}},
                {"iTimeDelta", {"float", times + ".z"}},
                {"iFrameRate", {"float", times + ".w"}},
                {"iMouse", {"vec4", "0.0"}},
                {"iSampleRate", {"float", "44100.0"}},
                {"gl_FrontFacing", {"bool", "true"}},
                {"gl_FragDepth", {"float", "0.5"}},
                {"iDate", {"vec4", date}},
                {"iChannelTime", {"vec4", times + ".x"}},
                {"u_resolution", {"vec2", size}},
                {"u_time", {"float", times + ".x"}},
                {"u_frame", {"int", times + ".y"}},
                {"u_delta", {"float", times + ".z"}},
                {"u_mouse", {"vec2", "0.0"}},
                {"u_date", {"vec4", date}}};
  for (const char* name : {"resolution", "time", "mouse"}) {
    if (user.uniform_types.contains(name)) usual[name] = usual["u_" + std::string(name)];
  }
  std::erase_if(usual,
                [&](const auto& entry) { return user.declares(entry.first) || !user.mentions(entry.first); });
  return usual;
}

bool is_buffer(const Texture& texture) {
  return source_of_image<BufferName>(texture) != nullptr;
}

/// The inputs as samplers, with their sizes under the names that Shadertoy and The Book of Shaders use.
void import_channels(const GlslTexture& glsl, const std::string& prefix, const std::map<std::string, Glsl>& sizes,
                     UserCode& user, Imports& imports) {
  for (std::size_t i = 0; i < glsl.inputs.size(); ++i) {
    const std::string& input = glsl.inputs[i].first;
    user.uniform_types.erase(input);
    imports[input] = {prefix + "sampler2D",
                      fmt::format("{}, {}, {}", i, sizes.at(input), is_buffer(*glsl.inputs[i].second))};
    if (user.uniform_types.contains(input + "Resolution"))
      imports[input + "Resolution"] = {"vec2", sizes.at(input)};
  }
  std::vector<Glsl> all_sizes;
  for (const char* channel : {"iChannel0", "iChannel1", "iChannel2", "iChannel3"})
    all_sizes.push_back("vec3(" + (sizes.contains(channel) ? sizes.at(channel) : "vec2(0.0)") + ", 1.0)");
  if (!user.declares("iChannelResolution")) imports["iChannelResolution"] = {"vec3[4]", join(all_sizes, ", ")};
  for (const char* array : {"iChannelResolution", "iChannelTime"}) user.uniform_types.erase(array);
}

/// Refuses code that runs and asks for what it was not given. For code that never runs, a declaration will do.
void import_lacking(UserCode& user, const UserCodeNotes& notes, const std::string& prefix, Imports& imports) {
  std::map<std::string, std::string> types = user.uniform_types;
  types.insert(user.varying_types.begin(), user.varying_types.end());
  for (int i = 0; i < 4; ++i) types.try_emplace(fmt::format("iChannel{}", i), "sampler2D");
  const std::map<std::string, int> in_use = user.names_in_use();
  for (const auto& [name, type] : types) {
    if (imports.contains(name) || user.declares(name) || !user.mentions(name)) continue;
    const bool is_sampler = type.starts_with("sampler");
    user.uniform_types.erase(name);
    imports[name] = {is_sampler ? prefix + "sampler2D" : type};
    if (!in_use.contains(name)) continue;
    const std::string what = notes.place_of(in_use.at(name)) + ": " + name;
    if (user.varying_types.contains(name))
      throw input_error("{} comes from a vertex shader; only a vec2 can, which holds the texture coordinates",
                        what);
    if (!is_sampler)
      throw input_error(R"({} has no value; give one under "uniforms", as --set background.uniforms.{}=1 does)",
                        what, name);
    throw input_error(
        R"({} has no texture; give one under "inputs", as --set background.inputs.{}=image.png does. )"
        R"(Buffer passes go under "buffers"; texrender has no sound or video)",
        what, name);
  }
}

bool has_samplers(const GlslTexture& glsl, const UserCode& user) {
  const std::array words{"iChannel0", "iChannel1", "iChannel2",  "iChannel3",
                         "sampler2D", "sampler3D", "samplerCube"};
  return !glsl.inputs.empty() || std::ranges::any_of(words, [&](const char* word) { return user.mentions(word); });
}

/// Each piece of the user's code gets its own copy of the look-up functions, since one piece may read another and
/// GLSL allows no recursion. Returns the built-in names that the copy replaces.
std::set<std::string> write_look_ups(CodeWriter& code, const UserCode& user, const std::string& prefix,
                                     const Glsl& choice) {
  std::map<std::string, const char*> names = channel_names;
  code.declare(fmt::format("#define CHANNEL {}sampler2D\n", prefix));
  code.declare(library_file("textures/user_channels.glsl").code);
  if (std::ranges::any_of(rare_channel_names, [&](const auto& name) { return user.mentions(name.first); })) {
    code.declare(library_file("textures/user_channel_offsets.glsl").code);
    names.insert(rare_channel_names.begin(), rare_channel_names.end());
  }
  code.function("vec4 read_channel(CHANNEL s, Field c)", [&] { return choice + "vec4(0.0)"; });
  code.declare("#undef CHANNEL\n");
  std::set<std::string> words{"sampler2D"};
  for (const auto& [name, ours] : names) {
    if (user.declares(name)) continue;
    code.declare(fmt::format("#define {}{} {}\n", prefix, name,
                             ours != nullptr ? "userx" + std::string(ours) : prefix + "sampler2D"));
    words.insert(name);
  }
  return words;
}

}  // namespace

/// The user's functions take no Point, so an input's function finds the Point in a global.
void TextureCompiler::write_input(const std::string& name, const Texture& input, const Site& site,
                                  const std::string& prefix, bool is_encoded, bool is_channel) {
  const Slot& slot = site.context.slot;
  // Shadertoy filters the numbers that an image holds, whatever they mean.
  const bool is_raw =
      is_buffer(input) || (is_channel && is_encoded && std::holds_alternative<ImageTexture>(input.kind));
  const Context below{{slot.is_color && !is_raw, is_measured(slot.role) ? slot.role : Role::Value},
                      Coordinates{.field = "c",
                                  .is_solid = site.p.is_solid || default_coords(input) == Coords::Object,
                                  .is_nudged = true,
                                  .is_direction = is_channel}};
  code_.function(fmt::format("vec4 {}(Field c)", name), [&] {
    code_.statement("Point here = point_of_" + prefix);
    if (is_channel) code_.statement("here.kernel.to_center = vec2(0.0)");
    return fmt::format("{}({})", is_encoded && !is_raw ? "encode_srgb" : "", value(input, below));
  });
}

void TextureCompiler::write_functions(const GlslTexture& glsl, const Site& site, const std::string& prefix,
                                      bool is_encoded) {
  for (const auto& input : glsl.inputs) {
    const std::string name = prefix + input.first;
    write_input(name, *input.second, site, prefix, is_encoded, false);
    code_.function("vec4 " + name + "(vec3 p)", [&] { return name + "(differenced(p))"; });
    code_.function("vec4 " + name + "(vec2 p)", [&] { return name + "(vec3(p, 0.0))"; });
  }
}

Glsl TextureCompiler::write_channels(const GlslTexture& glsl, const Site& site, const std::string& prefix,
                                     bool is_encoded) {
  Glsl choice;
  for (std::size_t i = 0; i < glsl.inputs.size(); ++i) {
    write_input(fmt::format("channel{}_{}", i, prefix), *glsl.inputs[i].second, site, prefix, is_encoded, true);
    choice += fmt::format("s.index == {0} ? channel{0}_{1}(c) : ", i, prefix);
  }
  return choice;
}

Glsl TextureCompiler::emit(const GlslTexture& glsl, const Site& site) {
  Shader& shader = code_.shader();
  shader.has_hard_edges = true;
  const std::size_t index = shader.user_code.size();
  UserCode user(glsl.code);
  UserCodeNotes notes{"", user.lines};
  if (const std::string& place = site.texture.place; !place.empty() && !place.starts_with(notes.name() + ":"))
    notes.place = place + ": ";
  shader.user_code.push_back(notes);
  if (user.entry_point() == EntryPoint::None)
    throw input_error("{}: {}; if it does, check its braces", notes.name(), no_entry_point);

  if (user.mentions("for") || user.mentions("while")) shader.has_loops = shader.has_pattern_loops = true;
  const std::string prefix = user_code_prefix(index);
  const bool is_whole = user.is_whole_shader();
  const bool decoded = decodes(site.context.slot);
  const bool is_encoded = decoded && (glsl.color_space ? glsl.color_space == ColorSpace::Srgb : is_whole);
  const bool fills_picture = surface_ == nullptr && !glsl.resolution;
  const bool fills_buffer = site.context.slot.role == Role::Buffer;
  const Buffers* const outer_buffers = buffers_;
  if (!glsl.buffers.empty()) buffers_ = &source_.buffers(glsl, surface_ == nullptr);
  const Glsl resolution = !glsl.buffers.empty() ? code_.number(vec2(buffers_->size))
                          : fills_picture
                              ? "u_picture_size"
                              : code_.number(glsl.resolution.value_or(vec2(GlslTexture::usual_resolution)));
  const Glsl p = code_.let("vec3", "{}.p", pattern_field(site, site.p.origin));
  std::set<std::string> given;
  for (const GlslUniform& uniform : glsl.uniforms) given.insert(uniform.name);
  for (const auto& input : glsl.inputs) given.insert(input.first);
  user.remove_imports(given);

  Imports imports =
      is_whole ? usual_uniforms(code_, user, resolution, clock_.value_or(source_.clock())) : Imports();
  if (!glsl.inputs.empty()) {
    code_.declare(fmt::format("Point point_of_{};\n", prefix));
    code_.statement(fmt::format("point_of_{} = here", prefix));
  }
  if (is_whole) {
    // A pixel's centre must come out exact, since shaders hash it.
    const bool is_on_pixels = fills_picture && !site.texture.mapping.is_named() && !site.context.inherited;
    const Glsl pixel = code_.let("vec2", "{}.xy * {}", p, resolution);
    imports["gl_FragCoord"] = {"vec4",
                               (is_on_pixels ? "round(" + pixel + " * 128.0) / 128.0" : pixel) + ", 0.5, 1.0"};
    imports[user.output] = {"vec4", "0.0"};
    imports.try_emplace("gl_FragColor", Import{"vec4"});
    imports["gl_FragData"] = {"mat4", "0.0"};
    for (const auto& [varying, type] : user.varying_types) {
      if (type == "vec2") imports[varying] = {type, p};
    }
    std::map<std::string, Glsl> sizes;
    for (const auto& [name, input] : glsl.inputs) {
      const auto* image = std::get_if<ImageTexture>(&input->kind);
      sizes[name] = image != nullptr ? code_.number(size_of(*image, data_slot)) : resolution;
    }
    if (has_samplers(glsl, user))
      given.merge(write_look_ups(code_, user, prefix, write_channels(glsl, site, prefix, is_encoded)));
    import_channels(glsl, prefix, sizes, user, imports);
    given.insert("discard");
    code_.declare(fmt::format("float kept_{0};\n#define {0}discard kept_{0} = 0.0\n", prefix));
    code_.statement(fmt::format("kept_{} = 1.0", prefix));
  } else {
    write_functions(glsl, site, prefix, is_encoded);
  }
  for (const GlslUniform& uniform : glsl.uniforms) {
    const std::string type = uniform.components == 1 ? "float" : fmt::format("vec{}", uniform.components);
    imports.try_emplace(uniform.name, Import{type}).first->second.value =
        code_.number(shading_value(uniform.value, decoded && !is_encoded));
  }

  if (is_whole) import_lacking(user, notes, prefix, imports);

  code_.declare(fmt::format("#line {}\n", (index + 1) * user_code_line_base));
  for (const auto& [variable, import] : imports) {
    const auto declared = user.uniform_types.find(variable);
    const std::string& type = declared != user.uniform_types.end() ? declared->second : import.type;
    code_.declare(fmt::format("{} {}{}; ", type, prefix, variable));
    if (!import.value.empty()) code_.statement(fmt::format("{}{} = {}({})", prefix, variable, type, import.value));
    given.insert(variable);
  }
  const UserCode::Isolated isolated = user.isolate(prefix, given);
  code_.declare(fmt::format("\n{}\n#line 1\nvoid reset_{}() {{{}\n}}\n", isolated.text, prefix, isolated.reset));
  code_.statement("reset_" + prefix + "()");

  Glsl color = fmt::format("{}texture_color({})", prefix, p);
  buffers_ = outer_buffers;
  if (user.entry_point() == EntryPoint::MainImage) {
    code_.statement(fmt::format("{0}mainImage({0}{1}, {0}gl_FragCoord.xy)", prefix, user.output));
    color = fmt::format("as_on_canvas(vec4({0}{1}.rgb * kept_{0}, 1.0))", prefix, user.output);
  } else if (is_whole) {
    code_.statement(prefix + "main()");
    color = fmt::format("as_on_canvas(({0}{1} + {0}gl_FragData[0]) * kept_{0})", prefix, user.output);
  }
  if (fills_buffer && is_whole)
    return code_.let("vec4", "kept_{0} > 0.0 ? {0}{1} : vec4(0.0)", prefix, user.output);
  return code_.let("vec4", "{}({})", is_encoded ? "decode_srgb" : "", color);
}

}  // namespace texrender
