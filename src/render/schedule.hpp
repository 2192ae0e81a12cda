#pragma once

#include "render/shot.hpp"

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

/// Consecutive indices of one draw, and the pixels that they can touch.
struct Run {
  std::size_t draw;
  std::size_t first;
  std::size_t count;
  PixelBox box;
};

/// What one view draws, and in which order.
struct Schedule {
  dmat4 picture_from_render{1};  ///< To pixels from the centre, and a depth from 1 at the near plane to 0.
  std::vector<Run> opaque;
  std::vector<Run> translucent;  ///< Far to near, as runs of `sorted_indices`.
  std::vector<std::uint32_t> sorted_indices;
};

/// Large meshes are cut into runs, so that a tile draws only its own part of them.
Schedule make_schedule(const Shot& shot, const View& view);

}  // namespace texrender
