#include "textures/image.glsl"

// A buffer may hold any data, so a texel's middle gives just that texel, and the slightest step from there counts.
vec4 buffer_value(sampler2D image, Sampling s, Field c, Kernel kernel) {
  vec2 sides = footprint_sides(s, c);
  float lod = s.has_mipmaps ? level_of_detail(s, max(sides.x, sides.y)) : 0.0;
  vec2 off_center = abs(fract(c.p.xy * s.size) - 0.5);
  bool is_on_texel = max(off_center.x, off_center.y) < 0.002 && lod == 0.0;
  return exact_at_own_size(image, s, c.p.xy, float(is_on_texel), textureLod(image, c.p.xy, lod));
}
