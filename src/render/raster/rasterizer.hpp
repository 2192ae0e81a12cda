#pragma once

#include "render/context.hpp"
#include "render/raster/draw_list.hpp"

namespace texrender {

/// One view of the list, over its background, in its encoding.
Image rasterize(const RenderContext& context, const DrawList& list, const ProjectiveCamera& view);
/// Just a part of that picture.
Image rasterize(const RenderContext& context, const DrawList& list, const ProjectiveCamera& view,
                const PixelBox& window);

}  // namespace texrender
