#include "scene/transform.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

namespace texrender {
namespace {

dvec2 cos_sin(double degrees) {
  // std::fmod is slow, and shapes call this for each vertex.
  const double reduced = std::abs(degrees) < 360 ? degrees : std::fmod(degrees, 360);
  const dvec2 result(std::cos(reduced * pi / 180), std::sin(reduced * pi / 180));
  const bool is_right_angle = reduced == 90 * std::round(reduced / 90);
  return is_right_angle ? dvec2(std::round(result.x), std::round(result.y)) : result;
}

}  // namespace

dmat3 rotation_matrix(const dvec3& degrees) {
  const dvec2 x = cos_sin(degrees.x);
  const dvec2 y = cos_sin(degrees.y);
  const dvec2 z = cos_sin(degrees.z);
  return dmat3(z.x, z.y, 0, -z.y, z.x, 0, 0, 0, 1) * dmat3(y.x, 0, -y.y, 0, 1, 0, y.y, 0, y.x) *
         dmat3(1, 0, 0, 0, x.x, x.y, 0, -x.y, x.x);
}

dmat4 transform_matrix(const dvec3& position, const dvec3& rotation_degrees, const dvec3& scale) {
  const dmat3 turn = rotation_matrix(rotation_degrees);
  return {dvec4(turn[0] * scale.x, 0), dvec4(turn[1] * scale.y, 0), dvec4(turn[2] * scale.z, 0),
          dvec4(position, 1)};
}

dmat3 normal_matrix(const dmat3& matrix) {
  const dmat3 cofactors(glm::cross(matrix[1], matrix[2]), glm::cross(matrix[2], matrix[0]),
                        glm::cross(matrix[0], matrix[1]));
  const double largest = std::max(largest_scale(cofactors), 1e-300);
  return cofactors / (glm::determinant(matrix) < 0 ? -largest : largest);
}

double largest_scale(const dmat3& matrix) {
  return std::max({glm::length(matrix[0]), glm::length(matrix[1]), glm::length(matrix[2])});
}

bool has_right_angles(const dmat3& matrix) {
  for (int i = 0; i < 3; ++i) {
    const dvec3 &a = matrix[i], &b = matrix[(i + 1) % 3];
    if (std::abs(glm::dot(a, b)) >= 0.01 * glm::length(a) * glm::length(b)) return false;
  }
  return true;
}

const char* fault_of_placement(const dmat4& matrix, bool is_camera) {
  if (glm::distance(glm::transpose(matrix)[3], dvec4(0, 0, 0, 1)) > 1e-4)
    return "the last row must be 0, 0, 0, 1; write the matrix by rows, with the position in the last column";
  if (is_camera && !(has_right_angles(matrix) && glm::determinant(dmat3(matrix)) > 0))
    return "the first three columns must point right, up and backwards, at right angles and not mirrored";
  return nullptr;
}

dmat4 from_origin(dmat4 matrix, const dvec3& origin) {
  matrix[3] = matrix * dvec4(origin, 1);
  return matrix;
}

dvec3 direction_of(const dvec2& azimuth_elevation) {
  const dvec2 azimuth = cos_sin(azimuth_elevation.x);
  const dvec2 elevation = cos_sin(azimuth_elevation.y);
  return {azimuth.y * elevation.x, elevation.y, azimuth.x * elevation.x};
}

}  // namespace texrender
