#pragma once

#include <cfloat>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "scene/vectors.hpp"

namespace texrender {

/// Chooses what a mesh's positions are relative to. Floats are half a metre apart at survey coordinates.
class OriginFinder {
public:
  /// Only for positions that are drawn: one stray vertex at zero would hide how far away the rest are.
  void add(const dvec3& position) {
    low_ = glm::min(low_, position);
    high_ = glm::max(high_, position);
  }

  /// The centre of the positions' box if that is far from zero for its size, as a lone point is. Otherwise zero,
  /// also without positions, and beyond the range of floats, so that such positions are still refused.
  dvec3 origin() const {
    constexpr double far_in_half_diagonals = 16;
    const dvec3 centre = (low_ + high_) / 2.0;
    const double distance = glm::length(centre);
    const bool is_far = distance > far_in_half_diagonals * glm::distance(low_, high_) / 2;
    return is_far && distance <= FLT_MAX ? centre : dvec3(0);
  }

private:
  dvec3 low_{HUGE_VAL};
  dvec3 high_{-HUGE_VAL};
};

}  // namespace texrender
