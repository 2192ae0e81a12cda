#include "geometry/surface_point.glsl"
#include "materials/inputs.glsl"
#include "geometry/coverage.glsl"
#include "common/faults.glsl"

layout(location = 0, index = 0) out vec4 result;
#ifdef GLASS
layout(location = 0, index = 1) out vec4 covered;
#endif

void main() {
  bool in_layer = is_in_layer();
  Point here = describe_fragment();
#ifdef PARALLAX
  Point textured = on_relief(here);
#else
  Point textured = here;
#endif
  bool present = is_present(textured);
#if defined(GLASS_CLIP) && defined(DERIVATIVES_OUTLAST_DISCARD)
  // Peeling skips a clipped fragment's shadows, since it lies in no layer. Sorted triangles can skip them too.
  if (u_layer_choice == 0.0 && is_clipped(textured)) discard;
#endif
  MaterialInputs material = material_inputs(textured);

#if defined(NORMAL_PASS) && defined(CAMERA_NORMALS)
  vec4 value = vec4(u_eye_from_render * material.normal.p * 0.5 + 0.5, 1.0);
#elif defined(NORMAL_PASS)
  vec4 value = vec4(material.normal.p * 0.5 + 0.5, 1.0);
#elif defined(UV_PASS)
  vec4 value = vec4(textured.uv.p + uv_origin(), 1.0);
#elif defined(READING_PASS)
  vec4 value = vec4(reading(textured), 1.0);
#elif defined(DEPTH_PASS)
  float depth = u_depth_plane.xyz == vec3(0.0) ? distance(here.position.p, u_viewer.xyz) : dot(u_depth_plane, vec4(here.position.p, 1.0));
  vec4 value = vec4(vec3(depth * u_depth_encoding.x + u_depth_encoding.y), 1.0);
#elif defined(MASK_PASS)
  vec4 value = vec4(u_mask_color, 1.0);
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
  if (u_alpha_range.x > 0.5) result = packed_halves(result);
#elif defined(PACKED)
  result = packed_halves(result);
#endif
  // Last, so that neighbours have had this fragment's values for their derivatives.
  if (!(in_layer && (is_lost || (present && is_in_alpha_range(alpha))))) discard;
}
