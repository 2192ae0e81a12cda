#include "plan/contacts.hpp"

#include <algorithm>
#include <glm/common.hpp>
#include <numeric>

namespace texrender {
namespace {

/// Boxes are grown by this part of their size.
constexpr double rounding = 1e-6;

/// Only where it would show. A scan of millions of triangles is not drawn twice on the chance.
bool may_overlap_itself(const Instance& instance) {
  constexpr std::size_t most_triangles = 100'000;
  const Mesh& mesh = *instance.geometry->mesh;
  return !instance.is_built_in && instance.is_triangles() && (!mesh.uvs.empty() || !mesh.colors.empty()) &&
         instance.geometry->triangle_count() <= most_triangles;
}

/// Tiles that meet along an edge do not.
bool share_an_area(const Bounds& a, const Bounds& b) {
  if (!a.meets(b)) return false;
  const dvec3 common = glm::min(a.high, b.high) - glm::max(a.low, b.low);
  const double margins =
      std::min(1.01 * rounding * (a.radius() + b.radius()), 1e-3 * std::min(a.radius(), b.radius()));
  return (common.x > margins ? 1 : 0) + (common.y > margins ? 1 : 0) + (common.z > margins ? 1 : 0) >= 2;
}

}  // namespace

void for_each_contact(std::span<const Instance* const> instances,
                      const std::function<void(std::size_t, std::size_t)>& work) {
  std::vector<Bounds> boxes;
  Bounds centers;
  for (const Instance* instance : instances) {
    if (may_overlap_itself(*instance)) work(boxes.size(), boxes.size());
    const Bounds& box = instance->world_bounds;
    centers.add(boxes.emplace_back(box.grown(rounding * box.radius())).center());
  }
  // Sweep and prune, along the axis that spreads them most.
  const dvec3 spread = centers.high - centers.low;
  const int axis = spread.x >= std::max(spread.y, spread.z) ? 0 : spread.y >= spread.z ? 1 : 2;
  std::vector<std::size_t> order(boxes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return boxes[a].low[axis] < boxes[b].low[axis]; });
  constexpr std::size_t most_open = 1024;
  std::vector<std::size_t> open;
  for (const std::size_t next : order) {
    const Bounds& box = boxes[next];
    std::erase_if(open, [&](std::size_t other) { return boxes[other].high[axis] < box.low[axis]; });
    for (const std::size_t other : open) {
      if (share_an_area(box, boxes[other])) work(std::min(next, other), std::max(next, other));
    }
    if (open.size() == most_open) {
      work(open.back(), open.back());  // This box is tested no further, so assume that it touches something.
      open.pop_back();
    }
    open.push_back(next);
  }
}

}  // namespace texrender
