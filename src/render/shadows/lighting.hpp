#pragma once

#include "render/passes/passes.hpp"
#include "shading/shader.hpp"

namespace texrender {

/// The lights as shaders read them. The shadows are none if no light casts any.
LightingPtr make_lighting(const std::vector<Light>& lights, const RenderSpace& space, bool decode_colors,
                          const FittedShadows* fitted, const CascadeShadows* cascades);

}  // namespace texrender
