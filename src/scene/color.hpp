#pragma once

#include "scene/vectors.hpp"

namespace texrender {

/// A colour as it was written, with straight alpha. Whether it is decoded depends on the slot that it fills.
struct Color {
  vec4 rgba{1};
  bool linear = false;  ///< Never decoded, and free to exceed 1, as the factors in a glTF file are.
};

inline Color grey(float level) {
  return {{level, level, level, 1}};
}

/// The value to shade with: decoded from sRGB if `decode` is set and the colour is not linear already.
vec4 shading_value(const Color& color, bool decode);

/// Relative luminance (ITU-R BT.709), which is also how a colour fills a slot that takes one number.
inline float luminance(const vec3& rgb) {
  return rgb.g + 0.2126F * (rgb.r - rgb.g) + 0.0722F * (rgb.b - rgb.g);
}

}  // namespace texrender
