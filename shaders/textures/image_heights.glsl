#include "textures/image.glsl"

// The image as a height: the plane that touches it, so that `nudge` may be far smaller than a texel. The slope
// comes from differences a whole texel apart, which makes it continuous where the bilinear surface has creases.
vec4 image_height(sampler2D image, Sampling s, Field c, Kernel kernel) {
  vec2 sides = footprint_sides(s, c);
  float lod = level_of_detail(s, max(sides.x, sides.y));
  vec2 uv = stored_position(s, c.p.xy);
  vec2 spacing = exp2(lod) / s.size * mix(1.0, 0.5, min(lod, 1.0));
  vec4 along_u = textureLod(image, uv + vec2(spacing.x, 0.0), lod) - textureLod(image, uv - vec2(spacing.x, 0.0), lod);
  vec4 along_v = textureLod(image, uv + vec2(0.0, spacing.y), lod) - textureLod(image, uv - vec2(0.0, spacing.y), lod);
  vec2 steps = (c.dx.xy * kernel.nudge.x + c.dy.xy * kernel.nudge.y) * vec2(1.0, s.flip_y ? 1.0 : -1.0) / (2.0 * spacing);
  return textureLod(image, uv, lod) + along_u * steps.x + along_v * steps.y;
}

// The image as a height `texel_nudge` away, by forward differences. `axis` is where its x runs in the frame (T, N x T).
vec4 image_texel_height(sampler2D image, Sampling s, Field c, Kernel kernel, vec2 axis) {
  vec2 sides = footprint_sides(s, c);
  float lod = level_of_detail(s, max(sides.x, sides.y));
  vec2 uv = sample_position(s, c, kernel, lod);
  vec4 height = textureLod(image, stored_position(s, uv), lod);
  vec4 along_x = textureLod(image, stored_position(s, uv + vec2(1.0 / s.size.x, 0.0)), lod) - height;
  vec4 along_y = textureLod(image, stored_position(s, uv + vec2(0.0, 1.0 / s.size.y)), lod) - height;
  return height + along_x * dot(axis, kernel.texel_nudge) + along_y * dot(vec2(-axis.y, axis.x), kernel.texel_nudge);
}
