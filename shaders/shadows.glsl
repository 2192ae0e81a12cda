#include "layouts.glsl"
#include "lights.glsl"

// Shadow maps hold the depth along the view's axis. A light has one view, or the six of a cube.
// Comparisons over 6x6 texels under a tent give the soft edge. Every bias is measured in texels, so none depends
// on the scene's scale.
float light_visibility(int light) {
  vec4 map = light_row(light, 3);  // The first layer, whether it is a cube, the size, and texels per unit.
  mat3 axes = mat3(light_row(light, 4).xyz, light_row(light, 5).xyz, light_row(light, 6).xyz);
  vec3 offset = (here.position.p - light_row(light, 7).xyz) * axes;
  bool is_parallel = is_directional(light);

  vec3 facet = unit(cross(unit(here.position.dx), unit(here.position.dy))) * axes;
  facet *= dot(facet, is_parallel ? vec3(0.0, 0.0, -1.0) : offset) > 0.0 ? -1.0 : 1.0;
  float texel = (is_parallel ? 1.0 : length(offset)) / map.w;
  offset += 1.5 * texel * facet;

  // On a coarse mesh, a triangle may face away from the light while its smooth normal still catches some. Its own
  // neighbours would then cast a jagged edge on it, so blockers within a chord of the curved surface do not count.
  float radius = footprint(here.position) / max(footprint(here.normal), 1e-12);
  float turned_away = -dot(facet, is_parallel ? vec3(0.0, 0.0, -1.0) : unit(offset));
  bool is_past_the_edge = dot(facet, here.normal.p * axes) < 0.0;
  float chord = is_past_the_edge ? min(radius * (0.5 + 2.0 * turned_away), 0.5 * map.z * texel) : 0.0;

  int face = map.y > 0.0 ? face_of(offset) : 4;
  vec3 seen = to_face(face, offset);
  vec3 plane = to_face(face, facet);
  if (!is_parallel && seen.z <= 0.0) return 1.0;
  vec2 center = seen.xy / (is_parallel ? 1.0 : seen.z) * map.w;

  vec2 first = floor(center - 2.5) + 0.5;
  float blocked = 0.0;
  for (int i = 0; i < 36; ++i) {
    vec2 tap = first + vec2(i % 6, i / 6);
    vec2 weights = 3.0 - abs(tap - center);
    // The depth of the surface's own plane at this texel, where that is nearer the light.
    float along = dot(plane.xy, tap / map.w);
    float own = is_parallel ? (dot(plane, seen) - along) / min(plane.z, -1e-3) : dot(plane, seen) / min(along + plane.z, -1e-3);
    own = clamp(own, seen.z - 40.0 * texel, seen.z) - chord;
    vec2 place = vec2(tap.x, -tap.y) + 0.5 * map.z;
    bool is_on_map = min(place.x, place.y) > 0.0 && max(place.x, place.y) < map.z;
    float depth = texelFetch(SHADOW_MAPS, ivec3(clamp(place, 0.0, map.z - 1.0), int(map.x) + (map.y > 0.0 ? face : 0)), 0).r;
    blocked += is_on_map ? weights.x * weights.y * clamp((own - depth) / texel - 0.5, 0.0, 1.0) : 0.0;
  }
  return 1.0 - blocked / 81.0;
}
