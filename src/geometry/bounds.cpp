#include "geometry/bounds.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vector_relational.hpp>

#include "scene/origin.hpp"

namespace texrender {

double Bounds::radius() const {
  return empty() ? 0 : glm::length(high - low) / 2;
}

std::array<dvec3, 8> Bounds::corners() const {
  std::array<dvec3, 8> points{};
  for (int i = 0; i < 8; ++i) {
    points[i] = {(i & 1) != 0 ? high.x : low.x, (i & 2) != 0 ? high.y : low.y, (i & 4) != 0 ? high.z : low.z};
  }
  return points;
}

Bounds Bounds::transformed(const dmat4& matrix) const {
  Bounds result;
  if (empty()) return result;
  for (const dvec3& corner : corners()) result.add(dvec3(matrix * dvec4(corner, 1)));
  return result;
}

dvec3 Bounds::local_origin() const {
  OriginFinder finder;
  finder.add(low);
  finder.add(high);
  return finder.origin();
}

bool Bounds::meets(const Bounds& other) const {
  return glm::all(glm::lessThanEqual(glm::max(low, other.low), glm::min(high, other.high)));
}

double Bounds::distance_to(const dvec3& point) const {
  return glm::distance(point, glm::clamp(point, low, high));
}

void Bounds::add(const dvec3& point) {
  add(Bounds{point, point});
}

void Bounds::add(const Bounds& other) {
  low = glm::min(low, other.low);
  high = glm::max(high, other.high);
}

}  // namespace texrender
