#pragma once

#include <array>

#include "reference/ray.hpp"
#include "reference/scene.hpp"

// The exact shapes, each fitted into the unit cube around the origin.
namespace texrender::reference {

struct ShapeHit {
  double distance;  ///< In lengths of the ray's direction. It is negative behind the origin.
  int face;      ///< A smooth part of the surface. A flat one's number, modulo 3, is the axis that it faces along.
  dvec3 normal;  ///< Outwards, of any length.
};

/// All the shapes are convex, so that a line meets each at most twice.
struct ShapeHits {
  std::array<ShapeHit, 2> hits;
  int count = 0;

  const ShapeHit* begin() const { return hits.data(); }
  const ShapeHit* end() const { return hits.data() + count; }
};

ShapeHits intersect(Shape shape, const Ray& ray);

/// Whether the body's cut-out has a hole at this point of the unit shape.
bool is_hole(const Body& body, int face, dvec3 point);

}  // namespace texrender::reference
