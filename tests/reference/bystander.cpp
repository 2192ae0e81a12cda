#include "reference/bystander.hpp"

#include <algorithm>

#include "reference/edges.hpp"
#include "reference/props.hpp"
#include "reference/tracer.hpp"

namespace texrender::reference {
namespace {

/// The gap to keep from a ray, as a part of the view's diagonal.
constexpr double clearance = 8 * soft_edge_reach;

struct Ball {
  dvec3 center;
  double radius;

  double nearest_along(const Ray& ray) const {
    return std::clamp(glm::dot(center - ray.origin, ray.direction), 0.0, ray.length);
  }
  double gap_to(const Ray& ray) const { return glm::distance(center, ray.at(nearest_along(ray))) - radius; }
};

bool is_clear_of(const Ball& ball, Ray view, const Scene& scene, Tracer& tracer) {
  for (const Crossing& layer : tracer.layers(view)) {
    if (layer.alpha() == 1) view.length = layer.distance;
    const double least_gap = clearance * tracer.lens().diagonal_at(layer.distance);
    for (const Lamp& lamp : scene.lamps) {
      if (lamp.shadows && ball.gap_to(ray_to(lamp, view.at(layer.distance))) < least_gap) return false;
    }
  }
  return ball.gap_to(view) > clearance * tracer.lens().diagonal_at(ball.nearest_along(view));
}

bool is_uninvolved(const Ball& ball, const Scene& scene, Tracer& tracer) {
  for (const dvec2 place : places_in_pixel()) {
    for (const ivec2 pixel : pixels_of(scene.size)) {
      if (!is_clear_of(ball, tracer.lens().ray(dvec2(pixel) + place), scene, tracer)) return false;
    }
  }
  return true;
}

}  // namespace

std::optional<Scene> with_bystander(Scene scene, Random& random) {
  Tracer tracer(scene);
  const double view_size = tracer.lens().diagonal_at(glm::distance(scene.camera.position, scene.camera.target));
  // Far places are more often free, so the range is chosen first, or few bystanders would be near.
  const double farthest = view_size * random.one_of({2, 30, 10000});
  for (int attempt = 0; attempt < 200; ++attempt) {
    const double distance = random.magnitude(0.5 * view_size, farthest);
    const dvec3 center = scene.camera.target + distance * random.direction(-30, 90);
    const double radius = distance * random.magnitude(0.005, 0.4);
    if (!is_uninvolved({center, 1.5 * radius}, scene, tracer)) continue;

    Object bystander = solid_within(random, radius);
    bystander.position = center;
    scene.objects.insert(scene.objects.begin() + random.whole(0, static_cast<int>(scene.objects.size())),
                         bystander);
    return scene;
  }
  return std::nullopt;
}

}  // namespace texrender::reference
