#pragma once

#include "shading/texture_code.hpp"

namespace texrender {

/// Writes what all the shaders of a surface share: its kind of geometry, and which of its samples are present.
class SurfaceCode {
public:
  SurfaceCode(ShaderKind kind, const Surface& surface, const ShaderOptions& options, TextureSource& source);

  /// Returns whether there is a `base_color`, which a translucent surface or a cut-out needs for its alpha.
  bool write_coverage();
  void write_base_color();
  /// The function `name` of a Point.
  void write_height(std::string_view name, const Relief& relief, Role role);
  void write_constant(std::string_view name, float value);
  void define_if(bool condition, std::string_view name);

  bool is_triangles() const { return surface_.geometry.drawn_from == Primitive::Triangles; }
  bool is_flat() const;

  CodeWriter code;
  TextureCompiler textures;

private:
  Coverage coverage();

  const Surface& surface_;
  const Material& material_;
  const ShaderOptions& options_;
};

}  // namespace texrender
