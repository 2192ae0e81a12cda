#include "textures/image.glsl"

// The mip level that the sampler reads, and the image's texels for each world unit.
vec4 image_reading(sampler2D image, Sampling s, Field c, Kernel kernel, bool picks_one_level, Field position) {
  vec2 sides = footprint_sides(s, c);
  float ratio = anisotropy_ratio(s, sides);
  float last_level = s.has_mipmaps ? floor(log2(max(s.size.x, s.size.y)) + 1e-5) : 0.0;
  float level = min(level_of_detail(s, max(sides.x, sides.y) / (ratio * ratio)), last_level);
  float texels = abs(determinant(mat2(c.dx.xy * s.size, c.dy.xy * s.size)));
  float area = max(length(cross(position.dx, position.dy)), 1e-30);
  return vec4(picks_one_level ? ceil(level - 0.5) : level, sqrt(texels / area) / u_world_from_render.w, 1.0, 1.0);
}
