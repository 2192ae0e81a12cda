#include "geometry/polyhedron.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <span>

namespace texrender {
namespace {

double height_in(const HalfSpace& space, const dvec3& point) {
  return glm::dot(space, dvec4(point, 1));
}

bool all_outside(std::span<const dvec3> points, const HalfSpace& space) {
  return std::all_of(points.begin(), points.end(), [&](const dvec3& point) { return height_in(space, point) < 0; });
}

/// Puts the corners of a convex polygon in order, and drops those that repeat.
void sort_around(std::vector<dvec3>& points, const dvec3& normal) {
  dvec3 middle(0);
  for (const dvec3& point : points) middle += point / static_cast<double>(points.size());
  const dvec3 across =
      glm::cross(normal, std::abs(normal.x) < std::abs(normal.y) ? dvec3(1, 0, 0) : dvec3(0, 1, 0));
  const dvec3 up = glm::cross(glm::normalize(normal), across);
  const auto angle = [&](const dvec3& p) {
    return std::atan2(glm::dot(p - middle, up), glm::dot(p - middle, across));
  };
  std::stable_sort(points.begin(), points.end(),
                   [&](const dvec3& a, const dvec3& b) { return angle(a) < angle(b); });
  points.erase(std::unique(points.begin(), points.end()), points.end());
}

}  // namespace

HalfSpace half_space(const dvec3& inward, const dvec3& point) {
  return {inward, -glm::dot(inward, point)};
}

void clip_polygon(std::vector<dvec3>& polygon, const HalfSpace& kept, std::vector<dvec3>* new_corners) {
  if (std::all_of(polygon.begin(), polygon.end(), [&](const dvec3& point) { return height_in(kept, point) >= 0; }))
    return;
  std::vector<dvec3> part;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    dvec3 inner = polygon[i];
    dvec3 outer = polygon[(i + 1) % polygon.size()];
    const bool starts_inside = height_in(kept, inner) >= 0;
    if (starts_inside) part.push_back(inner);
    if (starts_inside == (height_in(kept, outer) >= 0)) continue;
    if (!starts_inside) std::swap(inner, outer);  // Both faces of an edge then get the very same point.
    const double share = height_in(kept, inner) / (height_in(kept, inner) - height_in(kept, outer));
    part.push_back(inner + (outer - inner) * share);
    if (new_corners != nullptr) new_corners->push_back(part.back());
  }
  polygon = std::move(part);
}

std::array<dvec3, 8> OrientedBox::corners() const {
  std::array<dvec3, 8> points = box.corners();
  for (dvec3& point : points) point = world_from_box * dvec4(point, 1);
  return points;
}

bool OrientedBox::may_touch(const Volume& volume) const {
  const auto points = corners();
  return std::none_of(volume.begin(), volume.end(),
                      [&](const HalfSpace& each) { return all_outside(points, each); });
}

Volume OrientedBox::shadow_volume(const dvec4& light) const {
  if (!std::isnormal(glm::determinant(dmat3(world_from_box))))
    return OrientedBox{box.transformed(world_from_box)}.shadow_volume(light);
  const dmat4 box_from_world = glm::inverse(world_from_box);
  const dvec4 source = box_from_world * light;
  const auto outward = [](int face) { return dmat3(face % 2 == 0 ? -1 : 1)[face / 2]; };
  const auto level = [&](int face) { return (face % 2 == 0 ? box.low : box.high)[face / 2]; };
  const auto behind = [&](int face) { return half_space(-outward(face), dvec3(level(face))); };

  Volume volume;
  for (int lit = 0; lit < 6; ++lit) {
    const double lit_side = glm::dot(behind(lit), source);
    if (lit_side > 0) continue;
    // A little way in, so that a floor does not count as shading what stands on it.
    volume.push_back(behind(lit) - dvec4(0, 0, 0, lit_side < 0 ? 1e-9 * box.radius() : 0));
    for (int dark = 0; dark < 6; ++dark) {
      // Of the planes through an edge between a lit face and a dark one, the one that holds the light.
      const double dark_side = glm::dot(behind(dark), source);
      if (dark / 2 != lit / 2 && dark_side > 0) volume.push_back(behind(lit) * dark_side - behind(dark) * lit_side);
    }
  }
  for (HalfSpace& each : volume) each = each * box_from_world;
  return volume;
}

Polyhedron::Polyhedron(const OrientedBox& box) {
  constexpr std::array<std::array<int, 4>, 6> sides{
      {{0, 2, 6, 4}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 3, 7, 6}, {0, 1, 3, 2}, {4, 5, 7, 6}}};
  const auto points = box.corners();
  for (const auto& side : sides)
    faces_.push_back({points[side[0]], points[side[1]], points[side[2]], points[side[3]]});
}

std::vector<dvec3> Polyhedron::corners() const {
  std::vector<dvec3> points;
  for (const Polygon& face : faces_) points.insert(points.end(), face.begin(), face.end());
  return points;
}

Polyhedron Polyhedron::within(const Volume& volume) const {
  const std::vector<dvec3> points = corners();
  if (std::any_of(volume.begin(), volume.end(), [&](const HalfSpace& each) { return all_outside(points, each); }))
    return {};
  Polyhedron rest = *this;
  for (const HalfSpace& each : volume) {
    const auto is_outside = [&](const dvec3& point) { return height_in(each, point) < 0; };
    if (std::any_of(points.begin(), points.end(), is_outside)) rest = rest.cut(each);
  }
  return rest;
}

Polyhedron Polyhedron::cut(const HalfSpace& kept) const {
  Polyhedron rest;
  Polygon lid;
  for (Polygon face : faces_) {
    clip_polygon(face, kept, &lid);
    if (!face.empty()) rest.faces_.push_back(std::move(face));
  }
  if (lid.empty()) return rest;
  sort_around(lid, kept);
  rest.faces_.push_back(std::move(lid));
  return rest;
}

}  // namespace texrender
