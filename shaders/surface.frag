#include "point.glsl"
#include "placement.glsl"
#include "surface_point.glsl"
#include "material_inputs.glsl"
#include "old_llvmpipe.glsl"
#include "generated"
#include "coverage.glsl"
#include "faults.glsl"

uniform vec4 viewer;
uniform vec4 depth_plane;
uniform vec2 depth_encoding;
uniform vec3 mask_color;

layout(location = 0, index = 0) out vec4 result;
#ifdef GLASS
layout(location = 0, index = 1) out vec4 covered;
#endif

void main() {
  bool in_layer = is_in_layer();
  Point here = describe_fragment();
  bool present = is_present(here);
  MaterialInputs material = material_inputs(here);

#if defined(NORMAL_PASS)
  vec4 value = vec4(material.normal.p * 0.5 + 0.5, 1.0);
#elif defined(UV_PASS)
  vec4 value = vec4(here.uv.p + uv_origin(), 1.0);
#elif defined(DEPTH_PASS)
  float depth = depth_plane.xyz == vec3(0.0) ? distance(here.position.p, viewer.xyz) : dot(depth_plane, vec4(here.position.p, 1.0));
  vec4 value = vec4(vec3(depth * depth_encoding.x + depth_encoding.y), 1.0);
#elif defined(MASK_PASS)
  vec4 value = vec4(mask_color, 1.0);
#elif defined(GLASS)
  GlassFragment glass = shade_glass(material, here);
  vec4 value = glass.value;
#else
  vec4 value = shade(material, here);
#endif
#ifdef LIGHTLESS
  value.rgb = vec3(0.0);
#endif

  float alpha = clamp(value.a, 0.0, 1.0);
#ifdef GLASS
  result = glass.color;
  covered = glass.covered;
#else
  result = vec4(tone_mapped(value.rgb) * alpha, alpha);
#endif
  bool is_lost = is_faulty(present && alpha > 0.0 ? value : vec4(present ? value.a : 0.0));
  if (is_lost) result = fault_mark();
#ifdef LATE_DEPTH
  test_depth_late();
#endif
#if defined(PACKED) && defined(TRANSLUCENT)
  if (alpha_range.x > 0.5) result = packed_halves(result);
#elif defined(PACKED)
  result = packed_halves(result);
#endif
  // Last, so that neighbours have had this fragment's values for their derivatives.
  if (!(in_layer && (is_lost || (present && is_in_alpha_range(alpha))))) discard;
}
