#include "model/smoothing.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <numeric>

#include "base/parallel.hpp"

namespace texrender::models {
namespace {

/// A triangle as one of its corners sees it.
struct Wedge {
  dvec3 normal;   ///< Zero if it has no area.
  double weight;  ///< Its area, so that a large flat face stays flat beside a fillet, times the corner's angle.
};

/// atan2 for a positive sine, to 0.0001 (Abramowitz and Stegun, 4.4.45, for the arc cosine).
double angle_of(double sine, double cosine) {
  const double x = std::abs(cosine) / std::sqrt(sine * sine + cosine * cosine);
  const double acute =
      std::sqrt(std::max(1 - x, 1e-20)) * (1.5707288 + x * (-0.2121144 + x * (0.074261 - 0.0187293 * x)));
  return cosine < 0 ? pi - acute : acute;
}

Wedge wedge_at(const std::vector<vec3>& locations, std::span<const std::uint32_t> points, std::uint32_t corner) {
  const std::uint32_t place = corner % 3;
  const dvec3 tip = locations[points[corner]];
  const dvec3 next = dvec3(locations[points[place == 2 ? corner - 2 : corner + 1]]) - tip;
  const dvec3 previous = dvec3(locations[points[place == 0 ? corner + 2 : corner - 1]]) - tip;
  const dvec3 normal = glm::cross(next, previous);
  const double area = glm::length(normal);
  return area > 0 ? Wedge{normal * (1 / area), area * angle_of(area, glm::dot(next, previous))}
                  : Wedge{dvec3(0), 0};
}

vec3 smoothed(const Wedge& own, const std::vector<Wedge>& fan, double least_cosine) {
  // A sample stands for a very large fan, which keeps the time linear.
  const std::size_t step = fan.size() / 128 + 1;
  dvec3 sum(0);
  for (std::size_t i = 0; i < fan.size(); i += step) {
    if (own.weight == 0 || glm::dot(own.normal, fan[i].normal) >= least_cosine)
      sum += fan[i].normal * fan[i].weight;
  }
  if (glm::length(sum) > 0) return vec3(glm::normalize(sum)) + 0.0F;
  return own.weight > 0 ? vec3(own.normal) : vec3(0, 0, 1);
}

}  // namespace

SmoothNormals::SmoothNormals(const std::vector<vec3>& locations, std::span<const std::uint32_t> points,
                             double crease_degrees)
    : by_point_(locations.size()),
      is_creased_(locations.size()),
      by_corner_(std::make_unique_for_overwrite<vec3[]>(points.size())) {
  // The corners, grouped by the point that they are at.
  Indices starts(locations.size() + 1);
  for (const std::uint32_t point : points) ++starts[point];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const auto corners = std::make_unique_for_overwrite<std::uint32_t[]>(points.size());
  for (std::size_t corner = points.size(); corner-- > 0;) corners[--starts[points[corner]]] = corner;

  // A little over, so that rounding does not decide for faces that meet at just that angle.
  const double crease = (crease_degrees + 0.5) * pi / 180;
  const double least_cosine = std::cos(crease);
  const double half_cosine = std::cos(crease / 2);
  parallel_ranges(static_cast<int>(locations.size()), 8192, [&](int begin, int end) {
    std::vector<Wedge> fan;
    for (int point = begin; point < end; ++point) {
      fan.clear();
      for (std::uint32_t i = starts[point]; i < starts[point + 1]; ++i)
        fan.push_back(wedge_at(locations, points, corners[i]));
      by_point_[point] = smoothed({}, fan, least_cosine);
      const dvec3 mean = by_point_[point];
      // Faces within half the angle of their mean are within all of it of each other.
      if (std::ranges::all_of(fan, [&](const Wedge& each) {
            return each.weight == 0 || glm::dot(each.normal, mean) >= half_cosine;
          }))
        continue;
      is_creased_[point] = 1;
      for (std::size_t i = 0; i < fan.size(); ++i)
        by_corner_[corners[starts[point] + i]] = smoothed(fan[i], fan, least_cosine);
    }
  });
}

}  // namespace texrender::models
