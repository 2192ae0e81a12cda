#include "layouts.glsl"

// The place in the camera's picture, for views that are not that picture: a layout's faces, probes and shadow maps.

// `matrix` and `offset` lead from render space to x, y and w.
Field lens_screen(Field position, mat3 matrix, vec3 offset) {
  Field h = transformed(position, matrix, offset);
  float shrink = 1.0 / max(abs(h.p.z), 1e-20);
  vec3 p = vec3(h.p.xy * shrink, 0.0);
  return Field(p + vec3(0.5, 0.5, 0.0), vec3(h.dx.xy - p.xy * h.dx.z, 0.0) * shrink, vec3(h.dy.xy - p.xy * h.dy.z, 0.0) * shrink);
}

vec2 layout_place(int kind, int face, vec3 d, float fov) {
  if (kind < CROSS) return position_of(kind, unit(d), fov);
  vec3 seen = to_face(face, d);
  vec2 on_face = seen.xy / seen.z * (is_turned_half_round(kind, face) ? -0.5 : 0.5) + 0.5;
  return (face_cell(kind, face) + on_face) / face_grid(kind);
}

// Of the steps to either side, the shorter, which crosses no seam.
vec3 layout_step(int kind, int face, vec3 d, vec3 step, float fov, vec2 place) {
  vec2 ahead = layout_place(kind, face, d + step, fov) - place;
  vec2 behind = place - layout_place(kind, face, d - step, fov);
  return vec3(dot(ahead, ahead) < dot(behind, behind) ? ahead : behind, 0.0);
}

// `shape` holds how much of the picture's width and height the layout takes, and a fisheye's field of view.
Field layout_screen(int kind, Field position, vec3 shape) {
  Field d = transformed(position, eye_from_render, vec3(0.0));
  int face = face_of(d.p);
  vec2 place = layout_place(kind, face, d.p, shape.z);
  Field on_layout = Field(vec3(place, 0.0), layout_step(kind, face, d.p, d.dx, shape.z, place), layout_step(kind, face, d.p, d.dy, shape.z, place));
  return scaled(on_layout, vec3(shape.xy, 0.0), vec3(0.5 - 0.5 * shape.xy, 0.0));
}
