#pragma once

#include <span>

#include "scene/transform.hpp"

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

/// The pixels, in a picture of this size, that the hull of the points can touch. The matrix may lack its depth.
PixelBox pixels_of(std::span<const dvec3> points, const dmat4& picture_from_points, ivec2 size, double margin);

}  // namespace texrender
