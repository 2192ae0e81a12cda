#pragma once

#include "shading/code_writer.hpp"

namespace texrender {

/// The texels to a pixel at which `coarseness` in shaders/environment/cubemap.glsl starts to rise.
constexpr float minified_from = 1.4F;

struct Lookup {
  Glsl direction;  ///< A Field in world space, of unit length.
  Glsl filter_width;
  float lod_bias = 0;
  Glsl roughness;  ///< Empty for a sharp look-up.
  bool irradiance = false;
  float widest_footprint = 1e9F;  ///< Radians; where it is known, mip levels may be left out.
};

/// The environment's linear colour, as a vec3.
Glsl environment_color(CodeWriter& code, const PlacedEnvironment& environment, const Lookup& lookup);

/// The sampler and the `Atlas` that the functions of shaders/environment/cubemap.glsl take first.
Glsl atlas_arguments(CodeWriter& code, const CubeAtlas& atlas, Filter filter = Filter::Linear);

}  // namespace texrender
