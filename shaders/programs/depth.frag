// A surface with no colour: for shadow maps, for laying down depth, and for finding the layers of translucency.
#include "geometry/surface_point.glsl"
#include "geometry/coverage.glsl"
#include "common/faults.glsl"

out vec4 result;

void main() {
  Point here = describe_fragment();
  vec3 position = here.position.p;
#ifdef PARALLAX
  here = on_relief(here);
#endif
#ifdef TRANSLUCENT
  float alpha = clamp(surface_alpha(here), 0.0, 1.0);
#else
  float alpha = 1.0;
#endif
#ifdef GLASS_SHADOW
  alpha *= clamp(light_stopped(here), 0.0, 1.0);
#endif
  bool present = is_present(here) && is_in_alpha_range(alpha);

  // The height towards the lamp is linear across the map, so it and its slopes are the surface's plane.
  vec4 on_map = u_map_from_render * vec4(position, 1.0);
  float height = on_map.z / on_map.w;
  result = vec4(height, dFdx(height), dFdy(height), 1.0) * alpha;
  // The lowest bit marks a wall.
  result.x = uintBitsToFloat(floatBitsToUint(result.x) & ~1u | uint(u_is_wall > 0.0));
#ifdef PEELED
  float depth = gl_FragCoord.z;
  float thickness = dot(u_coplanar_depth, vec3(1.0, depth, max(abs(dFdx(depth)), abs(dFdy(depth)))));
  if (u_finds_layer > 0.0) result = vec4(max(depth - thickness, -0.5), bounds_of_layer().y, 0.0, 0.0);
#endif
#if defined(TRANSLUCENT) || defined(CUT_OUT) || defined(GLASS_SHADOW)
  if (loops_were_cut_off()) {
    result.a = fault_mark().a;
    present = true;
  }
#endif
  if (!(is_in_layer() && present)) discard;
}
