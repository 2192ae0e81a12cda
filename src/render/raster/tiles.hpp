#pragma once

#include <vector>

#include "plan/camera/pixel_box.hpp"

namespace texrender {

/// Pictures are drawn in tiles, so that their size is bound by neither the driver nor memory for samples.
struct Tiling {
  Tiling(const PixelBox& window, bool on_a_cpu, int samples);

  ivec2 size;  ///< Even, so that derivatives are taken in the same 2x2 blocks throughout.
  std::vector<PixelBox> tiles;
};

}  // namespace texrender
