#include "environment/cubemap.glsl"

// What another pass has drawn from some viewpoint, looked up by the point in render space that a ray heads for.
// `width` is that of the filter, at the point.

struct Lens {
  mat3 matrix;  // With the offset, from render space to the picture, about its middle, and w.
  vec3 offset;
  vec4 window;  // The scale and the offset from there to the texture.
  float texels_per_unit;
};

vec3 through_lens(Lens lens, vec3 point) {
  vec3 seen = lens.matrix * point + lens.offset;
  float shrink = 1.0 / max(seen.z, 1e-12);
  return vec3(seen.xy * shrink, shrink);
}

vec4 lens_color(sampler2D image, Lens lens, vec3 point, float width) {
  vec3 seen = through_lens(lens, point);
  float level = log2(max(width * lens.texels_per_unit * seen.z, 1e-20));
  return textureLod(image, clamp(seen.xy * lens.window.xy + lens.window.zw, 0.0, 1.0), level < 0.02 ? 0.0 : level);
}

// How far outside the picture the point is, in parts of its size.
float beyond_lens(Lens lens, vec3 point) {
  vec2 place = abs(through_lens(lens, point).xy);
  return max(place.x, place.y) - 0.5;
}

// `offset` leads from the cube's centre to the point, along its axes.
vec4 surround_color(sampler2DArray faces, Atlas atlas, vec3 offset, float width) {
  return cube_color(faces, atlas, constant(offset), 0.0, width / max(length(offset), 1e-20));
}

// Taps on Vogel's spiral, each filtered over half the width, hide the grid of the mip levels. They lie within a disc
// that gives the whole the variance of one filter of width 1.
const int SPIRAL_TAPS = 16;

vec2 spiral_tap(int i) {
  float angle = 2.39996323 * float(i);
  return 0.87 * sqrt((float(i) + 0.5) / float(SPIRAL_TAPS)) * vec2(cos(angle), sin(angle));
}
