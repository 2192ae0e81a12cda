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
  /// The vec3 of heights that the functions of shaders/geometry/relief.glsl take.
  Glsl heights_of(const Relief& relief);
  Glsl mapped_normal(const Glsl& normal, const NormalMap& map);
  /// With the material's normal map and its bump.
  Glsl with_relief(Glsl normal);
  void write_constant(std::string_view name, float value);
  /// Each sets a member of `material`.
  void set(std::string_view member, const Glsl& value);
  void set_scalar(std::string_view member, const TexturePtr& texture) { set(member, textures.scalar(texture)); }
  void set_color(std::string_view member, const TexturePtr& texture, std::optional<float> factor = {});

  bool is_triangles() const { return surface_.geometry.drawn_from == Primitive::Triangles; }
  bool is_flat() const;
  Coverage coverage();

  CodeWriter code;
  TextureCompiler textures;

private:
  bool write_alpha();
  bool casts_glass_shadow() const { return options_.is_for_shadows && glass_of(material_) != nullptr; }

  const Surface& surface_;
  const Material& material_;
  const ShaderOptions& options_;
};

}  // namespace texrender
