#include "plan/lights.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

bool has_lit_surface(const Scene& scene, const Stage& stage) {
  const auto takes_light = [](const Instance& instance) { return is_lit(*instance.material); };
  return (scene.ground_shadow && !stage.instances.empty()) || std::ranges::any_of(stage.instances, takes_light);
}

}  // namespace

std::vector<Light> lights_of(const Scene& scene, const Stage& stage, const dmat3& camera_axes, bool physical) {
  std::vector<Light> lights;
  if (scene.lights) {
    lights = *scene.lights;
  } else if (scene.environment || physical) {
    lights = {{.kind = LightKind::Environment}};
  } else {
    const dmat3 axes = scene.camera.carries_lights ? camera_axes : dmat3(1);
    const auto lamp = [&](dvec2 azimuth_elevation, vec3 color, float intensity) {
      return Light{
          .color = {vec4(color, 1)}, .intensity = intensity, .from = axes * direction_of(azimuth_elevation)};
    };
    lights = {{.kind = LightKind::Ambient, .intensity = 0.09F},
              lamp({-36, 36}, {1, 0.98F, 0.95F}, 0.88F),
              lamp({52, -6}, {0.92F, 0.95F, 1}, 0.22F),
              lamp({142, 28}, {1, 1, 1}, 0.5F)};
  }
  const bool is_darkness = scene.lights && scene.lights->empty();
  if (!is_darkness) lights.insert(lights.end(), stage.model_lights.begin(), stage.model_lights.end());
  return lights;
}

vec3 color_of(const Light& light, bool decode) {
  return vec3(shading_value(light.color, decode)) * light.intensity;
}

bool is_lamp(const Light& light) {
  return light.kind != LightKind::Ambient && light.kind != LightKind::Environment;
}

std::vector<Light> shadowing_lamps(const Scene& scene) {
  std::vector<Light> lamps = scene.lights.value_or(std::vector<Light>());
  std::erase_if(lamps, [](const Light& light) { return !light.shadows; });
  std::stable_partition(lamps.begin(), lamps.end(),
                        [](const Light& light) { return light.kind == LightKind::Directional; });
  return lamps;
}

bool shows_shadows(const Scene& scene, const Stage& stage) {
  return !shadowing_lamps(scene).empty() && has_lit_surface(scene, stage);
}

dvec3 beam_of(const Light& light) {
  return glm::normalize(light.direction.value_or(light.target - light.position));
}

PackedLamp pack_lamp(const Light& light, const vec3& color, const RenderSpace& space) {
  PackedLamp lamp{vec4(color, light.range ? std::min(std::pow(space.unit / *light.range, 2), 1e30) : 0)};
  if (light.kind == LightKind::Directional) return {lamp.color, vec4(glm::normalize(light.from), 0)};
  lamp.place = vec4(space.from_world(light.position),
                    light.falloff == Falloff::InverseSquare ? 1 / (space.unit * space.unit) : 0);
  lamp.cone = {0, 0, 0, 1};
  if (light.kind == LightKind::Spot) {
    const double outer = std::cos(light.angle * pi / 180);
    const double inner = std::cos(light.angle * (1 - light.softness) * pi / 180);
    lamp.cone = dvec4(beam_of(light), -outer) / std::max(inner - outer, 1e-5);
  }
  return lamp;
}

void check_lamp_limit(const Scene& scene, const Stage& stage) {
  if (scene.output.pass != Pass::Color || !has_lit_surface(scene, stage)) return;
  const std::int64_t lamps = std::ranges::count_if(lights_of(scene, stage, dmat3(1), false), is_lamp);
  const std::int64_t shadowing = std::ssize(shadowing_lamps(scene));
  if (lamps + shadowing * (limits::lamps_per_shadow - 1) <= limits::lamps) return;
  throw input_error(
      "lights: {} lamps, {} of them with shadows, are past the limit of {}, in which one with shadows counts as "
      "{}; "
      "use fewer, or let fewer cast shadows",
      with_commas(lamps), with_commas(shadowing), with_commas(limits::lamps), limits::lamps_per_shadow);
}

}  // namespace texrender
