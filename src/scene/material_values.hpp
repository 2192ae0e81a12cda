#pragma once

#include <cstdint>
#include <vector>

#include "scene/vectors.hpp"

namespace texrender {

/// A material's slots at one point: `MaterialInputs` of shaders/materials/inputs.glsl, as the CPU holds it.
struct MaterialValues {
  vec3 color{1};
  float alpha = 1;
  vec3 normal{0};  ///< This and the other two directions are zero where the surface has none of its own.
  vec3 emissive{0};
  vec3 specular_color{0};
  float shininess = 1;
  float reflectivity = 0;
  float roughness = 0;
  float metallic = 0;
  float occlusion = 1;
  float specular_weight = 1;
  float dielectric_reflectance = 0.04F;
  float clearcoat = 0;
  float clearcoat_roughness = 0;
  vec3 clearcoat_normal{0};
  float transmission = 0;
  float ior = 1.5F;
  float dispersion = 0;
  vec3 attenuation{1};  ///< What is left of a ray after `attenuation_distance` in the glass.
  float attenuation_distance = 1;
  vec3 sheen_color{0};
  float sheen_roughness = 0;
  float iridescence = 0;
  float iridescence_ior = 1.3F;
  float iridescence_thickness = 400;
  float anisotropy = 0;
  vec3 grain{0};
  float height = 0;  ///< This and the next are read only for a bake.
  float thickness = 0;
  float lamp_visibility = 1;  ///< Over a parallax relief, for the lamp that the tracer asks about.
};

/// What a material's shader is told of each hit, and what it gives back. See shaders/geometry/hit_point.glsl.
struct MaterialLayout {
  static constexpr int most_rows = 17;
  /// The share of a pixel's width over which textures are filtered. The pixel's samples do the rest, which keeps
  /// slanted surfaces sharp.
  static constexpr float filter_share = 1.0F / 3;

  MaterialValues constants;
  std::vector<std::uint8_t>
      varying;  ///< Which floats of MaterialValues come from the shader. With none, it never runs.
  bool has_alpha = false;
  bool has_parallax = false;
  bool reads_extras = false;  ///< The second uvs, and the vertex colour.
  bool reads_frame = false;   ///< Object coordinates, the normal and the tangent.
  bool reads_place = false;   ///< The place in render space. Normals then come back in render space too.

  int input_rows() const { return 2 + (reads_extras ? 2 : 0) + (reads_frame ? 4 : 0) + (reads_place ? 9 : 0); }
};

}  // namespace texrender
