#include "plan/sequence.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

namespace texrender {
namespace {

bool is_framed(const Camera& camera) {
  return std::holds_alternative<Lens>(camera.projection) &&
         (!camera.position || (camera.projection == Projection(Lens::Orthographic) && !camera.height));
}

bool has_level_to_find(const Scene& scene) {
  return scene.ground_shadow && !scene.ground_shadow->height;
}

double lowest_point(const Stage& stage, double lowest) {
  for (const Instance& instance : stage.instances) {
    if (instance.world_bounds.low.y >= lowest) continue;
    const dmat4 matrix = instance.world_from_mesh();
    const dvec4 to_height(matrix[0].y, matrix[1].y, matrix[2].y, matrix[3].y);
    for (const vec3& position : instance.geometry->mesh->positions)
      lowest = std::min(lowest, glm::dot(to_height, dvec4(position, 1)));
  }
  return lowest;
}

}  // namespace

bool SequenceFitter::is_needed(const Scene& scene) {
  const auto casts_shadows = [](const Light& light) { return light.shadows; };
  return !scene.objects.empty() && (is_framed(scene.camera) || has_level_to_find(scene) ||
                                    (scene.lights && std::ranges::any_of(*scene.lights, casts_shadows)));
}

void SequenceFitter::add(const Scene& scene, const Stage& stage) {
  Stage seen = stage;
  if (std::ranges::any_of(stage.instances, &Instance::camera_visible))
    std::erase_if(seen.instances, [](const Instance& instance) { return !instance.camera_visible; });
  if (is_framed(stage.camera)) framer_.add(scene, seen);
  if (has_level_to_find(scene)) lowest_ = lowest_point(seen, lowest_);
  moments_.push_back({stage.camera, scene.output, stage.bounds});
}

SequenceFit SequenceFitter::fit() const {
  SequenceFit fit{.framing = framer_.framing(), .ground_height = lowest_};
  for (const Moment& moment : moments_) {
    const ProjectiveCamera view = camera_view(moment.camera, moment.output, !moment.bounds.empty(), fit.framing);
    fit.viewers.push_back(camera_rig(moment.camera, moment.output, view).view_frustum());
  }
  const Moment& first = moments_.front();
  const dvec3 eye = fit.viewers.front().position;
  const dvec3 target = first.camera.target.value_or(first.camera.position ? dvec3(0) : fit.framing.target);
  const double reach = first.bounds.empty() ? 0 : glm::distance(eye, first.bounds.center()) + first.bounds.radius();
  if (reach > 0)
    fit.focus_distance = eye == target ? reach : std::clamp(glm::distance(eye, target), 1e-9 * reach, 16 * reach);
  return fit;
}

}  // namespace texrender
