#pragma once

#include "environment/cubemap.hpp"

namespace texrender {

/// The GGX ladder's first level has alpha = roughness^2 = 1/64; each further one doubles it, up to 1.
constexpr int glossy_levels = 7;
constexpr int glossy_largest_size = 128;
constexpr int glossy_smallest_size = 32;

/// Blurs an environment by summing over all of it, with no random samples, so a sun leaves no speckles. It is
/// held as a quadtree of which each sum takes fine cells near its own direction and coarse ones far away
/// (Barnes and Hut, 1986). A cell acts from the centre of its light, so a sun stays in place at every level.
class Convolution {
public:
  struct Cell {
    vec3 middle;  ///< Of its area.
    vec3 source;  ///< The mean direction of its light; a little short of unit length.
    vec3 unit_source;
    vec3 light;  ///< Radiance times solid angle.
    float solid_angle;
  };
  /// Level l has faces of 2^l cells a side.
  using Levels = std::vector<std::vector<Cell>>;

  explicit Convolution(const Cubemap& cube);

  /// The GGX-weighted mean around each direction, with the view along the normal (Karis, 2013).
  std::vector<Cubemap> glossy() const;
  /// The cosine-weighted mean around each direction.
  Cubemap irradiance() const;
  int irradiance_size() const;

private:
  const Cell& cell(int level, const CubeTexel& texel) const;
  Cubemap convolve(int size, float alpha, float lobe_width) const;

  Levels levels_;
};

/// For each cosine between normal and view (x) and each roughness (y, from the top), the scale (red) and bias
/// (green) that turn the reflectance at normal incidence into GGX's mean reflectance (Karis, 2013).
TexelsPtr ggx_reflectance_table();

}  // namespace texrender
