#include "point.glsl"
#include "placement.glsl"
#include "surface_point.glsl"
#include "generated"

uniform vec2 alpha_range;  // Translucent surfaces are drawn twice: where they are opaque, then the rest.
uniform vec4 depth_plane;
uniform vec2 depth_encoding;
uniform vec3 mask_color;

out vec4 result;

// Whether the sample hits the surface, and not a hole in it.
bool is_present() {
  bool present = true;
#ifdef WIREFRAME
  Field corner = interpolated(v_corner);
  present = present && any(lessThan(corner.p, 0.5 * wire_width() * extent(corner)));
#endif
#ifdef ROUND
  present = present && length(v_corner) <= 0.5;
#endif
#ifdef CUT_OUT
  // Each sample reads images at its own place, or the cut edge would not be smoothed.
  vec2 to_center = to_pixel_center;
  to_pixel_center = vec2(0.0);
  float alpha = base_color().a * opacity();
  present = present && alpha >= alpha_cutoff();
  to_pixel_center = to_center;
#endif
  return present;
}

void main() {
  describe_fragment();
  bool present = is_present();
#ifdef HAS_RELIEF
  here.normal = visible_normal(relief_normal());
#endif

  float alpha = 1.0;
#if defined(NORMAL_PASS)
  vec3 color = here.normal.p * 0.5 + 0.5;
#elif defined(UV_PASS)
  vec3 color = here.uv.p;
#elif defined(DEPTH_PASS)
  float depth = depth_plane.xyz == vec3(0.0) ? length(here.position.p) : dot(depth_plane, vec4(here.position.p, 1.0));
  vec3 color = vec3(depth * depth_encoding.x + depth_encoding.y);
#elif defined(MASK_PASS)
  vec3 color = mask_color;
#else
  vec4 base = base_color();
  vec3 color = developed(shade(base.rgb));
#ifdef TRANSLUCENT
  alpha = clamp(base.a * opacity(), 0.0, 1.0);
#ifdef GROUND
  alpha = base.a * ground_shade(opacity());
#endif
  present = present && alpha >= alpha_range.x && alpha < alpha_range.y;
#endif
#endif

  // Last, so that neighbours have had this fragment's values for their derivatives.
  if (!present) discard;
  result = vec4(color * alpha, alpha);
}
