#include "plan/shadows/occlusion.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "geometry/queries.hpp"

namespace texrender {
namespace {

bool is_blocked_in(const Stage& stage, const dvec3& start, const dvec4& end) {
  return std::ranges::any_of(stage.instances, [&](const Instance& each) {
    return each.is_triangles() && is_blocked(*each.geometry, each.world_from_mesh(), start, end);
  });
}

/// Whether there are walls in five directions out of six.
bool is_indoors(const Stage& stage, const dvec3& point) {
  constexpr int directions = 48;
  int open = 0;
  for (int i = 0; i < directions && open <= directions / 6; ++i) {
    const dvec3 direction = direction_of({i * 137.50776, std::asin((2.0 * i + 1) / directions - 1) * 180 / pi});
    if (!is_blocked_in(stage, point, dvec4(direction, 0))) ++open;
  }
  return open <= directions / 6;
}

bool is_plainly_solid(const Instance& instance) {
  return instance.geometry->convexity != Convexity::Unknown && is_plainly_opaque(*instance.material);
}

bool hides(const Instance& solid, const ViewFrustum& camera, const dvec3& point) {
  const dvec3 eye = camera.is_orthographic() ? point - camera.forward * camera.distance_to(point) : camera.position;
  return is_blocked(*solid.geometry, solid.world_from_mesh(), eye, dvec4(point, 1),
                    solid.material->double_sided ? Faces::Both : Faces::Front);
}

}  // namespace

bool is_walled_off(const Stage& stage, const std::vector<ViewFrustum>& cameras, const dvec4& lamp) {
  const bool lamp_is_indoors = lamp.w != 0 && is_indoors(stage, lamp);
  return std::ranges::any_of(cameras, [&](const ViewFrustum& camera) {
    const bool is_apart = lamp.w == 0 || is_blocked_in(stage, camera.position, lamp);
    return is_apart && (lamp_is_indoors || is_indoors(stage, camera.position));
  });
}

std::vector<const Instance*> apparent_instances(const Stage& stage, const std::vector<ViewFrustum>& cameras) {
  constexpr std::size_t most_solids = 12;
  std::vector<const Instance*> solids;
  for (const Instance& instance : stage.instances) {
    if (is_plainly_solid(instance)) solids.push_back(&instance);
  }
  std::ranges::stable_sort(solids, std::greater(),
                           [](const Instance* each) { return each->world_bounds.radius(); });
  solids.resize(std::min(solids.size(), most_solids));

  const auto shows = [&](const Instance& instance, const ViewFrustum& camera) {
    if (!instance.box().may_touch(camera.volume)) return false;
    std::vector<dvec3> points = Polyhedron(instance.box()).within(camera.volume).corners();
    dvec3 middle(0);
    for (const dvec3& point : points) middle += point / static_cast<double>(points.size());
    for (std::size_t i = 0, count = points.size(); i < count; ++i)
      points.push_back(middle + 0.25 * (points[i] - middle));
    return std::ranges::any_of(points, [&](const dvec3& point) {
      // Just inside, so that a box which stands on a floor is not taken to lie beneath it.
      const dvec3 inside = middle + 0.99 * (point - middle);
      return std::ranges::none_of(
          solids, [&](const Instance* solid) { return solid != &instance && hides(*solid, camera, inside); });
    });
  };
  std::vector<const Instance*> apparent;
  for (const Instance& instance : stage.instances) {
    if (std::ranges::any_of(cameras, [&](const ViewFrustum& camera) { return shows(instance, camera); }))
      apparent.push_back(&instance);
  }
  return apparent;
}

bool all_face_away(const Stage& stage, const std::vector<ViewFrustum>& cameras) {
  const auto shows = [](const Instance& instance, const ViewFrustum& camera) {
    if (!instance.is_triangles() || instance.material->double_sided) return true;
    const double winding = glm::determinant(dmat3(instance.world_from_mesh()));
    bool has_front = false;
    for_each_triangle(
        *instance.geometry, instance.world_from_mesh(), [&](const Bounds&) { return !has_front; },
        [&](const Triangle& t) {
          const dvec3 ray = camera.is_orthographic() ? camera.forward : t[0] - camera.position;
          has_front = has_front || glm::dot(glm::cross(t[1] - t[0], t[2] - t[0]), ray) * winding <= 0;
        });
    return has_front;
  };
  return !stage.instances.empty() && std::ranges::none_of(stage.instances, [&](const Instance& instance) {
    return std::ranges::any_of(cameras, [&](const ViewFrustum& camera) { return shows(instance, camera); });
  });
}

}  // namespace texrender
