#pragma once

#include "plan/shadows/shadow_plan.hpp"
#include "render/raster/draw_list.hpp"

namespace texrender {

/// A wall that runs along the light falls between a map's texels, yet it must keep the soft edge out of a room.
/// This gives the HeightCells of the walls' steep triangles, which shaders/lights/shadow_indoors.glsl reads.
std::vector<float> steep_wall_spans(const DrawList& list, const ShadowMap& map);

}  // namespace texrender
