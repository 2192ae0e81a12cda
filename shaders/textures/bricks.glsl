#include "textures/noise.glsl"

// How much of the filter is mortar, and the brick's brightness. `joint` holds the mortar's width, the bevel, the
// stagger and the variation. `period` is in bricks.
vec2 bricks(Field c, float filter_width, vec2 size, vec4 joint, uint seed, float mottle, Period period) {
  vec2 p = c.p.xy / size;
  p.x += joint.z * mod(floor(p.y), 2.0);
  vec2 width = extent(c).xy * filter_width;
  vec2 inside = (0.5 - abs(fract(p) - 0.5)) * size - 0.5 * joint.x;

  // The overlap of a box filter with the joint.
  vec2 in_joint = clamp((0.5 * width - inside) / (width + 1e-20), vec2(0.0), min(joint.x / (width + 1e-20), 1.0));
  vec2 faded = smoothstep(0.4, 1.0, width / size);
  vec2 brick = 1.0 - mix(in_joint, min(joint.x / size, 1.0), faded);
  vec2 rounding = clamp(1.0 - inside / max(joint.y, 1e-20), 0.0, 1.0) * (1.0 - faded) * sign(joint.y);
  brick *= 1.0 - rounding * rounding;

  float tone = 0.5 + 0.5 * random_vector(lattice_key(first_copy(vec3(floor(p), 0.0), period), seed)).x * (1.0 - max(faded.x, faded.y));
  return vec2(1.0 - brick.x * brick.y, 1.0 - joint.w * clamp(1.4 * tone - 0.2 + 0.2 * mottle, 0.0, 1.0));
}
