#pragma once

#include <array>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace texrender {

enum class Macro {
#define MACRO(name) name,
#include "common/macros.inc"
#undef MACRO
};

/// A file of shaders/.
struct LibraryFile {
  std::vector<const LibraryFile*> includes;
  std::string code;
};

/// `path` is relative to shaders/.
const LibraryFile& library_file(std::string_view path);

/// Which files of shaders/programs hold a program's `main`.
enum class ShaderKind { Surface, Depth, Map, Heights, Hits, Backdrop, Resolve };

/// A program as the pieces that it is made of. Shaders with equal pieces share one program.
struct ShaderText {
  /// A file, which is written only where it first appears, or generated code.
  using Piece = std::variant<const LibraryFile*, std::string>;

  ShaderKind kind = ShaderKind::Surface;
  std::map<Macro, std::string> macros;
  std::vector<std::string_view> sampler_types;  ///< For each texture unit.
  std::vector<Piece> vertex;
  std::vector<Piece> fragment;

  bool operator<(const ShaderText& other) const;
};

std::string sampler_name(std::size_t unit);

/// The complete GLSL of the vertex and the fragment stage. Heights have no fragment stage.
std::array<std::string, 2> write_stages(const ShaderText& text);

}  // namespace texrender
