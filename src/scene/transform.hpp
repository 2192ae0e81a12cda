#pragma once

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>

#include "scene/vectors.hpp"

namespace texrender {

using glm::dmat3;
using glm::dmat4;

/// Turns about the fixed X, then Y, then Z axis. Quarter turns are exact.
dmat3 rotation_matrix(const dvec3& degrees);

/// Scales, rotates, then moves.
dmat4 transform_matrix(const dvec3& position, const dvec3& rotation_degrees, const dvec3& scale);

/// The inverse transpose, up to a positive factor. It exists for a flattened object too.
dmat3 normal_matrix(const dmat3& matrix);

/// The length of the longest of the three axes.
double largest_scale(const dmat3& matrix);

/// Whether its axes are at right angles, within the rounding of a file that holds it.
bool has_right_angles(const dmat3& matrix);

/// Why the matrix cannot be a camera's or an object's place, or null if it can.
const char* fault_of_placement(const dmat4& matrix, bool is_camera);

/// `matrix`, for coordinates that are measured from `origin`.
dmat4 from_origin(dmat4 matrix, const dvec3& origin);

/// The unit vector for [azimuth, elevation] in degrees.
dvec3 direction_of(const dvec2& azimuth_elevation);

}  // namespace texrender
