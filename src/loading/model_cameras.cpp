#include "loading/model_cameras.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "format/json.hpp"

namespace texrender {
namespace {

const ModelCamera& find_camera(const std::vector<ModelCamera>& cameras, const std::string& wanted) {
  for (const auto name : {&ModelCamera::node_name, &ModelCamera::name}) {
    if (const auto found = std::ranges::find(cameras, wanted, name); found != cameras.end()) return *found;
  }
  std::vector<std::string> choices;
  for (const ModelCamera& camera : cameras) {
    const std::string index = std::to_string(choices.size());
    if (index == wanted) return camera;
    choices.push_back(camera.label().empty() ? index : index + " " + excerpt(camera.label()));
  }
  throw input_error("camera.name: no camera {}; the scene's models have {}", excerpt(wanted),
                    choices.empty() ? "none" : join(choices, ", "));
}

}  // namespace

Camera with_pose(Camera camera, const dmat4& world_from_camera, const Bounds& objects) {
  const dvec3 position(world_from_camera[3]);
  const dvec3 forward = -glm::normalize(dvec3(world_from_camera[2]));
  const double reach = objects.empty() || objects.radius() == 0 ? 1 : objects.radius();
  camera.position = position;
  camera.target =
      position +
      forward * std::max(objects.empty() ? 0 : glm::dot(objects.center() - position, forward), reach / 4);
  camera.up = world_from_camera[1];
  return camera;
}

Camera with_named_camera(Camera camera, const std::vector<ModelCamera>& cameras, const Bounds& objects) {
  const ModelCamera& named = find_camera(cameras, camera.name);
  const dmat4 matrix = named.model_from_camera.value_or(dmat4(0));
  if (!(glm::length(glm::cross(dvec3(matrix[1]), dvec3(matrix[2]))) > 0))
    throw input_error("camera.name: no node that is shown carries the camera {}, so it has no place",
                      excerpt(camera.name));
  if (!(named.extent > 0 && named.extent < (named.is_orthographic ? 1e30 : 180)))
    throw input_error("camera.name: the camera {} has an impossible yfov or ymag", excerpt(camera.name));

  camera = with_pose(camera, matrix, objects);
  if (!std::holds_alternative<Lens>(camera.projection)) return camera;
  camera.clip = named.clip;
  if (camera.intrinsics) return camera;
  camera.projection = named.is_orthographic ? Lens::Orthographic : Lens::Perspective;
  (named.is_orthographic ? camera.height : camera.fov) = named.extent;
  return camera;
}

}  // namespace texrender
