#include "common/point.glsl"

// Generated texture coordinates. Those of two dimensions have z = 0.

const vec3 X = vec3(1.0, 0.0, 0.0);
const vec3 Y = vec3(0.0, 1.0, 0.0);
const vec3 Z = vec3(0.0, 0.0, 1.0);

Field projected(Field f, vec3 u_axis, vec3 v_axis) {
  return transformed(f, transpose(mat3(u_axis, v_axis, vec3(0.0))), vec3(0.0));
}

Field world_coords(Field position) {
  return scaled(position, vec3(u_world_from_render.w), u_world_from_render.xyz);
}

Field eye_coords(Field position) {
  return projected(transformed(position, u_eye_from_render * u_world_from_render.w, vec3(0.0)), X, Y);
}

// On the far side the two axes swap, so that no side is mirrored.
Field cubical_coords(Field f, vec3 n) {
  vec3 size = abs(n) + vec3(0.0, 1e-4, 2e-4);  // Settles ties, as on a face at 45 degrees.
  vec3 axis = size.x > max(size.y, size.z) ? X : size.y > size.z ? Y : Z;
  bool is_near = dot(n, axis) > 0.0;
  return projected(f, is_near ? axis.zxy : axis.yzx, is_near ? axis.yzx : axis.zxy);
}

// For the projections along x, y and z.
vec3 triplanar_weights(vec3 normal) {
  vec3 weights = normal * normal;
  weights = weights * weights + 1e-12;
  return weights / (weights.x + weights.y + weights.z);
}

// Longitude around Y as u. `v` holds the other coordinate and its two derivatives.
Field around_y(Field f, vec3 v) {
  float radius2 = max(dot(f.p.xz, f.p.xz), 1e-30);
  vec3 per_unit = vec3(f.p.z, 0.0, -f.p.x) / (2.0 * PI * radius2);
  float u = 0.5 + (radius2 > 1e-30 ? atan(f.p.x, f.p.z) : 0.0) / (2.0 * PI);
  return Field(vec3(u, v.x, 0.0), vec3(dot(per_unit, f.dx), v.y, 0.0), vec3(dot(per_unit, f.dy), v.z, 0.0));
}

Field cylindrical_coords(Field f) {
  return around_y(f, vec3(f.p.y, f.dx.y, f.dy.y));
}

Field spherical_coords(Field f) {
  Field d = unit(f);
  float level = max(length(d.p.xz), 1e-6);
  return around_y(d, vec3(0.5 * PI + atan(d.p.y, level), d.dx.y / level, d.dy.y / level) / PI);
}

// `waves` are the two wave vectors, in turns. `warp` holds their amplitudes, and their phases at 0.
Field warped(Field f, mat2x3 waves, vec4 warp) {
  vec2 phase = 2.0 * PI * (f.p * waves + warp.zw);
  vec2 slope = 2.0 * PI * warp.xy * cos(phase);
  return Field(f.p + vec3(warp.xy * sin(phase), 0.0), f.dx + vec3(slope * (f.dx * waves), 0.0),
               f.dy + vec3(slope * (f.dy * waves), 0.0));
}
