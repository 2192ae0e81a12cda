#pragma once

#include <array>
#include <limits>

#include "scene/transform.hpp"

namespace texrender {

/// An axis-aligned box, empty until something is added.
struct Bounds {
  dvec3 low{std::numeric_limits<double>::infinity()};
  dvec3 high{-std::numeric_limits<double>::infinity()};

  bool empty() const { return low.x > high.x; }
  dvec3 center() const { return (low + high) / 2.0; }
  double radius() const;
  std::array<dvec3, 8> corners() const;
  Bounds grown(double margin) const { return {low - margin, high + margin}; }
  Bounds transformed(const dmat4& matrix) const;
  /// What coordinates in it are best measured from; see OriginFinder.
  dvec3 local_origin() const;
  bool meets(const Bounds& other) const;
  double distance_to(const dvec3& point) const;

  void add(const dvec3& point);
  void add(const Bounds& other);
};

}  // namespace texrender
