#pragma once

#include "environment/cubemap.hpp"

namespace texrender {

/// Preetham's sky for one sun and turbidity, exposed so that it looks right with no tone map.
struct Sky {
  /// Twice the real sun's, so that it shows in a wide view.
  static constexpr float sun_radius = 0.0093F;
  static constexpr int cube_size = 128;

  Sky(const SkyEnvironment& settings, bool decode_colors);

  Cubemap to_cubemap(int size) const;

  std::array<vec3, 8> daylight{};  ///< The members of `Daylight` in shaders/environment/sky.glsl.
  vec3 sunlight{0};                ///< What the sun alone shows on a white matte surface that faces it.
};

}  // namespace texrender
