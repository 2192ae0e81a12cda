#include "reference/tracer.hpp"

#include <algorithm>
#include <cmath>

namespace texrender::reference {
namespace {

/// The cosine below which a light grazes. It also bounds how far along a surface a soft edge is stretched.
constexpr double grazing_cosine = 0.15;
/// Light so faint that it does not matter whether it arrives.
constexpr double negligible_light = 0.002;

void decode(dvec3& color) {
  for (int c = 0; c < 3; ++c)
    color[c] = color[c] <= 0.04045 ? color[c] / 12.92 : std::pow((color[c] + 0.055) / 1.055, 2.4);
}

void decode(std::vector<Object>& objects) {
  for (Object& object : objects) {
    if (object.body) decode(object.body->material.color);
    decode(object.children);
  }
}

Scene with_linear_colors(Scene scene) {
  decode(scene.background);
  for (Lamp& lamp : scene.lamps) decode(lamp.color);
  decode(scene.objects);
  return scene;
}

/// Rings of points in the unit disc, from the rim inwards. No two rings line up, so that few lines miss them all.
std::vector<dvec2> disc_points(int rings, int on_rim) {
  std::vector<dvec2> points;
  for (int ring = rings; ring > 0; --ring) {
    const int count = on_rim * ring / rings;
    for (int i = 0; i < count; ++i) {
      const double angle = glm::radians(360.0 * i / count) + ring;
      points.push_back(dvec2(std::cos(angle), std::sin(angle)) * (1.0 * ring / rings));
    }
  }
  return points;
}

const std::vector<dvec2>& probes_for(Search search) {
  static const std::vector<dvec2> few = disc_points(1, 6);
  static const std::vector<dvec2> many = disc_points(6, 42);
  return search == Search::Quick ? few : many;
}

double degrees_off_axis(const Lamp& spot, dvec3 to_lamp) {
  const double cosine = glm::dot(to_lamp, glm::normalize(spot.position - spot.target));
  return glm::degrees(std::acos(std::clamp(cosine, -1.0, 1.0)));
}

}  // namespace

Ray ray_to(const Lamp& lamp, dvec3 point) {
  if (lamp.type == LampType::Directional) return {point, glm::normalize(lamp.from)};
  const double distance = glm::distance(point, lamp.position);
  return {point, (lamp.position - point) / distance, distance};
}

Tracer::Tracer(const Scene& scene) : scene_(with_linear_colors(scene)), world_(scene_), lens_(scene_) {}

const std::vector<Crossing>& Tracer::layers(const Ray& ray) {
  world_.cross(ray, layers_);
  std::erase_if(layers_, [&](const Crossing& crossing) {
    return !crossing.material->double_sided && glm::dot(crossing.normal, ray.direction) > 0;
  });
  std::ranges::sort(layers_, {}, &Crossing::distance);
  const auto opaque = std::ranges::find(layers_, 1.0, &Crossing::alpha);
  if (opaque != layers_.end()) layers_.erase(opaque + 1, layers_.end());
  return layers_;
}

Sight Tracer::look(const Ray& ray, Search search) {
  Sight sight;
  double uncovered = 1;
  for (const Crossing& layer : layers(ray)) {
    const Material& material = *layer.material;
    sight.has_cutout |= material.cutout_cells > 0;
    if (layer.is_hole) continue;
    sight.has_surface = true;
    sight.has_translucency |= material.opacity < 1;

    dvec3 light(material.unlit ? 1 : scene_.ambient);
    if (!material.unlit) {
      const Receiver receiver{ray.at(layer.distance), glm::faceforward(layer.normal, ray.direction, layer.normal),
                              layer};
      for (const Lamp& lamp : scene_.lamps) light += light_from(lamp, receiver, search, sight);
    }
    sight.color += uncovered * material.opacity * material.color * light;
    uncovered *= 1 - material.opacity;
  }
  sight.color += uncovered * scene_.background;
  return sight;
}

dvec3 Tracer::light_from(const Lamp& lamp, const Receiver& receiver, Search search, Sight& sight) {
  const Ray ray = ray_to(lamp, receiver.point);
  const double cosine = glm::dot(receiver.normal, ray.direction);
  const double strength =
      lamp.intensity * std::max(cosine, 0.0) / (lamp.inverse_square ? ray.length * ray.length : 1);
  if (strength < negligible_light) return dvec3(0);
  if (lamp.type == LampType::Spot) {
    const double angle = degrees_off_axis(lamp, ray.direction);
    if (angle > lamp.angle) return dvec3(0);
    if (angle > lamp.angle * (1 - lamp.softness)) sight.is_certain = false;
  }
  if (!lamp.shadows) return strength * lamp.color;

  const Transmission arriving = transmission(ray, receiver);
  sight.has_shadow |= arriving.share < 1;
  sight.has_partial_shadow |= arriving.share > 0 && arriving.share < 1;
  sight.has_cutout |= arriving.met_cutout;
  sight.is_certain =
      sight.is_certain && cosine > grazing_cosine && !is_near_shadow_edge(lamp, receiver, arriving.share, search);
  return arriving.share * strength * lamp.color;
}

Tracer::Transmission Tracer::transmission(const Ray& ray, const Receiver& receiver) {
  const auto goes_out = [&](const Crossing& crossing) { return glm::dot(crossing.normal, ray.direction) > 0; };
  Transmission result;
  world_.cross(ray, blockers_);
  for (const Crossing& blocker : blockers_) {
    // A line goes into a convex body once and out once, so this tells the receiver itself with no need of a bias.
    if (blocker.surface == receiver.crossing.surface && goes_out(blocker) == goes_out(receiver.crossing)) continue;
    result.share *= 1 - blocker.alpha();
    result.met_cutout |= blocker.material->cutout_cells > 0;
  }
  return result;
}

bool Tracer::is_near_shadow_edge(const Lamp& lamp, const Receiver& receiver, double share, Search search) {
  const dvec3 to_lamp = ray_to(lamp, receiver.point).direction;
  const double reach = soft_edge_reach * lens_.diagonal_at(receiver.crossing.distance);
  const dvec3 across =
      glm::normalize(glm::cross(to_lamp, std::abs(to_lamp.x) < 0.7 ? dvec3(1, 0, 0) : dvec3(0, 1, 0)));
  const dvec3 up = glm::cross(to_lamp, across);
  return std::ranges::any_of(probes_for(search), [&](dvec2 probe) {
    const dvec3 aside = reach * (probe.x * across + probe.y * up);
    const dvec3 in_plane = aside - to_lamp * glm::dot(aside, receiver.normal) / glm::dot(to_lamp, receiver.normal);
    return std::abs(transmission(ray_to(lamp, receiver.point + in_plane), receiver).share - share) > 1e-9;
  });
}

}  // namespace texrender::reference
