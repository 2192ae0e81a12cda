#include "plan/camera/silhouette.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace texrender {
namespace {

template <class Measure>
dvec2 range_of(const std::vector<dvec2>& points, const Measure& measure) {
  dvec2 range(HUGE_VAL, -HUGE_VAL);
  for (const dvec2& point : points) range = {std::min(range.x, measure(point)), std::max(range.y, measure(point))};
  return range;
}

}  // namespace

// Andrew's monotone chain.
void Silhouette::reduce() {
  std::ranges::sort(points, {}, [](const dvec2& point) { return std::pair(point.x, point.y); });
  std::vector<dvec2> hull;
  for (int half = 0; half < 2; ++half, std::ranges::reverse(points)) {
    const std::size_t first = hull.size();
    for (const dvec2& point : points) {
      for (; hull.size() >= first + 2; hull.pop_back()) {
        const dvec2 edge = hull.back() - hull[hull.size() - 2];
        if (edge.x * (point.y - hull.back().y) > edge.y * (point.x - hull.back().x)) break;
      }
      hull.push_back(point);
    }
  }
  points = std::move(hull);
}

double Silhouette::distance_to_fit(double low, double high) const {
  const auto along = [](double slope) { return [=](const dvec2& point) { return point.x + slope * point.y; }; };
  return (range_of(points, along(high)).y - range_of(points, along(low)).x) / (high - low);
}

double Silhouette::offset_to_center(double distance, double slope) const {
  dvec2 between = range_of(points, [&](const dvec2& point) { return point.x - slope * (distance - point.y); });
  for (int step = 0; step < 50; ++step) {
    const double offset = (between.x + between.y) / 2;
    const dvec2 seen =
        range_of(points, [&](const dvec2& point) { return (point.x - offset) / (distance - point.y); });
    (seen.x + seen.y > 2 * slope ? between.x : between.y) = offset;
  }
  return between.x;
}

dvec2 Silhouette::extent() const {
  return range_of(points, [](const dvec2& point) { return point.x; });
}

}  // namespace texrender
