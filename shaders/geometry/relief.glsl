// Bumps, in object space. A height texture is read at three nudges around the pixel's centre.

const vec2 STENCIL[3] = vec2[](vec2(0.0, 0.4), vec2(-0.34641016, -0.2), vec2(0.34641016, -0.2));

// The plane through the three heights: the mean, and the change per pixel in x and y.
vec3 fit_heights(vec3 h) {
  return vec3((h.x + h.y + h.z) / 3.0, (h.z - h.y) / 0.69282032, (h.x - 0.5 * (h.y + h.z)) / 0.6);
}

// normalize(N - grad h), where h changes by `slope` over the steps dx and dy along the surface. This needs no
// parametrisation (Mikkelsen, "Bump Mapping Unparametrized Surfaces on the GPU", 2010).
vec3 sloped_normal(vec3 normal, vec3 dx, vec3 dy, vec2 slope) {
  float size = max(length(abs(dx) + abs(dy)), 1e-30);
  vec3 across_y = cross(dy / size, normal);
  vec3 across_x = cross(normal, dx / size);
  float area = dot(dx, across_y);
  return unit((abs(area) + 1e-9 * size) * normal - sign(area) * (slope.x * across_y + slope.y * across_x));
}

vec3 bumped_normal(vec3 normal, vec3 heights, Point here) {
  return sloped_normal(normal, here.object.dx, here.object.dy, fit_heights(heights).yz);
}

// A displaced surface is also stretched, where the shape under it is curved.
vec3 displaced_normal(vec3 normal, vec3 heights, Point here) {
  vec3 h = fit_heights(heights);
  return sloped_normal(normal, here.object.dx + h.x * here.object_normal.dx, here.object.dy + h.x * here.object_normal.dy, h.yz);
}

// Nudges by texels along T and N x T. A texture that has none counts 256 to a unit of uv.
void nudge_by_texels(inout Point here, vec2 texels) {
  here.kernel.texel_nudge = texels;
  mat2 per_pixel = mat2(here.uv.dx.xy, here.uv.dy.xy);
  vec2 in_uv = texels * vec2(1.0, handedness(here)) / 256.0;
  here.kernel.nudge = determinant(per_pixel) == 0.0 ? vec2(0.0) : inverse(per_pixel) * in_uv;
}

// `heights` are those here, one texel along T and one along B.
vec3 texel_bumped_normal(vec3 normal, vec3 heights, Point here) {
  return unit(normal + (heights.y - heights.x) * here.tangent + (heights.z - heights.x) * cross(normal, here.tangent));
}
