#include "geometry/queries.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

namespace texrender {

bool is_blocked(const Geometry& geometry, const dmat4& world_from_mesh, const dvec3& start, const dvec4& end,
                Faces faces) {
  dmat4 matrix = world_from_mesh;
  matrix[3] -= dvec4(start, 0);
  const dvec3 way = dvec3(end) - start * end.w;
  const double backwards = faces == Faces::Front ? glm::determinant(dmat3(world_from_mesh)) : 0;
  bool blocked = false;
  const auto is_near_the_line = [&](const Bounds& part) {
    const dvec3 half = (part.high - part.low) / 2.0;
    const double radius =
        glm::length(glm::abs(matrix[0]) * half.x + glm::abs(matrix[1]) * half.y + glm::abs(matrix[2]) * half.z);
    const dvec3 middle(matrix * dvec4(part.center(), 1));
    return !blocked && glm::length(glm::cross(middle, way)) <= radius * glm::length(way);
  };
  if (!is_near_the_line(geometry.bounds)) return false;
  for_each_triangle(geometry, matrix, is_near_the_line, [&](const Triangle& t) {
    // The line passes through if it turns the same way round all three edges.
    const dvec3 turns(glm::dot(way, glm::cross(t[0], t[1])), glm::dot(way, glm::cross(t[1], t[2])),
                      glm::dot(way, glm::cross(t[2], t[0])));
    if (std::min({turns.x, turns.y, turns.z}) < 0 && std::max({turns.x, turns.y, turns.z}) > 0) return;
    const double facing = turns.x + turns.y + turns.z;
    const double along = glm::dot(t[0], glm::cross(t[1], t[2])) / facing;
    blocked = blocked || (along > 0 && along * end.w < 1 && facing * backwards <= 0);
  });
  return blocked;
}

double clearance(const Geometry& geometry, const dmat4& world_from_mesh, const dvec3& point) {
  double nearest = HUGE_VAL;
  const auto may_be_nearer = [&](const Bounds& part) {
    return part.transformed(world_from_mesh).distance_to(point) < nearest;
  };
  for_each_triangle(geometry, world_from_mesh, may_be_nearer, [&](const Triangle& t) {
    Bounds box;
    for (const dvec3& corner : t) box.add(corner);
    const dvec3 normal = glm::cross(t[1] - t[0], t[2] - t[0]);
    const double to_plane = std::abs(glm::dot(normal, point - t[0])) / std::max(glm::length(normal), 1e-300);
    nearest = std::min(nearest, std::max(box.distance_to(point), to_plane));
  });
  return nearest;
}

}  // namespace texrender
