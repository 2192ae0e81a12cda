#include "trace/lights.hpp"

#include <algorithm>

#include "trace/formulas.hpp"
#include "trace/traced_scene.hpp"

namespace texrender {
namespace {

/// Past this many, further objects shine only on the rays that meet them by chance.
constexpr std::size_t most_emitters = 4'000'000;

bool is_unlit(const TracedObject& object) {
  return std::holds_alternative<UnlitSurface>(object.instance->material->surface);
}

bool may_glow(const TracedObject& object) {
  const Material& material = *object.instance->material;
  return object.instance->is_triangles() &&
         (is_unlit(object) || (!is_constant(material.emissive, 0) && material.emissive_intensity > 0));
}

/// The luminance of each triangle, from its textures filtered over all of it. Adds the triangles' powers.
void measure(const TracedObject& object, MaterialEvaluator& materials, std::vector<float>& glows,
             std::vector<float>& powers) {
  constexpr std::size_t batch = 16384;
  const std::size_t count = object.mesh->indices.size() / 3;
  std::vector<MaterialRequest> requests(std::min(count, batch));
  for (std::size_t first = 0; first < count; first += batch) {
    std::vector<SurfacePoint> points;
    std::vector<MaterialRequest*> waiting;
    for (std::size_t i = 0; i < std::min(batch, count - first); ++i) {
      const SurfacePoint& point = points.emplace_back(object, first + i, vec2(1.0F / 3));
      if (object.layout->varying.empty()) continue;
      const Basis across = Basis::around(point.facet);
      point.describe({across.x, across.y, 6 * std::sqrt(point.area())}, requests[i]);
      waiting.push_back(&requests[i]);
    }
    materials.evaluate(waiting);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const MaterialValues values = points[i].values(requests[i]);
      const float glow = luminance(values.emissive + (is_unlit(object) ? values.color : vec3(0))) * values.alpha;
      glows.push_back(std::clamp(glow, 0.0F, 1e30F));
      powers.push_back(glows.back() * points[i].area());
    }
  }
}

}  // namespace

Lamp::Lamp(const Light& light, const vec3& color, const RenderSpace& space)
    : casts_shadows(light.shadows || !light.names_shadows),
      packed_(pack_lamp(light, color, space)),
      is_directional_(light.kind == LightKind::Directional),
      size_(static_cast<float>(is_directional_ ? std::sin(light.angular_diameter * pi / 360)
                                               : light.radius / space.unit)) {}

SeenLamp Lamp::seen_from(const vec3& point) const {
  SeenLamp seen{packed_.place, packed_.color};
  float sine = size_;
  if (!is_directional_) {
    const vec3 offset = vec3(packed_.place) - point;
    const float distance2 = std::max(glm::dot(offset, offset), 1e-20F);
    const float distance = std::sqrt(distance2);
    seen.towards = offset / distance;
    seen.light *= glsl::lamp_strength(packed_.cone, packed_.color.w, packed_.place.w, seen.towards, distance2);
    seen.distance = std::max(distance - size_, 0.0F);
    sine = std::min(size_ / distance, 1.0F);
  }
  seen.cone_height = sine * sine / (1 + std::sqrt(1 - sine * sine));
  return seen;
}

Emitters::Emitters(std::span<TracedObject> objects, MaterialEvaluator& materials) {
  if (std::ranges::all_of(objects, is_unlit)) return;
  std::vector<float> powers;
  for (TracedObject& object : objects) {
    if (!may_glow(object) || glows_.size() + object.mesh->indices.size() / 3 > most_emitters) continue;
    object.first_emitter = static_cast<int>(glows_.size());
    objects_.push_back(&object);
    measure(object, materials, glows_, powers);
  }
  by_power_ = Distribution(powers);
}

Emitters::Sample Emitters::sample(const vec3& from, vec2 u) const {
  const int index = static_cast<int>(by_power_.pick(u.x));
  const TracedObject& object =
      **std::prev(std::ranges::upper_bound(objects_, index, {}, &TracedObject::first_emitter));
  const float root = std::sqrt(u.x);
  const SurfacePoint point(object, index - object.first_emitter, vec2(u.y, 1 - u.y) * root, from);
  const float distance = glm::distance(point.position, from);
  return {point, point.hit.is_front || object.has_two_fronts ? pdf(point, distance) : 0, glows_[index]};
}

float Emitters::pdf(const SurfacePoint& point) const {
  return point.object->first_emitter >= 0 && !empty() ? pdf(point, point.hit.distance) : 0;
}

float Emitters::pdf(const SurfacePoint& point, float distance) const {
  const auto per_area =
      static_cast<float>(glows_[point.object->first_emitter + point.hit.triangle] / by_power_.total());
  return per_area * distance * distance / std::max(-glm::dot(point.facet, point.incoming), 1e-12F);
}

}  // namespace texrender
