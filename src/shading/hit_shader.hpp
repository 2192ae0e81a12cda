#pragma once

#include "scene/material_values.hpp"
#include "shading/shader.hpp"

namespace texrender {

/// What gives a material's values at the tracer's hits.
struct HitShaders {
  /// Four floats in each of the eight outputs that OpenGL 3.3 promises.
  static constexpr std::size_t most_floats = 32;

  MaterialLayout layout;
  std::vector<Shader> shaders;     ///< One for each `most_floats` of the layout's `varying`.
  bool takes_derivatives = false;  ///< The user's code needs neighbours, so each hit is a block of 2x2 pixels.
};

HitShaders hit_shaders(const Surface& surface, ShaderOptions options, TextureSource& source);

}  // namespace texrender
