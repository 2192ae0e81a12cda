#pragma once

#include "render/shot.hpp"

namespace texrender {

class Gpu;

/// Draws the picture tile by tile, so its size is bound by neither the driver nor memory for samples.
Image paint(Gpu& gpu, const Shot& shot, const View& view, Assets& warnings);

}  // namespace texrender
