#include "plan/camera/projective_camera.hpp"

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <initializer_list>

#include "environment/layouts.hpp"

namespace texrender {

double ProjectiveCamera::depth_of(const dvec3& point) const {
  return glm::dot(position - point, axes[2]);
}

Volume ProjectiveCamera::frustum() const {
  const dmat4 rows = glm::transpose(picture_from_world());
  Volume volume;
  for (int axis = 0; axis < 2; ++axis) {
    for (const double side : {-1.0, 1.0}) volume.push_back(rows[3] * (size[axis] / 2.0) + rows[axis] * side);
  }
  if (is_orthographic && !sees_behind) volume.push_back(rows[2]);
  return volume;
}

dmat4 ProjectiveCamera::picture_from_world() const {
  const dvec4 depth = half_space(-axes[2], position);
  const dvec4 w = is_orthographic ? dvec4(0, 0, 0, 1) : depth;
  const auto across = [&](int axis) {
    return (half_space(axes[axis], position) - w * center[axis]) * (size[axis] / 2.0 / half_extent[axis]);
  };
  return glm::transpose(dmat4(across(0), across(1), depth, w));
}

dvec4 ProjectiveCamera::intrinsics() const {
  const dvec2 focal = dvec2(size) / (2.0 * half_extent);
  return {focal, size.x / 2.0 - center.x * focal.x, size.y / 2.0 + center.y * focal.y};
}

ViewFrustum ViewFrustum::through(const ProjectiveCamera& lens) {
  const double diagonal = 2 * glm::length(lens.half_extent);
  return {lens.position, -lens.axes[2], lens.frustum(),
          lens.is_orthographic ? dvec2(diagonal, 0) : dvec2(0, diagonal), glm::length(dvec2(lens.size))};
}

ViewFrustum ViewFrustum::all_around(const dvec3& position, int face_size) {
  return {.position = position, .diagonal = {0, 2 * std::sqrt(2)}, .pixels = face_size * std::sqrt(2)};
}

double ViewFrustum::distance_to(const dvec3& point) const {
  return forward == dvec3(0) ? glm::distance(point, position) : glm::dot(point - position, forward);
}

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

ProjectiveCamera face_view(const dvec3& position, const dmat3& axes, int face, int size) {
  const dmat3 turn(glsl::to_face(face, {1, 0, 0}), glsl::to_face(face, {0, 1, 0}), glsl::to_face(face, {0, 0, -1}));
  return {.position = position, .axes = axes * turn, .size = ivec2(size)};
}

dmat4 RenderSpace::from_world(const dmat4& world_from_other) const {
  dmat4 matrix(dmat3(world_from_other) / unit);
  matrix[3] = dvec4(from_world(dvec3(world_from_other[3])), 1);
  return matrix;
}

dvec3 RenderSpace::pattern_origin() const {
  return glm::length(origin) > 16 * unit ? origin : dvec3(0);
}

dmat4 RenderSpace::to_world() const {
  return transform_matrix(origin, dvec3(0), dvec3(unit));
}

}  // namespace texrender
