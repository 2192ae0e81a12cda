#pragma once

#include <cstddef>

#include "scene/material_values.hpp"
#include "shading/texture_code.hpp"

namespace texrender {

/// A member of both the GLSL's MaterialInputs and MaterialValues.
struct MaterialMember {
  std::string_view name;
  std::size_t first_float;
  std::size_t floats;
};

#define MEMBER(name) \
  MaterialMember{#name, offsetof(MaterialValues, name) / sizeof(float), sizeof(MaterialValues::name) / 4}

/// Writes what all the shaders of a surface share: its kind of geometry, and which of its samples are present.
class SurfaceCode {
public:
  SurfaceCode(ShaderKind kind, const Surface& surface, const ShaderOptions& options, TextureSource& source);

  /// Returns whether there is a `base_color`, which a translucent surface or a cut-out needs for its alpha.
  bool write_coverage();
  void write_base_color();
  /// Writes `float name(Point here)`, which gives the relief's height.
  void write_height(std::string_view name, const Relief& relief, Role role);
  /// The vec3 of heights that the functions of shaders/geometry/relief.glsl take.
  Glsl heights_of(const Relief& relief);
  Glsl mapped_normal(const Glsl& normal, const NormalMap& map);
  /// Applies the material's normal map and bump to `normal`.
  Glsl with_relief(Glsl normal);
  void write_constant(std::string_view name, float value);
  /// Each sets a member of `material`.
  void set(const MaterialMember& member, const Glsl& value);
  void set_number(const MaterialMember& member, float value);
  void set_scalar(const MaterialMember& member, const TexturePtr& texture);
  void set_color(const MaterialMember& member, const TexturePtr& texture, std::optional<float> factor = {});
  /// For hits, a plain colour goes into `layout`, and needs no shader.
  bool keeps_constant(const MaterialMember& member, const TexturePtr& color, float factor = 1);

  bool is_triangles() const { return surface_.geometry.drawn_from == Primitive::Triangles; }
  bool is_flat() const;
  bool has_parallax() const { return material_.parallax && is_triangles(); }
  bool has_relief() const {
    return material_.bump || has_parallax() || material_.normal || (material_.displacement && !is_flat());
  }
  bool is_for_hits() const { return options_.is_for_hits; }
  bool is_for_maps() const { return options_.is_for_maps; }
  Coverage coverage();

  CodeWriter code;
  TextureCompiler textures;
  MaterialLayout layout;             ///< For hits,
  std::vector<Glsl> varying_floats;  ///< with the expression of each float that varies.

private:
  float* constant(const MaterialMember& member) {
    return reinterpret_cast<float*>(&layout.constants) + member.first_float;
  }
  bool write_alpha();
  void write_parallax();
  bool casts_glass_shadow() const { return options_.is_for_shadows && glass_of(material_) != nullptr; }

  const Surface& surface_;
  const Material& material_;
  const ShaderOptions& options_;
};

}  // namespace texrender
