#include "plan/probes.hpp"

#include <algorithm>
#include <queue>

namespace texrender {
namespace {

/// The finest faces that the camera can tell apart in the object.
double visible_size(std::span<const Instance> parts, const ViewFrustum& camera) {
  double size = 1;
  for (const Instance& part : parts) {
    const Bounds& bounds = part.world_bounds;
    const double pixel = camera.diagonal_at(bounds.distance_to(camera.position)) / camera.pixels;
    // A flat mirror magnifies as the camera does. A ball shows all directions within its outline.
    const bool is_curved = part.is_built_in && part.geometry->convexity < Convexity::Box;
    const double as_flat = camera.is_orthographic() ? HUGE_VAL : 8 * camera.pixels / camera.diagonal.y;
    size = std::max(size, is_curved ? std::min(as_flat, 4 * bounds.radius() / pixel) : as_flat);
  }
  return size;
}

}  // namespace

dvec3 probe_position(const Eye& probe, const Stage& stage) {
  const Instance& part = stage.parts_of(probe.object_id).front();
  const dvec3 middle(part.world_from_object * dvec4(part.object_bounds.center(), 1));
  return std::get<ProbeEnvironment>(probe.probe->kind).position.value_or(middle);
}

ProbeSizes kept_probe_sizes(const std::vector<Eye>& probes, const Stage& stage, const ViewFrustum& camera,
                            Warnings& warnings) {
  ProbeSizes sizes;
  std::priority_queue<std::pair<double, std::size_t>> by_spare_detail;
  double total = 0;
  double largest = 0;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const int size = std::get<ProbeEnvironment>(probes[i].probe->kind).size;
    sizes[{probes[i].probe, probes[i].object_id}] = size;
    by_spare_detail.emplace(size / visible_size(stage.parts_of(probes[i].object_id), camera), i);
    total += size * size;
    largest = std::max<double>(largest, size * size);
  }
  // In texels of one face, each of which takes about 400 bytes in all.
  const double ample = 2 * std::max(largest, 256.0 * 256);
  const double most = std::max(4 * largest, 16.0 * 256 * 256);
  while (total > ample && !by_spare_detail.empty()) {
    const auto [spare, index] = by_spare_detail.top();
    by_spare_detail.pop();
    if (spare < 2 && total <= most) break;
    int& size = sizes[{probes[index].probe, probes[index].object_id}];
    if (size < 2) continue;
    if (spare < 2)
      warnings.add(
          "there are too many probes to keep at their size, so some reflections are softer; use fewer, or give "
          "them a smaller \"size\"");
    total -= size * size;
    size /= 2;
    total += size * size;
    by_spare_detail.emplace(spare / 2, index);
  }
  return sizes;
}

}  // namespace texrender
