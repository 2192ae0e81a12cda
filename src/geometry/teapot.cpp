#include "geometry/teapot.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "geometry/bounds.hpp"
#include "geometry/patch.hpp"

namespace texrender {
namespace {

/// Cubic Bezier segments that share their end points; segment i spans the parameters i to i + 1.
struct Spline {
  std::vector<dvec2> points;

  int segment_count() const { return static_cast<int>(points.size() / 3); }

  dvec2 at(int segment, double t) const {
    const dvec2* p = &points[3 * static_cast<std::size_t>(segment)];
    const double s = 1 - t;
    return s * s * s * p[0] + 3 * s * s * t * p[1] + 3 * s * t * t * p[2] + t * t * t * p[3];
  }

  dvec2 at(double parameter) const {
    const int segment = std::clamp(static_cast<int>(parameter), 0, segment_count() - 1);
    return at(segment, parameter - segment);
  }
};

/// A profile turned about an axis, which may bend in the XY plane.
struct Turning {
  Spline axis;
  Spline profile;  ///< The radius, and the parameter on the axis.
  double depth;    ///< The radius along Z, as a part of that in the plane.
  int patches_around;

  dvec3 at(int segment, double turn, double t) const {
    const dvec2 section = profile.at(segment, t);
    const dvec2 ahead = glm::normalize(axis.at(section.y + 1e-4) - axis.at(section.y - 1e-4));
    const dvec3 radial = direction_of({360 * turn, 0});
    const dvec2 around = dvec2(radial.x, radial.z) * section.x;
    return {axis.at(section.y) + dvec2(ahead.y, -ahead.x) * around.x, depth * around.y};
  }
};

// clang-format off
const std::vector<Turning> parts{
    // Base, foot, belly, shoulder, rim, lid, neck and knob.
    {{{{0, 0}, {0, 1.0 / 3}, {0, 2.0 / 3}, {0, 1}}},
     {{{0, 0},
       {0.2, 0},       {0.35, 0},     {0.48, 0},
       {0.56, 0},      {0.57, 0.06},  {0.53, 0.08},
       {0.78, 0.15},   {0.93, 0.35},  {0.93, 0.59},
       {0.93, 0.85},   {0.75, 1.06},  {0.5, 1.13},
       {0.55, 1.2},    {0.46, 1.23},  {0.44, 1.16},
       {0.41, 1.27},   {0.21, 1.31},  {0.075, 1.325},
       {0.035, 1.33},  {0.04, 1.37},  {0.085, 1.4},
       {0.17, 1.457},  {0.11, 1.55},  {0, 1.55}}},
     1, 4},
    // The spout, its lip and its throat.
    {{{{0.62, 0.5},
       {1.02, 0.43},   {1.16, 0.58},  {1.22, 0.79},
       {1.266, 0.951}, {1.31, 1.08},  {1.48, 1.16}}},
     {{{0.27, 0},
       {0.24, 0.33},   {0.15, 0.67},  {0.122, 1},
       {0.094, 1.33},  {0.07, 1.7},   {0.082, 1.97},
       {0.085, 2.03},  {0.06, 2.03},  {0.058, 1.97},
       {0.053, 1.8},   {0.06, 1.6},   {0, 1.6}}},
     0.95, 2},
    // The handle, from its lower end.
    {{{{-0.68, 0.3},
       {-1.08, 0.3},   {-1.47, 0.53}, {-1.47, 0.83},
       {-1.47, 1.13},  {-1.06, 1.16}, {-0.66, 0.9}}},
     {{{0.085, 0},
       {0.05, 0.33},   {0.055, 0.67}, {0.06, 1},
       {0.065, 1.33},  {0.06, 1.67},  {0.095, 2}}},
     1.45, 2},
};
// clang-format on

}  // namespace

int teapot_patch_count() {
  int count = 0;
  for (const Turning& part : parts) count += part.profile.segment_count() * part.patches_around;
  return count;
}

Mesh teapot_mesh(ivec2 segments) {
  Mesh mesh;
  for (const Turning& part : parts) {
    for (int segment = 0; segment < part.profile.segment_count(); ++segment) {
      for (int patch = 0; patch < part.patches_around; ++patch) {
        add_patch(mesh, segments, [&](dvec2 uv) {
          const double turn = (patch + uv.x) / part.patches_around;
          constexpr double step = 1e-4;
          const double inside = std::clamp(uv.y, 2 * step, 1 - 2 * step);  // A pole has no tangent of its own.
          const dvec3 along_u = part.at(segment, turn + step, inside) - part.at(segment, turn - step, inside);
          const dvec3 along_v = part.at(segment, turn, inside + step) - part.at(segment, turn, inside - step);
          return PatchVertex{part.at(segment, turn, uv.y), glm::normalize(glm::cross(along_u, along_v)),
                             glm::normalize(along_u), uv};
        });
      }
    }
  }
  Bounds bounds;
  for (const vec3& position : mesh.positions) bounds.add(position);
  // Only the height is centred, so that the teapot turns about its own axis; spout and handle balance.
  for (vec3& position : mesh.positions) position.y -= static_cast<float>(bounds.center().y);
  return mesh;
}

}  // namespace texrender
