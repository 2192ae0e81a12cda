#include "plan/subject.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

namespace texrender {

std::vector<const Instance*> subject_among(std::vector<const Instance*> instances,
                                           const std::vector<Viewer>& cameras) {
  const auto distance = [](const Viewer& camera, const Instance* instance) {
    return glm::distance(camera.position, instance->world_bounds.center());
  };
  std::erase_if(instances, [&](const Instance* instance) {
    const double radius = instance->world_bounds.radius();
    return std::ranges::any_of(cameras, [&](const Viewer& camera) {
      const bool surrounds = !camera.is_orthographic() && distance(camera, instance) < radius;
      return surrounds || 2 * radius > widest_subject * camera.diagonal_at(distance(camera, instance));
    });
  });
  if (instances.empty()) return instances;

  const Viewer& camera = cameras.front();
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

}  // namespace texrender
