#include "render/memo.hpp"
#include "render/passes/views.hpp"
#include "render/shadows/steep_walls.hpp"

namespace texrender {
namespace {

using MapSets = std::vector<const ShadowMapSet*>;

StoredShadows draw_lists(const RenderContext& context, const MapSets& sets, const std::vector<DrawList>& lists,
                         bool indoors) {
  std::size_t texels = 0;
  for (const ShadowMapSet* set : sets) {
    for (const ShadowMap& map : set->maps) texels += static_cast<std::size_t>(map.view.size.x) * map.view.size.y;
  }
  ShadowStore store(indoors ? texels * 10 / 3 : texels * 7 / 6);
  StoredShadows stored;
  for (std::size_t lamp = 0; lamp < sets.size(); ++lamp) {
    std::vector<MapAddress>& addresses = stored.addresses.emplace_back(sets[lamp]->maps.size());
    for (std::size_t i = 0; i < addresses.size(); ++i) {
      const ShadowMap& map = sets[lamp]->maps[i];
      if (map.empty()) continue;
      addresses[i] = store.add(draw_depth_map(context, lists[lamp], map, indoors),
                               indoors ? steep_wall_spans(lists[lamp], map) : std::vector<float>());
      stored.has_layers = stored.has_layers || addresses[i].layers != 0;
    }
  }
  stored.texels = store.finish();
  return stored;
}

/// With `indoors`, the maps hold what shaders/lights/shadow_indoors.glsl needs.
StoredShadows draw_maps(const PassInputs& inputs, const MapSets& sets, bool indoors) {
  CasterDraws casters(inputs);
  std::vector<DrawList> lists;
  for (const ShadowMapSet* set : sets) {
    std::vector<Draw>& draws = lists.emplace_back(casters.of(set->casters)).draws;
    for (std::size_t i = 0; i < set->walls.size(); ++i)
      draws[i].is_wall = set->walls[i] && draws[i].shader->coverage != Coverage::Translucent;
  }
  const auto describe = [&](Fingerprint& fingerprint) {
    fingerprint.add("shadows", indoors);
    for (std::size_t lamp = 0; lamp < sets.size(); ++lamp) {
      fingerprint.add_list(lists[lamp]);
      fingerprint.add(sets[lamp]->maps.size());
      for (const ShadowMap& map : sets[lamp]->maps) {
        fingerprint.add_view(map.view);
        fingerprint.add(map.reference_depth);
      }
    }
  };
  return Memo::recall(
      inputs.context, describe, [&] { return draw_lists(inputs.context, sets, lists, indoors); },
      [](const StoredShadows& stored) { return stored.texels ? stored.texels->byte_size() : 0; });
}

}  // namespace

FittedShadows run_pass(const ShadowsPass& /*pass*/, const PassInputs& inputs) {
  FittedShadows shadows{plan_shadows(inputs.camera(), inputs.find<GroundPass>())};
  MapSets sets;
  for (const LampShadows& lamp : shadows.lamps) sets.push_back(&lamp.fitted);
  shadows.stored = draw_maps(inputs, sets, false);
  return shadows;
}

CascadeShadows run_pass(const CascadesPass& pass, const PassInputs& inputs) {
  const FittedShadows& fitted = inputs.get(ShadowsPass{{pass.eye.scene}});
  CascadeShadows shadows{plan_cascades(fitted.lamps, inputs.camera(), inputs.find<GroundPass>(), pass.eye)};
  MapSets sets;
  for (const Cascades& lamp : shadows.lamps) sets.push_back(&lamp);
  shadows.stored = draw_maps(inputs, sets, shadows.is_indoors);
  return shadows;
}

}  // namespace texrender
