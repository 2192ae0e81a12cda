#pragma once

#include "scene/scene.hpp"

namespace texrender {

/// What the paths of a pixel have found, summed or as a mean.
struct PixelLight {
  vec3 light{0};  ///< From the scene. It is tone-mapped.
  vec3 backdrop{
      0};  ///< From a background picture, through glass. Where that is transparent, it counts as white paper.
  float paper = 0;    ///< How much of it is such paper.
  float covered = 0;  ///< The share of paths that met an object,
  float clear = 0;    ///< and the share of the background that shows directly.

  PixelLight& operator+=(const PixelLight& other);
  PixelLight& operator*=(float factor);
};

/// The premultiplied colour of the pixel over its background. Without `high_range` it stays below 1.
vec4 develop(const PixelLight& mean, const vec4& background, const Output& output, bool high_range);

}  // namespace texrender
