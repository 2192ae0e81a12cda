#pragma once

#include "render/schedule.hpp"

namespace texrender {

/// An empty picture of the type that the shot's encoding asks for, with alpha unless it is sure to be opaque.
Image blank_picture(const Shot& shot, ivec2 size);

/// Puts premultiplied pixels, bottom row first, over the shot's plain background and encodes them into `box`.
/// Without `pixels`, the box is all background.
void finish_pixels(const Shot& shot, const vec4* pixels, const PixelBox& box, Image& picture);

}  // namespace texrender
