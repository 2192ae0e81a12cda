#include "shading/environment_code.hpp"

#include <cmath>

#include "base/text.hpp"

namespace texrender {
namespace {

Glsl panorama_color(CodeWriter& code, const Panorama& panorama, const Glsl& direction) {
  code.include("environment/panorama.glsl");
  const Glsl image = code.sampler({panorama.texels()});
  return code.let("vec3", "panorama_color({}, {}, {}, {}.p)", image, static_cast<int>(panorama.layout()),
                  code.number(panorama.frame()), direction);
}

Glsl sky_color(CodeWriter& code, const Sky& sky, const Glsl& direction) {
  code.include("environment/sky.glsl");
  std::vector<Glsl> members;
  members.reserve(sky.daylight.size());
  for (const vec3& member : sky.daylight) members.push_back(code.number(member));
  const Glsl daylight = code.let("Daylight", "Daylight({})", join(members, ", "));
  return code.let("vec3", "daylight({0}, {1}.p) + sun_disc({1}, {0}.sun, {2})", daylight, direction,
                  code.number(vec4(sky.sunlight, Sky::sun_radius)));
}

Glsl sharp_color(CodeWriter& code, EnvironmentMap& map, const Glsl& direction, const Lookup& lookup,
                 const Glsl& least_angle) {
  const Glsl bias = code.number(lookup.lod_bias);
  const auto from_cubemap = [&] {
    return code.let("vec3", "cube_color({}, {}, {}, {}).rgb", atlas_arguments(code, map.pyramid()), direction, bias,
                    least_angle);
  };
  const float widest_in_texels = lookup.roughness.empty()
                                     ? lookup.widest_footprint * std::exp2(lookup.lod_bias) / map.texel_angle()
                                     : HUGE_VALF;
  if (std::holds_alternative<Cubemap>(map.source())) {
    // Towards a face's corners, texels are up to three times as dense.
    if (3 * widest_in_texels > minified_from) return from_cubemap();
    return code.let("vec3", "cube_value({}, {}.p)", atlas_arguments(code, map.pyramid()), direction);
  }

  const auto* panorama = std::get_if<Panorama>(&map.source());
  Glsl fine = panorama != nullptr ? panorama_color(code, *panorama, direction)
                                  : sky_color(code, std::get<Sky>(map.source()), direction);
  if (widest_in_texels <= minified_from) return fine;
  const Glsl coarse = from_cubemap();
  return code.let("vec3", "mix({}, {}, coarseness({}, {}, {}, {}))", fine, coarse, direction,
                  code.number(map.texel_angle()), bias, least_angle);
}

Glsl unscaled_color(CodeWriter& code, EnvironmentMap& map, const Glsl& direction, const Lookup& lookup) {
  if (lookup.irradiance)
    return code.let("vec3", "cube_value({}, {}.p)", atlas_arguments(code, map.irradiance()), direction);
  if (lookup.roughness.empty()) return sharp_color(code, map, direction, lookup, "0.0");
  // Below the ladder's first level, mip levels as wide as the lobe lead up to it.
  const Glsl alpha = code.let("float", "{0} * {0}", code.let("float", "{}", lookup.roughness));
  const Glsl sharp = sharp_color(code, map, direction, lookup, "2.0 * " + alpha);
  return code.let("vec3", "mix({0}, glossy_color({1}, {2}, {3}), min(64.0 * {3}, 1.0))", sharp,
                  atlas_arguments(code, map.glossy()), direction, alpha);
}

}  // namespace

Glsl atlas_arguments(CodeWriter& code, const CubeAtlas& atlas, Filter filter) {
  code.include("environment/cubemap.glsl");
  const Glsl faces = code.sampler({.texels = atlas.texels, .mag_filter = filter, .min_filter = filter});
  const Glsl shape = code.number(vec3(atlas.size, atlas.smallest, atlas.level_count - 1));
  return fmt::format("{}, Atlas({}, {})", faces, shape, code.number(1.0F / vec2(atlas.texels->size())));
}

Glsl environment_color(CodeWriter& code, const PlacedEnvironment& environment, const Lookup& lookup) {
  code.include("environment/cubemap.glsl");
  if (const auto* uniform = std::get_if<vec3>(&environment.map->source()))
    return code.number(*uniform * environment.intensity);
  const Glsl direction = code.let("Field", "per_sample(transformed({}, {}, vec3(0.0)), {})", lookup.direction,
                                  code.number(environment.map_from_world), lookup.filter_width);
  const Glsl color = unscaled_color(code, *environment.map, direction, lookup);
  return code.let("vec3", "{} * {}", color, code.number(environment.intensity));
}

}  // namespace texrender
