#pragma once

#include "render/raster/draw_list.hpp"
#include "render/raster/tiles.hpp"

namespace texrender {

bool has_opaque_background(const DrawList& list);

/// An empty picture of the type that the list's encoding asks for, with alpha unless it is sure to be opaque.
Image blank_picture(const DrawList& list, ivec2 size);

/// Puts premultiplied pixels, bottom row first, over the list's plain background and encodes them into `box`.
/// Without `pixels`, the box is all background.
void finish_pixels(const DrawList& list, const vec4* pixels, const PixelBox& box, Image& picture);

}  // namespace texrender
