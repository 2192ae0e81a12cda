// Joins a path's vertices to the lights. Light samples and lobe samples are weighted against each other by the
// power heuristic.
#include <algorithm>

#include "trace/formulas.hpp"
#include "trace/path.hpp"

namespace texrender {
namespace {

/// The ray stops short of the target, and of any surface that coincides with it.
Ray ray_to(const SurfacePoint& target, const vec3& origin) {
  const vec3 offset = target.departure(target.facet) - origin;
  const float distance = std::max(glm::length(offset), 1e-20F);
  return {.origin = origin, .direction = offset / distance, .to = distance * (1 - 1e-4F)};
}

}  // namespace

LightPath::Connection LightPath::connection(const Vertex& vertex, const vec3& direction, const Scattered& scattered,
                                            const vec3& light) const {
  const bool passes =
      std::ranges::any_of(vertex.bsdf.parts(), [&](const Lobe& lobe) { return lobe.passes_through(direction); });
  return {.ray = {.origin = point_.departure(direction, passes), .direction = direction},
          .light = throughput_ * scattered.all * light,
          .matte_share = has_guide_ && !matte_share_
                             ? glm::min(scattered.matte / glm::max(scattered.all, 1e-30F), 1.0F)
                             : matte_share_,
          .width = cone_.width_at(point_.hit.distance),
          .is_clamped = rough_bounces_ > 0};
}

void LightPath::connect(const Connection& connection) {
  if (connection.light == vec3(0) || scene_.accelerator->is_blocked(connection.ray)) return;
  if (connection.emitter || connection.crosses_relief || scene_.accelerator->has_partial_shadows())
    return connections_.push_back(connection);
  deliver(connection);
}

void LightPath::deliver(const Connection& connection) {
  if (connection.is_for_ground) {
    ground_shade_ -= luminance(connection.light);
  } else {
    add(connection.light, connection.is_clamped, connection.matte_share);
    if (texels_ != nullptr && texels_->bends)
      found.gloss -= connection.light.g * (connection.ray.direction * 0.5F + 0.5F);
  }
}

void LightPath::connect_lamps(const Vertex& vertex) {
  if (vertex.lights.lamps.empty()) return;
  if (point_.object->layout->has_parallax) in_relief_ = {point_, cone_};
  const vec2 u = numbers(2);
  const auto share_of = [&](const Bsdf::Part& part, const vec3& direction) {
    if (part.is_mirror || (part.is_glass() && rough_bounces_ > 0)) return 0.0F;
    return part.passes_through(direction) ? glsl::lamp_through_glass(std::sqrt(part.alpha.y)) : 1;
  };
  vertex.lights.choose_lamps(
      point_.position, is_diffused_ ? 2 : 8, numbers(1).y,
      [&](const Lamp& lamp, const SeenLamp& seen, float weight) {
        const auto shine = [&](const vec3& direction, const Scattered& scattered) {
          if (scattered.all == vec3(0)) return;
          Connection beam =
              connection(vertex, direction, scattered, seen.light * (weight * 2 * pi_f / (2 - seen.cone_height)));
          beam.ray.to = seen.distance;
          beam.passes_any_glass = true;
          beam.crosses_relief = point_.object->layout->has_parallax;
          lamp.casts_shadows ? connect(beam) : deliver(beam);
        };
        const vec3 direction = seen.direction(u);
        const float lamp_pdf = 1 / (2 * pi_f * seen.cone_height);
        Scattered scattered{vertex.bsdf.highlight(direction)};
        for (Bsdf::Part part : vertex.bsdf.parts()) {
          // A lobe that is narrower than the lamp's disc finds the disc better by itself.
          const bool samples_too = !part.is_matte() && part.alpha.y * part.alpha.y < seen.cone_height;
          const LobeValue value = part.evaluate(direction);
          scattered.add(part, value.weight * (value.pdf * share_of(part, direction) *
                                              (samples_too ? power_heuristic(lamp_pdf, value.pdf) : 1)));
          part.is_smooth = false;
          const std::optional<LobeSample> own = samples_too ? part.sample(numbers(0), numbers(1).x) : std::nullopt;
          if (!own || glm::dot(own->direction - seen.towards, own->direction - seen.towards) > 2 * seen.cone_height)
            continue;
          shine(own->direction,
                {own->weight * (share_of(part, own->direction) * power_heuristic(own->pdf, lamp_pdf) * lamp_pdf)});
        }
        shine(direction, scattered);
      });
}

void LightPath::connect_sky(const Vertex& vertex, const EnvironmentLight& environment) {
  const auto parts = vertex.bsdf.parts();
  if (!environment.can_be_sampled() || std::ranges::all_of(parts, &Lobe::is_smooth)) return;
  const EnvironmentLight::Beam beam = environment.sample(numbers(3));
  Scattered light;
  for (const Bsdf::Part& part : parts) {
    const LobeValue value = part.is_smooth ? LobeValue() : part.evaluate(beam.direction);
    if (value.pdf == 0) continue;
    const Sky sky = sky_for(vertex, part, beam.direction);
    if (sky.environment != &environment || sky.factor == vec3(0) || (beam.is_sun && !sky.has_suns)) continue;
    const float weight = value.pdf * power_heuristic(beam.pdf, value.pdf * part.probability) / beam.pdf;
    light.add(part, value.weight * sky.factor *
                        (sky.is_sharp ? environment.sharp_radiance(beam.direction) : beam.radiance) *
                        (weight * (part.passes_through(beam.direction) ? 1 : vertex.occlusion)));
  }
  if (light.all == vec3(0)) return;
  Connection to_sky = connection(vertex, beam.direction, light);
  to_sky.passes_any_glass = beam.is_sun;
  &environment == &scene_.sky ? connect(to_sky) : deliver(to_sky);
}

void LightPath::connect_emitters(const Vertex& vertex) {
  const auto parts = vertex.bsdf.parts();
  if (scene_.emitters.empty() || std::ranges::all_of(parts, &Lobe::is_smooth)) return;
  const Emitters::Sample sample = scene_.emitters.sample(point_.position, numbers(4));
  if (!(sample.pdf > 0)) return;
  const vec3& direction = sample.point.incoming;
  Scattered scattered;
  for (const Bsdf::Part& part : parts) {
    const LobeValue value = part.is_smooth ? LobeValue() : part.evaluate(direction);
    if (value.pdf == 0 || sky_for(vertex, part, direction).environment != &scene_.sky) continue;
    const float weight = value.pdf * power_heuristic(sample.pdf, value.pdf * part.probability) / sample.pdf;
    scattered.add(part, value.weight * (weight * (part.passes_through(direction) ? 1 : vertex.occlusion)));
  }
  if (scattered.all == vec3(0)) return;
  Connection to_emitter = connection(vertex, direction, scattered);
  to_emitter.ray = ray_to(sample.point, to_emitter.ray.origin);
  to_emitter.emitter = sample.point;
  connect(to_emitter);
}

/// The ground is black, and as opaque as the part of its light that the objects take away. Each light has one ray.
void LightPath::connect_ground() {
  const TracedGround& ground = *scene_.ground;
  const TracedLights& lights = scene_.lights[1];
  const float distance = (ground.height - ray_.origin.y) / ray_.direction.y;
  vec3 point = ray_.origin + ray_.direction * distance;
  point.y = ground.height;
  if (!(glsl::brightest(glm::abs(point)) < 1e12F)) return;

  struct Share {
    Ray ray;
    float light;
    bool can_be_blocked = true;
  };
  thread_local std::vector<Share> shares;
  shares.clear();
  const vec2 u = sampler_.pair(3 + 5 * (1024 + vertices_));
  const float even_light = luminance(
      lights.ambient +
      (scene_.sky.can_be_sampled() ? vec3(0) : lights.environment * scene_.sky.sharp_radiance({0, 1, 0})));
  if (even_light > 0)
    shares.push_back({{point, Basis::around({0, 1, 0}).from_local(cosine_direction(u))}, even_light});
  if (const auto sky = static_cast<float>(lights.sky_over_floor.total()); sky > 0)
    shares.push_back({{point, scene_.sky.direction_among(lights.sky_over_floor, u)}, sky});
  lights.choose_lamps(point, 8, u.y, [&](const Lamp& lamp, const SeenLamp& seen, float weight) {
    shares.push_back({{point, seen.direction(u), 0, seen.distance},
                      luminance(seen.light) * weight * seen.towards.y,
                      lamp.casts_shadows});
  });
  if (!scene_.emitters.empty()) {
    const Emitters::Sample sample = scene_.emitters.sample(point, u);
    // An emitter that the camera sees casts a shadow itself, which its own glow must not fade.
    if (sample.pdf > 0 && (shares.empty() || !sample.point.object->instance->camera_visible))
      shares.push_back({ray_to(sample.point, point), sample.glow * sample.point.incoming.y / (pi_f * sample.pdf)});
  }

  float total = 0;
  for (const Share& share : shares) total += std::max(share.light, 0.0F);
  float opacity = ground.opacity;
  if (ground.vignette && ray_.kind != Ray::Scattered) opacity *= glsl::ground_vignette(picture_place_);
  for (const Share& share : shares) {
    if (!share.can_be_blocked || !(share.light > 0) || opacity == 0) continue;
    const float shade = opacity * share.light / total;
    ground_shade_ += shade;
    connect({.ray = share.ray,
             .light = vec3(shade),
             .width = cone_.width_at(distance),
             .passes_any_glass = true,
             .is_for_ground = true});
  }
}

/// For the occlusion pass. Relief is left out, since it hides no sky.
void LightPath::connect_open_sky() {
  has_ended_ = true;
  // All samples of a texel start from one opaque point, so they are taken at once.
  const int count = texels_ != nullptr ? std::exchange(samples_left_, 1) : 1;
  const auto weight = static_cast<float>(count);
  const bool bends = texels_ != nullptr && texels_->bends;
  found.covered += weight - 1;
  guide_ = {vec3(weight), vec3(bends ? weight : 0), weight * point_.normal, weight * point_.normal,
            weight * point_.hit.distance};
  const Basis basis = Basis::around(point_.normal);
  Connection open{.ray = {.to = texels_ != nullptr ? texels_->reach : HUGE_VALF},
                  .light = vec3(1),
                  .matte_share = vec3(1),
                  .width = cone_.width_at(point_.hit.distance),
                  .passes_any_glass = true};
  for (int i = 0; i < count; ++i) {
    if (i > 0) sampler_.go_to(sampler_.sample() + 1);
    open.ray.direction = basis.from_local(cosine_direction(numbers(0)));
    open.ray.origin = point_.departure(open.ray.direction);
    if (bends) found.gloss += open.ray.direction * 0.5F + 0.5F;
    connect(open);
  }
}

void LightPath::measure_thickness() {
  has_ended_ = true;
  guide_ = {.matte_albedo = vec3(1), .normal = point_.normal, .relief = point_.normal};
  vec3 direction = Basis::around(-point_.normal).from_local(cosine_direction(numbers(0)));
  if (glm::dot(direction, point_.facet) > 0) direction = glm::reflect(direction, point_.facet);
  const std::optional<Hit> far_side = scene_.accelerator->first_hit(
      {.origin = point_.departure(direction, true), .direction = direction, .to = texels_->reach});
  found.matte += far_side ? far_side->distance / texels_->reach : 1;
}

}  // namespace texrender
