#include "environment/layout_directions.glsl"

// A camera whose projection is the layout LAYOUT.

// A fisheye's disc stays round in a picture of any shape.
Field layout_position(Field screen) {
  vec3 stretch = vec3(LAYOUT == FISHEYE ? u_picture_size / min(u_picture_size.x, u_picture_size.y) : vec2(1.0), 0.0);
  return scaled(screen, stretch, 0.5 - 0.5 * stretch);
}

Field layout_ray(Field screen) {
  Field uv = layout_position(screen);
  vec3 frame = vec3(u_picture_size, fisheye_fov());
  int part = max(part_at(LAYOUT, uv.p.xy), 0);
  if (LAYOUT >= CROSS) {
    // Exact, so that faces which keep their size are not filtered.
    vec3 per_unit = vec3(2.0 * face_grid(LAYOUT), 0.0) * (is_turned_half_round(LAYOUT, part) ? -1.0 : 1.0);
    vec3 ray = direction_at(LAYOUT, part, uv.p.xy, frame);
    return unit(Field(ray / to_face(part, ray).z, to_face(part, uv.dx * per_unit), to_face(part, uv.dy * per_unit)));
  }
  vec3 d = direction_at(LAYOUT, part, uv.p.xy, frame);
  // Differences over a quarter of a pixel, taken towards the middle so that they stay on the layout.
  vec2 step = mix(vec2(0.25), vec2(-0.25), greaterThan(centered(LAYOUT, part, uv.p.xy), vec2(0.0)));
  return Field(d, (direction_at(LAYOUT, part, uv.p.xy + step.x * uv.dx.xy, frame) - d) / step.x,
               (direction_at(LAYOUT, part, uv.p.xy + step.y * uv.dy.xy, frame) - d) / step.y);
}

// The part of the pixel that lies on a disc or a face.
float layout_coverage(Field screen, float filter_width) {
  Field uv = layout_position(screen);
  int part = part_at(LAYOUT, uv.p.xy);
  // The corners of a dual fisheye carry on past its discs, as ffmpeg has them.
  if (!is_round(LAYOUT) || LAYOUT == DUAL_FISHEYE) return part < 0 ? 0.0 : 1.0;
  float inside = 1.0 - length(centered(LAYOUT, part, uv.p.xy));
  return clamp(0.5 + inside / (2.0 * uv.dy.y * filter_width + 1e-20), 0.0, 1.0);
}
