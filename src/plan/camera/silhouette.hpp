#pragma once

#include <vector>

#include "scene/vectors.hpp"

namespace texrender {

/// Objects as a camera sees them along one of the picture's two axes. Each point is an offset along that axis, and
/// one towards the camera.
struct Silhouette {
  std::vector<dvec2> points;

  /// Drops the points that lie inside the hull of the others.
  void reduce();
  /// The least distance at which they fit between two slopes.
  double distance_to_fit(double low, double high) const;
  /// The offset of a camera at that distance which has their middle at this slope.
  double offset_to_center(double distance, double slope) const;
  /// The least and the greatest offset.
  dvec2 extent() const;
};

}  // namespace texrender
