#pragma once

#include <optional>

#include "geometry/geometry.hpp"

namespace texrender {

/// A mesh whose positions and first uvs are relative to a point of its own.
struct LocalMesh {
  Mesh mesh;
  dvec3 origin{0};
  dvec2 uv_origin{0};
};

/// Floats cannot interpolate across a triangle that is far larger than its distance from the eye, as a vast floor
/// is. This cuts such triangles up, the finer the nearer, with no T-junctions. The eye is the origin of the space
/// that `eye_from_mesh` leads to, and nothing counts as nearer than `least_distance`. None if all are small enough.
std::optional<LocalMesh> subdivide_near_eye(const Geometry& geometry, const dmat4& eye_from_mesh,
                                            double least_distance);

}  // namespace texrender
