#pragma once

#include <vector>

#include "scene/vectors.hpp"

namespace texrender {

/// Pixels from the bottom left; `high` is exclusive.
struct PixelBox {
  ivec2 low{0};
  ivec2 high{0};

  ivec2 size() const { return high - low; }
  bool empty() const { return low.x >= high.x || low.y >= high.y; }
  PixelBox within(const PixelBox& other) const;
  PixelBox joined(const PixelBox& other) const;
};

/// Pictures are drawn in tiles, so that their size is bound by neither the driver nor memory for samples.
struct Tiling {
  Tiling(ivec2 picture, bool on_a_cpu);

  ivec2 size;  ///< Even, so that derivatives are taken in the same 2x2 blocks throughout.
  std::vector<PixelBox> tiles;
};

}  // namespace texrender
