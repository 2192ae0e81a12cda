#include "environment/layouts.glsl"

// The place in the camera's picture, for views that are not that picture: a layout's faces, probes and shadow maps.

// `matrix` and `offset` lead from render space to x, y and w.
Field lens_screen(Field position, mat3 matrix, vec3 offset) {
  Field h = transformed(position, matrix, offset);
  float shrink = 1.0 / max(abs(h.p.z), 1e-20);
  vec3 p = vec3(h.p.xy * shrink, 0.0);
  return Field(p + vec3(0.5, 0.5, 0.0), vec3(h.dx.xy - p.xy * h.dx.z, 0.0) * shrink, vec3(h.dy.xy - p.xy * h.dy.z, 0.0) * shrink);
}

// Of the steps to either side, the shorter, which crosses no seam.
vec3 layout_step(int kind, int face, vec3 d, vec3 step, vec3 frame, vec2 place) {
  vec2 ahead = layout_place(kind, face, d + step, frame) - place;
  vec2 behind = place - layout_place(kind, face, d - step, frame);
  return vec3(dot(ahead, ahead) < dot(behind, behind) ? ahead : behind, 0.0);
}

Field layout_screen(int kind, Field position, vec3 frame) {
  // A fisheye's disc stays round in a picture of any shape.
  vec2 share = kind == FISHEYE ? min(frame.x, frame.y) / frame.xy : vec2(1.0);
  Field d = transformed(position, u_eye_from_render, vec3(0.0));
  int face = face_of(d.p);
  vec2 place = layout_place(kind, face, d.p, frame);
  Field on_layout = Field(vec3(place, 0.0), layout_step(kind, face, d.p, d.dx, frame, place), layout_step(kind, face, d.p, d.dy, frame, place));
  return scaled(on_layout, vec3(share, 0.0), vec3(0.5 - 0.5 * share, 0.0));
}
