#include "trace/traced_scene.hpp"

#include <algorithm>

namespace texrender {
namespace {

/// An environment that nothing sees need not be loaded.
PlacedEnvironment sky_of(const PlacedCamera& placed, const TraceSources& sources) {
  const Scene& scene = *placed.planned.scene;
  const auto is_sky_light = [](const Light& light) { return light.kind == LightKind::Environment; };
  const auto reflects = [](const Instance& instance) { return is_reflective(*instance.material); };
  const bool is_seen =
      std::ranges::any_of(placed.stage.instances, reflects) ||
      std::ranges::any_of(texrender::lights_of(scene, placed.stage, dmat3(1), false), is_sky_light);
  if ((is_seen || (sources.shows_sky && scene.camera.aperture > 0)) && scene.output.pass == Pass::Color)
    return sources.environment(nullptr);
  return {std::make_shared<EnvironmentMap>(vec3(0))};
}

TracedLights traced_lights(const PlacedCamera& placed, bool physical) {
  const Scene& scene = *placed.planned.scene;
  TracedLights lights;
  for (const Light& light : lights_of(scene, placed.stage, placed.view.axes, physical)) {
    const vec3 color = color_of(light, scene.color_management);
    if (light.kind == LightKind::Ambient) lights.ambient += color;
    if (light.kind == LightKind::Environment) lights.environment += color;
    if (is_lamp(light)) lights.lamps.emplace_back(light, color, placed.own->space);
  }
  return lights;
}

BvhInstance bvh_instance(const TracedObject& object, MeshBvhPtr bvh) {
  using Shadow = BvhInstance::Shadow;
  const Instance& instance = *object.instance;
  const Material& material = *instance.material;
  const bool lets_light_pass = object.layout->has_alpha || material.wireframe || glass_of(material) != nullptr;
  BvhInstance placed{std::move(bvh), object.render_from_mesh, lets_light_pass ? Shadow::Partial : Shadow::Full};
  if (!instance.camera_visible) placed.front_hidden_from |= Ray::Direct;
  // A sprite's size is in pixels, which mean nothing to a lamp or a mirror.
  if (!instance.is_triangles()) {
    placed.shadow = Shadow::None;
    placed.front_hidden_from |= Ray::Scattered;
  }
  placed.back_hidden_from = placed.front_hidden_from;
  if (!object.has_two_fronts && !object.is_solid_glass) placed.back_hidden_from |= Ray::Direct | Ray::ThroughGlass;
  placed.is_wall = !object.has_two_fronts || object.is_solid_glass;
  return placed;
}

}  // namespace

TracedScene::TracedScene(const PlacedCamera& placed, const TraceSources& sources)
    : scene(*placed.planned.scene),
      settings(placed.planned.trace.value_or(Trace())),
      gain(is_data(scene.output.pass) ? 1 : std::exp2(scene.output.exposure)),
      clamp(settings.clamp > 0 ? std::min(settings.clamp / gain, 1e30F) : 1e30F),
      shows_sky(sources.shows_sky),
      unit(static_cast<float>(placed.own->space.unit)),
      camera(placed),
      sky(sky_of(placed, sources)),
      backdrop(sources.backdrop),
      lights{traced_lights(placed, false), traced_lights(placed, true)} {
  const RenderSpace& space = placed.own->space;
  if (scene.ground_shadow && scene.output.pass == Pass::Color) {
    // Just under the objects, so that one which lies flat on it still shows.
    const double height = space.from_world(dvec3(scene.ground_shadow->height.value_or(placed.fit.ground_height))).y;
    ground = {static_cast<float>(height - 2e-5 * std::max(std::abs(height), 1.0)), scene.ground_shadow->opacity,
              scene.ground_shadow->vignette};
    lights[1].sky_over_floor = sky.cells_over_floor(lights[1].environment);
  }

  std::map<const Mesh*, MeshBvhPtr> bvhs;
  std::vector<BvhInstance> instances;
  for (const Instance& instance : placed.own->instances) {
    TracedObject& object = objects.emplace_back(traced_object(instance, space, camera));
    std::tie(object.material, object.layout) = sources.materials.add(instance);
    object.own_environment = own_environment(*instance.material, sources);
    MeshBvhPtr& bvh = bvhs[object.mesh.get()];
    if (!bvh) bvh = sources.bvh(object.mesh, object.mesh_origin);
    instances.push_back(bvh_instance(object, bvh));
  }
  accelerator.emplace(std::move(instances));
  if (scene.output.pass == Pass::Color) emitters = Emitters(objects, sources.materials);
}

const EnvironmentLight* TracedScene::own_environment(const Material& material, const TraceSources& sources) {
  const EnvironmentPtr& own = material.environment;
  if (!own || shows_the_scene(own) || !is_reflective(material)) return nullptr;
  const auto known = own_environments_.find(own.get());
  return &(known != own_environments_.end() ? known
                                            : own_environments_.emplace(own.get(), sources.environment(own)).first)
              ->second;
}

}  // namespace texrender
