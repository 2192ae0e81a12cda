#include "reference/shapes.hpp"

#include <cmath>

namespace texrender::reference {
namespace {

constexpr int curved_face = 6;

/// The part of a line that is inside all the regions that it has been cut down to.
class Chord {
public:
  explicit Chord(const Ray& ray) : ray_(ray) {}

  void keep_between_planes(int axis) {
    const double start = ray_.origin[axis];
    const double step = ray_.direction[axis];
    if (step == 0) {
      missed_ |= std::abs(start) > 0.5;
      return;
    }
    dvec3 ahead(0);
    ahead[axis] = step > 0 ? 1 : -1;
    const int exit_face = step > 0 ? axis : axis + 3;
    keep({(-ahead[axis] / 2 - start) / step, (exit_face + 3) % 6, -ahead},
         {(ahead[axis] / 2 - start) / step, exit_face, ahead});
  }

  /// `axes` has a 1 for each axis that counts towards the radius: all for a ball, x and z for a tube.
  void keep_within_radius(dvec3 axes) {
    const Ray flat{ray_.origin * axes, ray_.direction * axes};
    const double step_squared = glm::dot(flat.direction, flat.direction);
    if (step_squared == 0) {
      missed_ |= glm::length(flat.origin) > 0.5;
      return;
    }
    // From the nearest point, which keeps more digits for a distant ray than the quadratic formula does.
    const double middle = -glm::dot(flat.origin, flat.direction) / step_squared;
    const double inside = 0.25 - glm::dot(flat.at(middle), flat.at(middle));
    missed_ |= inside <= 0;
    if (missed_) return;
    const double half = std::sqrt(inside / step_squared);
    keep({middle - half, curved_face, flat.at(middle - half)},
         {middle + half, curved_face, flat.at(middle + half)});
  }

  ShapeHits ends() const { return {{entry_, exit_}, missed_ || entry_.distance >= exit_.distance ? 0 : 2}; }

private:
  void keep(const ShapeHit& entry, const ShapeHit& exit) {
    if (entry.distance > entry_.distance) entry_ = entry;
    if (exit.distance < exit_.distance) exit_ = exit;
  }

  Ray ray_;
  ShapeHit entry_{-HUGE_VAL, 0, dvec3(0)};
  ShapeHit exit_{HUGE_VAL, 0, dvec3(0)};
  bool missed_ = false;
};

ShapeHits intersect_pane(const Ray& ray) {
  if (ray.direction.z == 0) return {};
  const ShapeHit hit{-ray.origin.z / ray.direction.z, 2, {0, 0, 1}};
  const dvec3 point = ray.at(hit.distance);
  return {{hit}, std::abs(point.x) <= 0.5 && std::abs(point.y) <= 0.5 ? 1 : 0};
}

}  // namespace

ShapeHits intersect(Shape shape, const Ray& ray) {
  Chord chord(ray);
  switch (shape) {
    case Shape::Pane: return intersect_pane(ray);
    case Shape::Sphere: chord.keep_within_radius({1, 1, 1}); break;
    case Shape::Cylinder:
      chord.keep_within_radius({1, 0, 1});
      chord.keep_between_planes(1);
      break;
    case Shape::Box:
      for (int axis = 0; axis < 3; ++axis) chord.keep_between_planes(axis);
      break;
  }
  return chord.ends();
}

bool is_hole(const Body& body, int face, dvec3 point) {
  const double cells = body.material.cutout_cells;
  if (cells == 0) return false;
  dvec3 cell = glm::floor(is_round(body.shape) ? point * cells + solid_checker_offset : (point + 0.5) * cells);
  if (!is_round(body.shape)) cell[face % 3] = 0;
  return static_cast<int>(cell.x + cell.y + cell.z) % 2 != 0;
}

}  // namespace texrender::reference
