#pragma once

#include "plan/shadows/shadow_plan.hpp"
#include "render/context.hpp"
#include "render/raster/draw_list.hpp"

namespace texrender {

/// What a shadow map's view sees, bottom row first, in the heights of ShadowMap::map_from_world.
struct DepthMap {
  static constexpr float nothing = -1e30F;

  struct Layer {
    std::uint32_t texel;
    float height;
    float alpha;
  };

  ivec2 size;
  std::vector<float> opaque;  ///< The height of the first opaque surface and, if asked for, its two slopes.
  std::vector<Layer> layers;  ///< The translucent surfaces above the opaque one: by texel, then from the top down.
};

DepthMap draw_depth_map(const RenderContext& context, const DrawList& list, const ShadowMap& map, bool with_slopes);

}  // namespace texrender
