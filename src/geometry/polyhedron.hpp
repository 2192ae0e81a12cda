#pragma once

#include <vector>

#include "geometry/bounds.hpp"

namespace texrender {

/// The points p for which dot(h, (p, 1)) >= 0.
using HalfSpace = dvec4;
/// The intersection of the half-spaces; with none, all space.
using Volume = std::vector<HalfSpace>;

HalfSpace half_space(const dvec3& inward, const dvec3& point);

/// Sutherland and Hodgman's clipping of a convex polygon.
void clip_polygon(std::vector<dvec3>& polygon, const HalfSpace& kept, std::vector<dvec3>* new_corners = nullptr);

/// A box in a space of its own.
struct OrientedBox {
  Bounds box;
  dmat4 world_from_box{1};

  std::array<dvec3, 8> corners() const;
  /// False only if it is sure to lie outside.
  bool may_touch(const Volume& volume) const;
  /// The box and all that lies behind it, seen from a point (w = 1) or from a direction (w = 0).
  Volume shadow_volume(const dvec4& light) const;
};

/// A convex solid, which may be flat or empty.
class Polyhedron {
public:
  explicit Polyhedron(const OrientedBox& box);

  bool empty() const { return faces_.empty(); }
  /// A corner may be listed several times.
  std::vector<dvec3> corners() const;
  Polyhedron within(const Volume& volume) const;

private:
  using Polygon = std::vector<dvec3>;

  Polyhedron() = default;
  Polyhedron cut(const HalfSpace& kept) const;

  std::vector<Polygon> faces_;
};

}  // namespace texrender
