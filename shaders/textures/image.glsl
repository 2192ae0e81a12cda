// Mip levels are chosen and anisotropy is done here, not by the driver, so that all drivers agree.

struct Sampling {
  vec2 size;
  float lod_bias;
  float anisotropy;
  ivec2 wrap;  // 0 repeat, 1 clamp, 2 mirror.
  bool flip_y;
  bool nearest_when_magnified;
  bool nearest_when_minified;
  bool has_mipmaps;
};

// Textures hold their top row first.
vec2 stored_position(Sampling s, vec2 uv) {
  return s.flip_y ? uv : vec2(uv.x, 1.0 - uv.y);
}

// Very near 0 is 0, so that an image shown at its own size counts as magnified whatever the rounding.
float level_of_detail(Sampling s, float texels_squared) {
  float lod = 0.5 * log2(max(texels_squared, 1e-20)) + s.lod_bias;
  return lod < 0.02 ? 0.0 : lod;
}

// The squared lengths in texels of the footprint's two sides.
vec2 footprint_sides(Sampling s, Field c) {
  return vec2(dot(c.dx.xy * s.size, c.dx.xy * s.size), dot(c.dy.xy * s.size, c.dy.xy * s.size));
}

vec2 sample_position(Sampling s, Field c, Kernel kernel, float lod) {
  bool is_nearest = lod > 0.0 ? s.nearest_when_minified : s.nearest_when_magnified;
  // Exactly on the border between two texels, the upper one wins on every driver.
  return is_nearest ? c.p.xy + 0.002 / s.size : stepped(c, kernel.to_center).xy;
}

// A pixel that lies on one texel gets just that texel. Rounding in the filter would let in a trace of its
// neighbours, which the sRGB curve makes visible next to black.
vec4 exact_at_own_size(sampler2D image, Sampling s, vec2 uv, float texels_squared, vec4 filtered) {
  vec2 position = stored_position(s, uv) * s.size;
  vec2 off_center = abs(fract(position) - 0.5);
  bool is_exact = max(off_center.x, off_center.y) < 0.02 && abs(texels_squared - 1.0) < 0.02 && s.lod_bias <= 0.0;
  vec2 repeated = mod(position, s.size);
  vec2 mirrored = s.size - abs(mod(position, 2.0 * s.size) - s.size);
  position = mix(mix(position, repeated, equal(s.wrap, ivec2(0))), mirrored, equal(s.wrap, ivec2(2)));
  return is_exact ? texelFetch(image, ivec2(clamp(position, vec2(0.0), s.size - 0.5)), 0) : filtered;
}

vec4 image_color(sampler2D image, Sampling s, Field c, Kernel kernel) {
  vec2 sides = footprint_sides(s, c);
  float lod = level_of_detail(s, max(sides.x, sides.y));
  if (kernel.is_probing && s.has_mipmaps) {
    float finest = min(lod, max(s.lod_bias, 0.0));
    c.p = stepped(c, kernel.scatter * rise(0.5, 1.5, lod - finest));
    vec2 uv = sample_position(s, c, kernel, finest);
    // Whole texels, so that the coverage is that of the image at its own size.
    if (lod - finest > 0.5) uv = (floor(uv * s.size) + 0.5) / s.size;
    return textureLod(image, stored_position(s, uv), finest);
  }
  vec2 uv = sample_position(s, c, kernel, lod);
  return exact_at_own_size(image, s, uv, max(sides.x, sides.y), textureLod(image, stored_position(s, uv), lod));
}

// How many times longer than wide a footprint is taken to be.
float anisotropy_ratio(Sampling s, vec2 sides) {
  return clamp(sqrt(max(sides.x, sides.y) / max(min(sides.x, sides.y), 1.0)), 1.0, s.anisotropy);
}

// Several samples along the footprint's longer side, each from the level that suits the shorter one.
vec4 anisotropic_image_color(sampler2D image, Sampling s, Field c, Kernel kernel) {
  if (kernel.is_probing) return image_color(image, s, c, kernel);
  vec2 sides = footprint_sides(s, c);
  float longer = max(sides.x, sides.y);
  float ratio = anisotropy_ratio(s, sides);
  float lod = level_of_detail(s, longer / (ratio * ratio));
  vec2 uv = sample_position(s, c, kernel, lod);
  // The samples spread out from the centre as the ratio grows, so a change in their number leaves no line.
  vec2 span = (sides.x > sides.y ? c.dx.xy : c.dy.xy) * (1.0 - 1.0 / ratio);
  float count = ceil(ratio - 0.1);
  vec4 sum = vec4(0.0);
  for (float i = 0.0; i < count; ++i) {
    sum += textureLod(image, stored_position(s, uv + span * (i - 0.5 * (count - 1.0)) / max(count - 1.0, 1.0)), lod);
  }
  return exact_at_own_size(image, s, uv, longer, sum / count);
}
