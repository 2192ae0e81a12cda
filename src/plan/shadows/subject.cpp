#include "plan/shadows/subject.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "base/ranges.hpp"

namespace texrender {

std::vector<const Instance*> subject_among(std::vector<const Instance*> instances,
                                           const std::vector<ViewFrustum>& cameras) {
  const auto distance = [](const ViewFrustum& camera, const Instance* instance) {
    return glm::distance(camera.position, instance->world_bounds.center());
  };
  std::erase_if(instances, [&](const Instance* instance) {
    const double radius = instance->world_bounds.radius();
    return std::ranges::any_of(cameras, [&](const ViewFrustum& camera) {
      const bool surrounds = !camera.is_orthographic() && distance(camera, instance) < radius;
      return surrounds || 2 * radius > widest_subject * camera.diagonal_at(distance(camera, instance));
    });
  });
  if (instances.empty()) return instances;

  const ViewFrustum& camera = cameras.front();
  double nearest = HUGE_VAL;
  for (const Instance* instance : instances) nearest = std::min(nearest, distance(camera, instance));
  Bounds front;
  for (const Instance* instance : instances) {
    if (distance(camera, instance) <= nearest * (1 + 1e-6)) front.add(instance->world_bounds);
  }
  const double reach = widest_subject * camera.diagonal_at(nearest);
  std::erase_if(instances,
                [&](const Instance* each) { return front.distance_to(each->world_bounds.center()) > reach; });
  return instances;
}

std::vector<std::vector<const Instance*>> ground_patch_groups(const PlacedCamera& camera) {
  auto all = vector_of(camera.stage.instances, [](const Instance& instance) { return &instance; });
  Bounds subject;
  for (const Instance* instance : subject_among(all, camera.fit.viewers)) subject.add(instance->world_bounds);
  if (subject.empty()) return {all};
  const auto far = std::stable_partition(all.begin(), all.end(), [&](const Instance* instance) {
    return instance->world_bounds.distance_to(subject.center()) <= 3 * subject.radius();
  });
  if (far == all.end()) return {all};
  return {{all.begin(), far}, {far, all.end()}};
}

}  // namespace texrender
