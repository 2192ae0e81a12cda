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
  Glsl value;
};

/// The words of GLSL that read an input, with what stands for each in shaders/textures/user_channels.glsl.
const std::map<std::string, const char*> channel_names{{"sampler3D", nullptr},
                                                       {"samplerCube", nullptr},
                                                       {"texture", "userxtexture"},
                                                       {"texture2D", "userxtexture"},
                                                       {"textureCube", "userxtexture"},
                                                       {"textureLod", "userxtextureLod"},
                                                       {"texture2DLod", "userxtextureLod"},
                                                       {"texture2DLodEXT", "userxtextureLod"},
                                                       {"textureGrad", "userxtextureGrad"},
                                                       {"texelFetch", "userxtexelFetch"},
                                                       {"textureSize", "userxtextureSize"}};

using Imports = std::map<std::string, Import>;

/// The uniforms of Shadertoy, of The Book of Shaders and of GLSL Sandbox, for those that the code leaves to us.
Imports usual_uniforms(CodeWriter& code, const UserCode& user, const Glsl& resolution, const Clock& clock) {
  const Glsl times =
      code.number(vec4(clock.time, std::floor(clock.time * clock.fps + 1e-6), 1 / clock.fps, clock.fps));
  const Glsl size = "vec3(" + resolution + ", 1.0)";
  const Glsl date = "vec4(2000.0, 0.0, 1.0, " + times + ".x)";
  Imports usual{{"iResolution", {"vec3", size}},
                {"iTime", {"float", times + ".x"}},
                {"iGlobalTime", {"float", times + ".x"}},
                {"iFrame", {"int", times + ".y"}},
                {"iTimeDelta", {"float", times + ".z"}},
                {"iFrameRate", {"float", times + ".w"}},
                {"iMouse", {"vec4", "0.0"}},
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

/// The inputs as samplers, with their sizes under the names that each site has for them.
void import_channels(const GlslTexture& glsl, const std::string& prefix, const std::map<std::string, Glsl>& sizes,
                     UserCode& user, Imports& imports) {
  for (std::size_t i = 0; i < glsl.inputs.size(); ++i) {
    const std::string& input = glsl.inputs[i].first;
    user.uniform_types.erase(input);
    imports[input] = {prefix + "sampler2D", fmt::format("{}, {}", i, sizes.at(input))};
    if (user.uniform_types.contains(input + "Resolution"))
      imports[input + "Resolution"] = {"vec2", sizes.at(input)};
  }
  std::vector<Glsl> all_sizes;
  for (const char* channel : {"iChannel0", "iChannel1", "iChannel2", "iChannel3"})
    all_sizes.push_back("vec3(" + (sizes.contains(channel) ? sizes.at(channel) : "vec2(0.0)") + ", 1.0)");
  if (!user.declares("iChannelResolution")) imports["iChannelResolution"] = {"vec3[4]", join(all_sizes, ", ")};
  for (const char* array : {"iChannelResolution", "iChannelTime"}) user.uniform_types.erase(array);
}

/// What a whole shader may ask for in vain.
std::map<std::string, std::string> lacking_in(const UserCode& user, const std::set<std::string>& given) {
  std::map<std::string, std::string> types = user.uniform_types;
  for (int i = 0; i < 4; ++i) types.try_emplace(fmt::format("iChannel{}", i), "sampler2D");
  std::map<std::string, std::string> lacking{{"iSampleRate", "iSampleRate is for sound, which texrender lacks"}};
  for (const auto& [name, type] : types) {
    lacking[name] =
        type.starts_with("sampler")
            ? fmt::format(
                  R"({0} has no texture; give one under "inputs", as --set background.inputs.{0}=image.png does. )"
                  "texrender has no buffer passes, sound, video or keyboard",
                  name)
            : fmt::format(R"({0} has no value; give one under "uniforms", as --set background.uniforms.{0}=1 does)",
                          name);
  }
  for (const auto& [name, type] : user.varying_types)
    lacking[name] = name + " comes from a vertex shader; only a vec2 can, which holds the texture coordinates";
  std::erase_if(lacking,
                [&](const auto& entry) { return given.contains(entry.first) || user.declares(entry.first); });
  return lacking;
}

}  // namespace

/// The user's functions take no Point, so these find it in a global.
void TextureCompiler::write_input(const std::string& name, const Texture& input, const Site& site,
                                  const std::string& prefix, bool is_encoded, bool is_channel) {
  const Slot& slot = site.context.slot;
  // Shadertoy filters the numbers that an image holds, whatever they mean.
  const bool is_raw = is_channel && is_encoded && std::holds_alternative<ImageTexture>(input.kind);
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

std::map<std::string, Glsl> TextureCompiler::write_channels(const GlslTexture& glsl, const Site& site,
                                                            const std::string& prefix, bool is_encoded,
                                                            const Glsl& resolution) {
  std::map<std::string, Glsl> sizes;
  Glsl choice;
  for (std::size_t i = 0; i < glsl.inputs.size(); ++i) {
    const auto& [name, input] = glsl.inputs[i];
    write_input(fmt::format("channel{}_{}", i, prefix), *input, site, prefix, is_encoded, true);
    choice += fmt::format("s.index == {0} ? channel{0}_{1}(c) : ", i, prefix);
    const auto* image = std::get_if<ImageTexture>(&input->kind);
    sizes[name] = image != nullptr ? code_.number(size_of(*image, data_slot)) : resolution;
  }
  // GLSL allows no recursion, so code that reads other code cannot share these functions with it.
  code_.declare(fmt::format("#define CHANNEL {}sampler2D\n", prefix));
  code_.declare(library_file("textures/user_channels.glsl").code);
  code_.function("vec4 read_channel(CHANNEL s, Field c)", [&] { return choice + "vec4(0.0)"; });
  code_.declare("#undef CHANNEL\n");
  for (const auto& [name, ours] : channel_names)
    code_.declare(fmt::format("#define {}{} {}\n", prefix, name, ours != nullptr ? ours : prefix + "sampler2D"));
  return sizes;
}

Glsl TextureCompiler::emit(const GlslTexture& glsl, const Site& site) {
  Shader& shader = code_.shader();
  shader.has_hard_edges = true;
  const std::size_t index = shader.user_code.size();
  const std::string name = glsl.path.empty() ? "code" : glsl.path;
  const std::string& place = site.texture.place;
  shader.user_code.push_back({place.empty() || place.starts_with(name + ":") ? name : place + ": " + name});
  UserCode user(glsl.code);
  if (user.entry_point() == EntryPoint::None)
    throw input_error("{}: {}", shader.user_code[index].name, no_entry_point);

  shader.has_loops |= user.mentions("for") || user.mentions("while");
  const std::string prefix = user_code_prefix(index);
  const bool is_whole = user.is_whole_shader();
  const bool decoded = decodes(site.context.slot);
  const bool is_encoded = decoded && (glsl.color_space ? glsl.color_space == ColorSpace::Srgb : is_whole);
  const bool fills_picture = surface_ == nullptr && !glsl.resolution;
  const Glsl resolution = fills_picture ? "u_picture_size" : code_.number(glsl.resolution.value_or(vec2(512)));
  const Glsl p = code_.let("vec3", "{}.p", pattern_field(site, site.p.origin));
  std::set<std::string> given;
  for (const GlslUniform& uniform : glsl.uniforms) given.insert(uniform.name);
  for (const auto& input : glsl.inputs) given.insert(input.first);
  user.remove_imports(given);

  Imports imports = is_whole ? usual_uniforms(code_, user, resolution, source_.clock()) : Imports();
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
    imports["gl_FragData"] = {"mat4", "0.0"};
    for (const auto& [varying, type] : user.varying_types) {
      if (type == "vec2") imports[varying] = {type, p};
    }
    std::map<std::string, Glsl> sizes;
    if (!glsl.inputs.empty()) {
      sizes = write_channels(glsl, site, prefix, is_encoded, resolution);
      given.insert("sampler2D");
      for (const auto& [word, ours] : channel_names) given.insert(word);
    }
    import_channels(glsl, prefix, sizes, user, imports);
    if (!user.declares("HW_PERFORMANCE")) code_.declare(fmt::format("#define {}HW_PERFORMANCE 1\n", prefix));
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

  code_.declare(fmt::format("#line {}\n", (index + 1) * user_code_line_base));
  for (const auto& [variable, import] : imports) {
    const auto declared = user.uniform_types.find(variable);
    const std::string& type = declared != user.uniform_types.end() ? declared->second : import.type;
    code_.declare(fmt::format("{} {}{}; ", type, prefix, variable));
    code_.statement(fmt::format("{}{} = {}({})", prefix, variable, type, import.value));
    given.insert(variable);
  }
  if (is_whole) shader.user_code[index].lacking = lacking_in(user, given);
  for (const auto& lack : shader.user_code[index].lacking) given.insert(lack.first);
  const UserCode::Isolated isolated = user.isolate(prefix, given);
  code_.declare(fmt::format("\n{}\n#line 1\nvoid reset_{}() {{{}\n}}\n", isolated.text, prefix, isolated.reset));
  code_.statement("reset_" + prefix + "()");

  Glsl color = fmt::format("{}texture_color({})", prefix, p);
  if (user.entry_point() == EntryPoint::MainImage) {
    code_.statement(fmt::format("{0}mainImage({0}{1}, {0}gl_FragCoord.xy)", prefix, user.output));
    color = fmt::format("as_on_canvas(vec4({0}{1}.rgb * kept_{0}, 1.0))", prefix, user.output);
  } else if (is_whole) {
    code_.statement(prefix + "main()");
    color = fmt::format("as_on_canvas(({0}{1} + {0}gl_FragData[0]) * kept_{0})", prefix, user.output);
  }
  return code_.let("vec4", "{}({})", is_encoded ? "decode_srgb" : "", color);
}

}  // namespace texrender
