#include "scene/transform.hpp"

#include <cmath>

namespace texrender {
namespace {

dvec2 cos_sin(double degrees) {
  const double reduced = std::fmod(degrees, 360);
  const dvec2 result(std::cos(reduced * pi / 180), std::sin(reduced * pi / 180));
  return std::fmod(reduced, 90) == 0 ? dvec2(std::round(result.x), std::round(result.y)) : result;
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

dvec3 direction_of(const dvec2& azimuth_elevation) {
  const dvec2 azimuth = cos_sin(azimuth_elevation.x);
  const dvec2 elevation = cos_sin(azimuth_elevation.y);
  return {azimuth.y * elevation.x, elevation.y, azimuth.x * elevation.x};
}

}  // namespace texrender
