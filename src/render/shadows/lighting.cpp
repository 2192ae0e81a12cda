#include "render/shadows/lighting.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "plan/lights.hpp"

namespace texrender {
namespace {

int run_of(const Light& light) {
  return (light.kind == LightKind::Directional ? 0 : 2) + (light.shadows ? 0 : 1);
}

/// See shaders/lights/shadow_map.glsl.
void add_maps(const std::vector<ShadowMap>& maps, const std::vector<MapAddress>& addresses,
              const RenderSpace& space, std::vector<vec4>& rows) {
  for (std::size_t i = 0; i < maps.size(); ++i) {
    const dmat4 matrix = maps[i].empty() ? dmat4(1) : maps[i].map_from_world() * space.to_world();
    for (int column = 0; column < 4; ++column) rows.emplace_back(matrix[column]);
    rows.emplace_back(maps[i].view.size, addresses[i].texels, addresses[i].layers);
  }
}

/// Returns the first row and the count of maps.
vec2 add_fitted(const FittedShadows& shadows, std::size_t lamp, const RenderSpace& space, std::vector<vec4>& rows) {
  const LampShadows& plan = shadows.lamps[lamp];
  const vec2 place(plan.fitted.maps.empty() ? 0 : rows.size(), plan.fitted.maps.size());
  for (int axis = 0; axis < 3 && plan.fitted.maps.size() > 1; ++axis) rows.emplace_back(plan.cube_axes[axis], 0);
  add_maps(plan.fitted.maps, shadows.stored.addresses[lamp], space, rows);
  return place;
}

/// Returns the first row and the count of cascades.
vec2 add_cascades(const CascadeShadows& shadows, std::size_t lamp, const RenderSpace& space,
                  std::vector<vec4>& rows) {
  const Cascades& plan = shadows.lamps[lamp];
  if (std::all_of(plan.maps.begin(), plan.maps.end(), [](const ShadowMap& map) { return map.empty(); }))
    return vec2(0);
  const vec2 place(rows.size(), plan.maps.size() / plan.faces);
  rows.emplace_back(space.from_world(shadows.viewer.position), plan.first_distance / space.unit);
  rows.emplace_back(shadows.viewer.forward, plan.faces);
  add_maps(plan.maps, shadows.stored.addresses[lamp], space, rows);
  return place;
}

TexelsPtr table_of(const std::vector<vec4>& rows) {
  constexpr int width = 1024;
  Image table(width, static_cast<int>(rows.size() / width) + 1, 4, SampleType::F32);
  std::copy(rows.begin(), rows.end(), table.row<vec4>(0));
  return std::make_shared<const Texels>(
      Texels{.levels = {std::make_shared<const Image>(std::move(table))}, .uses_alpha = true});
}

}  // namespace

LightingPtr make_lighting(const std::vector<Light>& lights, const RenderSpace& space, bool decode_colors,
                          const FittedShadows* fitted, const CascadeShadows* cascades) {
  Lighting lighting;
  for (const Light& light : lights) {
    if (!is_lamp(light))
      (light.kind == LightKind::Ambient ? lighting.ambient : lighting.environment) +=
          color_of(light, decode_colors);
  }
  std::vector<vec4>& rows = lighting.rows;
  std::vector<std::size_t> shadow_rows;
  for (int run = 0; run < std::ssize(lighting.run_ends); ++run) {
    for (const Light& light : lights) {
      if (!is_lamp(light) || run_of(light) != run) continue;
      const PackedLamp lamp = pack_lamp(light, color_of(light, decode_colors), space);
      rows.insert(rows.end(), {lamp.color, lamp.place, lamp.cone, vec4(0)});  // The last is for its shadow maps.
      if (light.shadows) shadow_rows.push_back(rows.size() - 1);
    }
    lighting.run_ends[run] = static_cast<int>(rows.size() / 4);
  }
  if (fitted != nullptr && cascades != nullptr) {
    for (std::size_t lamp = 0; lamp < shadow_rows.size(); ++lamp) {
      const vec2 first = add_fitted(*fitted, lamp, space, rows);
      const vec2 second = add_cascades(*cascades, lamp, space, rows);
      rows[shadow_rows[lamp]] = {first, second};
    }
    lighting.is_indoors = cascades->is_indoors;
    lighting.fitted_shadows = fitted->stored.texels;
    lighting.cascades = cascades->stored.texels;
    lighting.has_translucent_shadows = fitted->stored.has_layers || cascades->stored.has_layers;
  }
  if (rows.size() > Lighting::most_uniform_rows) lighting.table = table_of(rows);
  return std::make_shared<const Lighting>(std::move(lighting));
}

}  // namespace texrender
