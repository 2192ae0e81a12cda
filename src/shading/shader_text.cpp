#include "shading/shader_text.hpp"

#include <fmt/format.h>

#include <mutex>
#include <set>
#include <tuple>

#include "base/text.hpp"
#include "shading/uniforms.hpp"

namespace texrender {

std::string_view shader_file(std::string_view path);  // Made by `embed_files`.

namespace {

/// Generated code stands between two files: it may use the first, and the second calls it from `main`.
struct StageFiles {
  const char* inputs;
  const char* main;
};

std::array<StageFiles, 2> files_of(ShaderKind kind) {
  constexpr StageFiles mesh{"geometry/surface_vertex.glsl", "programs/surface.vert"};
  constexpr const char* fragment = "geometry/surface_point.glsl";
  constexpr StageFiles picture{nullptr, "programs/fullscreen.vert"};
  switch (kind) {
    case ShaderKind::Surface: return {mesh, {fragment, "programs/surface.frag"}};
    case ShaderKind::Depth: return {mesh, {fragment, "programs/depth.frag"}};
    case ShaderKind::Map: return {mesh, {fragment, "programs/map.frag"}};
    case ShaderKind::Heights: return {StageFiles{mesh.inputs, "programs/heights.vert"}, {}};
    case ShaderKind::Hits: return {picture, {"geometry/hit_point.glsl", "programs/hits.frag"}};
    case ShaderKind::Backdrop: return {picture, {"common/point.glsl", "programs/backdrop.frag"}};
    case ShaderKind::Resolve: break;
  }
  return {picture, {nullptr, "programs/resolve.frag"}};
}

/// A macro that puts the uniform together from the floats of `Uniforms`. One that is not used costs nothing.
std::string uniform_macro(std::string_view type, std::string_view name, std::size_t offset, std::size_t bytes) {
  std::vector<std::string> parts;
  const std::size_t end = (offset + bytes) / sizeof(float);
  for (std::size_t at = offset / sizeof(float); at < end; at += 4 - at % 4)
    parts.push_back(fmt::format("ROW(uniforms, {}).{}", at / 4, std::string_view("xyzw").substr(at % 4, end - at)));
  return fmt::format("#define u_{} {}({})\n", name, type, join(parts, ", "));
}

std::string macros_of(const ShaderText& text) {
  static const std::string uniforms = [] {
    std::string all = fmt::format("#define UNIFORM_ROWS {}\n", Uniforms().rows().size());
#define UNIFORM(type, name) all += uniform_macro(#type, #name, offsetof(Uniforms, name), sizeof(Uniforms::name));
#include "common/uniforms.inc"
#undef UNIFORM
    return all;
  }();
  constexpr std::array names{
#define MACRO(name) #name,
#include "common/macros.inc"
#undef MACRO
  };
  std::string macros = uniforms;
  for (const auto& [macro, value] : text.macros)
    macros += fmt::format("#define {} {}\n", names[static_cast<int>(macro)], value);
  return macros;
}

struct StageWriter {
  std::string source;
  std::set<const LibraryFile*> written;

  void operator()(const std::string& code) { source += code; }
  void operator()(const LibraryFile* file) {
    if (!written.insert(file).second) return;
    for (const LibraryFile* needed : file->includes) (*this)(needed);
    source += file->code;
  }
};

std::string write_stage(const ShaderText& text, const StageFiles& files, bool is_fragment) {
  if (files.main == nullptr) return {};
  StageWriter write{fmt::format("#version {} core\n{}{}", text.macros.contains(Macro::FINE_DERIVATIVES) ? 400 : 330,
                                macros_of(text), is_fragment ? "#define FRAGMENT\n" : "")};
  write(&library_file("common/preamble.glsl"));
  write(&library_file("common/old_llvmpipe.glsl"));
  for (std::size_t i = 0; i < text.sampler_types.size(); ++i)
    write(fmt::format("uniform {} {};\n", text.sampler_types[i], sampler_name(i)));
  if (files.inputs != nullptr) write(&library_file(files.inputs));
  for (const ShaderText::Piece& piece : is_fragment ? text.fragment : text.vertex) std::visit(write, piece);
  write(&library_file(files.main));
  return std::move(write.source);
}

}  // namespace

const LibraryFile& library_file(std::string_view path) {
  static std::recursive_mutex mutex;
  static std::map<std::string, LibraryFile, std::less<>> files;
  const std::scoped_lock lock(mutex);
  if (const auto known = files.find(path); known != files.end()) return known->second;
  LibraryFile file;
  for (const std::string& line : split(shader_file(path), '\n')) {
    // GLSL has no strings, so outside comments a quote can only belong to an #include.
    const std::vector<std::string> parts = split(line.substr(0, line.find("//")), '"');
    if (parts.size() > 1) file.includes.push_back(&library_file(parts[1]));
    if (parts.size() == 1) file.code += parts[0] + '\n';
  }
  return files[std::string(path)] = std::move(file);
}

std::string sampler_name(std::size_t unit) {
  return fmt::format("image{}", unit);
}

bool ShaderText::operator<(const ShaderText& other) const {
  return std::tie(kind, macros, sampler_types, vertex, fragment) <
         std::tie(other.kind, other.macros, other.sampler_types, other.vertex, other.fragment);
}

std::array<std::string, 2> write_stages(const ShaderText& text) {
  const auto [vertex, fragment] = files_of(text.kind);
  return {write_stage(text, vertex, false), write_stage(text, fragment, true)};
}

}  // namespace texrender
