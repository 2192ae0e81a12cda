#include "coords.glsl"

// Where the object is. A model's object coordinates are the whole model's, so solid textures run across its parts.
uniform mat3 render_from_object;
uniform mat3 render_normal_from_object;
uniform vec4 object_box;  // Its lowest corner, and 1 over its longest side.

vec3 to_render_normal(vec3 object_normal) {
  return unit(render_normal_from_object * object_normal);
}

vec3 to_object_normal(vec3 render_normal) {
  return unit(render_normal * render_from_object);
}

#ifndef HAS_UVS
// A mesh with no coordinates gets one copy on each side of its box.
Field stand_in_uv(Field object, vec3 normal) {
  return cubical_coords(scaled(object, vec3(object_box.w), -object_box.xyz * object_box.w), normal);
}
#endif
