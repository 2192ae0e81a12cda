#include "common/shared_rules.glsl"

// A value, and how it changes from one pixel to the next. Every mapping carries the derivatives along, so a
// texture knows its footprint even where its coordinates jump, as at a longitude seam.
struct Field {
  vec3 p;
  vec3 dx;
  vec3 dy;
};

const float PI = 3.14159265358979;

Field constant(vec3 p) {
  return Field(p, vec3(0.0), vec3(0.0));
}

Field scaled(Field f, vec3 scale, vec3 offset) {
  return Field(f.p * scale + offset, f.dx * scale, f.dy * scale);
}

Field shifted(Field f, vec3 offset) {
  return Field(f.p + offset, f.dx, f.dy);
}

Field transformed(Field f, mat3 matrix, vec3 offset) {
  return Field(matrix * f.p + offset, matrix * f.dx, matrix * f.dy);
}

// The value `pixels` away.
vec3 stepped(Field f, vec2 pixels) {
  return f.p + f.dx * pixels.x + f.dy * pixels.y;
}

// Zero stays zero.
vec3 unit(vec3 v) {
  return v * inversesqrt(max(dot(v, v), 1e-36));
}

Field unit(Field f) {
  float shrink = inversesqrt(max(dot(f.p, f.p), 1e-36));
  vec3 n = f.p * shrink;
  return Field(n, (f.dx - n * dot(n, f.dx)) * shrink, (f.dy - n * dot(n, f.dy)) * shrink);
}

// The longer side of a pixel's footprint.
float footprint(Field f) {
  return sqrt(max(dot(f.dx, f.dx), dot(f.dy, f.dy)));
}

// The footprint's width along each axis.
vec3 extent(Field f) {
  return sqrt(f.dx * f.dx + f.dy * f.dy);
}

// For values with no formula for their derivatives. Some drivers take differences in each row and column of a
// 2x2 block and softpipe only in the second row and the first column; this gives softpipe's everywhere.
Field differenced(vec3 p) {
#if defined(FRAGMENT) && !defined(LONE_PIXELS)
  vec2 is_second = mod(floor(gl_FragCoord.xy), 2.0);
#ifdef FINE_DERIVATIVES
  // The plain functions may be coarse: one value for the block, from its first row.
  vec3 dx = dFdxFine(p), dy = dFdyFine(p), twist = dFdyFine(dx);
#else
  vec3 dx = dFdx(p), dy = dFdy(p), twist = dFdy(dx);
#endif
  return Field(p, dx + twist * (1.0 - is_second.y), dy - twist * is_second.x);
#else
  return constant(p);
#endif
}

float change_across_pixel(float value) {
  return footprint(differenced(vec3(value, 0.0, 0.0)));
}
