#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "scene/vectors.hpp"

namespace texrender {

/// Numbers points in the order in which they first come, so that equal ones share a number.
class PointTable {
public:
  explicit PointTable(std::size_t expected) : slots_(std::bit_ceil(2 * expected + 16), vacant) {
    points.reserve(expected);
  }

  std::uint32_t number_of(vec3 point) {
    point += 0.0F;  // -0 is 0.
    std::uint32_t& slot = slot_of(point);
    if (slot != vacant) return slot;
    slot = points.size();
    points.push_back(point);
    if (3 * points.size() > 2 * slots_.size()) grow();
    return points.size() - 1;
  }

  /// Hides the wait for memory, for a point that will be asked for soon.
  void expect(const vec3& point) const { __builtin_prefetch(&slots_[start_of(point + 0.0F)]); }

  std::vector<vec3> points;

private:
  static constexpr std::uint32_t vacant = UINT32_MAX;

  std::size_t start_of(const vec3& point) const {
    std::uint64_t hash = 0;
    for (int axis = 0; axis < 3; ++axis)
      hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint32_t>(point[axis])) * 0x9e3779b97f4a7c15U;
    return hash >> std::countl_zero(slots_.size() - 1);
  }

  std::uint32_t& slot_of(const vec3& point) {
    std::size_t at = start_of(point);
    while (slots_[at] != vacant && points[slots_[at]] != point) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  void grow() {
    slots_.assign(2 * slots_.size(), vacant);
    for (std::size_t i = 0; i < points.size(); ++i) slot_of(points[i]) = i;
  }

  std::vector<std::uint32_t> slots_;
};

}  // namespace texrender
