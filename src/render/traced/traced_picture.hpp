#pragma once

#include "render/passes/pass_inputs.hpp"
#include "render/raster/draw_list.hpp"

namespace texrender {

/// A part of the camera's picture, with the objects traced. `background` has no objects, and gives the picture's
/// encoding.
Image trace_picture(const PassInputs& inputs, const DrawList& background, const PixelBox& window);

}  // namespace texrender
