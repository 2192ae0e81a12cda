#include "plan/camera/pixel_box.hpp"

#include <cmath>
#include <glm/common.hpp>

namespace texrender {

PixelBox PixelBox::within(const PixelBox& other) const {
  return {glm::max(low, other.low), glm::min(high, other.high)};
}

PixelBox PixelBox::joined(const PixelBox& other) const {
  if (empty() || other.empty()) return empty() ? other : *this;
  return {glm::min(low, other.low), glm::max(high, other.high)};
}

PixelBox pixels_of(std::span<const dvec3> points, const dmat4& picture_from_points, ivec2 size, double margin) {
  dvec2 low(HUGE_VAL);
  dvec2 high(-HUGE_VAL);
  std::size_t behind = 0;
  for (const dvec3& each : points) {
    const dvec4 point = picture_from_points * dvec4(each, 1);
    if (point.w > 0) {
      low = glm::min(low, dvec2(point) / point.w);
      high = glm::max(high, dvec2(point) / point.w);
    } else {
      ++behind;
    }
  }
  if (behind == points.size()) return {};
  if (behind > 0) return {{0, 0}, size};
  const auto pixel = [&](const dvec2& place) {
    return ivec2(glm::clamp(place + dvec2(size) / 2.0, dvec2(0), dvec2(size)));
  };
  return {pixel(low - margin), pixel(high + margin + 1.0)};
}

}  // namespace texrender
