#include "render/view.hpp"

#include <glm/geometric.hpp>
#include <initializer_list>

#include "environment/layouts.hpp"

namespace texrender {

dmat3 look_along(const dvec3& forward, const dvec3& up, const dvec3& fallback_up) {
  const dvec3 back = -glm::normalize(forward);
  dvec3 right(0);
  for (const dvec3& candidate : {up, fallback_up, dvec3(0, 1, 0), dvec3(1, 0, 0)}) {
    right = glm::cross(glm::normalize(candidate), back);
    if (glm::length(right) > 1e-9) break;
  }
  right = glm::normalize(right);
  return {right, glm::cross(back, right), back};
}

View face_view(const dvec3& position, const dmat3& axes, int face, int size) {
  const dmat3 turn(glsl::to_face(face, {1, 0, 0}), glsl::to_face(face, {0, 1, 0}), glsl::to_face(face, {0, 0, -1}));
  return {.position = position, .axes = axes * turn, .size = ivec2(size)};
}

dmat4 RenderSpace::from_world(const dmat4& world_from_other) const {
  dmat4 matrix(dmat3(world_from_other) / unit);
  matrix[3] = dvec4(from_world(dvec3(world_from_other[3])), 1);
  return matrix;
}

}  // namespace texrender
