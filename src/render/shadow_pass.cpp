#include <algorithm>
#include <glm/geometric.hpp>

#include "render/memo.hpp"
#include "render/passes.hpp"
#include "render/steep_walls.hpp"
#include "render/views.hpp"

namespace texrender {
namespace {

/// One lamp's maps of one kind, and what they show.
struct MapSet {
  const std::vector<ShadowMap>* maps;
  const std::vector<std::size_t>* casters;
  const Light* lamp;
};

/// Solid, and either plain or large enough to be around the viewer or the lamp. Furniture keeps its soft shadow.
bool may_be_wall(const Draw& draw, const Viewer& viewer, const Light& lamp) {
  const Instance& instance = *draw.instance;
  if (draw.shader->coverage == Coverage::Translucent || instance.material->alpha_cutoff ||
      instance.material->wireframe || glass_of(*instance.material) != nullptr)
    return false;
  const auto is_around = [&](const dvec3& point) {
    return glm::distance(point, instance.world_bounds.center()) < 1.5 * instance.world_bounds.radius();
  };
  return instance.geometry->convexity >= Convexity::Box || is_around(viewer.position) ||
         (lamp.kind != LightKind::Directional && is_around(lamp.position));
}

StoredShadows draw_lists(const RenderContext& context, const std::vector<MapSet>& sets,
                         const std::vector<DrawList>& lists, bool indoors) {
  std::size_t texels = 0;
  for (const MapSet& set : sets) {
    for (const ShadowMap& map : *set.maps) texels += static_cast<std::size_t>(map.view.size.x) * map.view.size.y;
  }
  ShadowStore store(indoors ? texels * 10 / 3 : texels * 7 / 6);
  StoredShadows stored;
  for (std::size_t lamp = 0; lamp < sets.size(); ++lamp) {
    std::vector<MapAddress>& addresses = stored.addresses.emplace_back(sets[lamp].maps->size());
    for (std::size_t i = 0; i < addresses.size(); ++i) {
      const ShadowMap& map = (*sets[lamp].maps)[i];
      if (map.empty()) continue;
      addresses[i] = store.add(draw_depth_map(context, lists[lamp], map, indoors),
                               indoors ? steep_wall_spans(lists[lamp], map) : std::vector<float>());
      stored.has_layers = stored.has_layers || addresses[i].layers != 0;
    }
  }
  stored.texels = store.finish();
  return stored;
}

/// For a viewer `indoors`, they hold what shaders/shadow_indoors.glsl needs.
StoredShadows draw_maps(const PassInputs& inputs, const std::vector<MapSet>& sets, const Viewer* indoors) {
  CasterDraws draws(inputs);
  std::vector<DrawList> lists;
  for (const MapSet& set : sets) {
    for (Draw& draw : lists.emplace_back(draws.of(*set.casters)).draws)
      draw.is_wall = indoors != nullptr && may_be_wall(draw, *indoors, *set.lamp);
  }
  const auto describe = [&](Fingerprint& fingerprint) {
    fingerprint.add(PassKind::Shadows, indoors != nullptr);
    for (std::size_t lamp = 0; lamp < sets.size(); ++lamp) {
      fingerprint.add_list(lists[lamp]);
      fingerprint.add(sets[lamp].maps->size());
      for (const ShadowMap& map : *sets[lamp].maps) {
        fingerprint.add_view(map.view);
        fingerprint.add(map.reference_depth);
      }
    }
  };
  return Memo::recall(
      inputs.context, describe, [&] { return draw_lists(inputs.context, sets, lists, indoors != nullptr); },
      [](const StoredShadows& stored) { return stored.texels ? stored.texels->byte_size() : 0; });
}

/// What lamps light, but for the object whose probe is looking.
std::vector<const Instance*> lit_instances(const PassInputs& inputs) {
  std::vector<const Instance*> lit;
  for (const Instance& instance : inputs.camera().stage.instances) {
    if (is_lit(*instance.material) && instance.object_id != object_left_out(inputs.target()))
      lit.push_back(&instance);
  }
  if (const Ground* ground = inputs.ground()) lit.push_back(&ground->placed);
  return lit;
}

}  // namespace

FittedShadows draw_fitted_shadows(const PassInputs& inputs) {
  const PlacedCamera& camera = inputs.camera();
  FittedShadows shadows{plan_shadows(inputs.scene(), camera.stage, lit_instances(inputs), camera.fit.viewers,
                                     !inputs.planned().probes.empty() || !inputs.planned().mirrors.empty())};
  std::vector<MapSet> sets;
  sets.reserve(shadows.lamps.size());
  for (const LampShadows& lamp : shadows.lamps) sets.push_back({&lamp.fitted, &lamp.fitted_casters, &lamp.lamp});
  shadows.stored = draw_maps(inputs, sets, nullptr);
  return shadows;
}

CascadeShadows draw_cascades(const PassInputs& inputs) {
  const PlacedCamera& camera = inputs.camera();
  const Resource& target = inputs.target();
  const std::vector<LampShadows>& lamps = inputs.get<FittedShadows>({PassKind::Shadows, target.scene}).lamps;
  CascadeShadows shadows{viewpoint_of(inputs).viewer()};
  shadows.lamps = plan_cascades(lamps, camera.stage, lit_instances(inputs), shadows.viewer, camera.fit);
  std::vector<MapSet> sets;
  for (std::size_t i = 0; i < lamps.size(); ++i)
    sets.push_back({&shadows.lamps[i].maps, &lamps[i].cascade_casters, &lamps[i].lamp});
  shadows.is_indoors =
      std::any_of(lamps.begin(), lamps.end(), [](const LampShadows& lamp) { return lamp.is_walled_off; });
  shadows.stored = draw_maps(inputs, sets, shadows.is_indoors ? &shadows.viewer : nullptr);
  return shadows;
}

}  // namespace texrender
