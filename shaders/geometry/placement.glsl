#include "geometry/coords.glsl"

vec3 to_render_normal(vec3 object_normal) {
  return unit(u_render_normal_from_object * object_normal);
}

vec3 to_object_normal(vec3 render_normal) {
  return unit(render_normal * u_render_from_object);
}

#ifndef HAS_UVS
// A mesh with no coordinates gets one copy on each side of its box.
Field stand_in_uv(Field object, vec3 normal) {
  return cubical_coords(scaled(object, vec3(u_object_box.w), -u_object_box.xyz * u_object_box.w), normal);
}
#endif
