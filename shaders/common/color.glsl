// The sRGB curve (IEC 61966-2-1).
vec4 decode_srgb(vec4 c) {
  vec3 curved = pow((max(c.rgb, 0.0) + 0.055) / 1.055, vec3(2.4));
  return vec4(mix(curved, c.rgb / 12.92, lessThanEqual(c.rgb, vec3(0.04045))), c.a);
}

// The same from 0 to 1, by a fitted polynomial that is within 1/80 of a byte's step. On a CPU, pow is dear.
vec4 decode_srgb_quickly(vec4 c) {
  vec3 x = c.rgb;
  vec3 curved = 0.00091683 + x * (0.03274754 + x * (0.51937145 + x * (0.66719115 + x * (x * 0.08729877 - 0.30741523))));
  return vec4(mix(min(curved, 1.0), x * (1.0 / 12.92), lessThanEqual(x, vec3(0.04045))), c.a);
}

vec4 encode_srgb(vec4 c) {
  vec3 curved = 1.055 * pow(max(c.rgb, 1e-6), vec3(1.0 / 2.4)) - 0.055;
  return vec4(mix(curved, c.rgb * 12.92, lessThanEqual(c.rgb, vec3(0.0031308))), c.a);
}

// ITU-R BT.709, arranged so that a grey gives exactly its own level.
float luminance(vec3 c) {
  return c.g + 0.2126 * (c.r - c.g) + 0.0722 * (c.b - c.g);
}

vec4 premultiply(vec4 c) {
  return vec4(c.rgb * c.a, c.a);
}

vec4 unpremultiply(vec4 c) {
  return vec4(c.rgb / max(c.a, 1e-12), c.a);
}

// As mix, but a colour counts only as far as it is opaque.
vec4 blend(vec4 a, vec4 b, float amount) {
  return unpremultiply(mix(premultiply(a), premultiply(b), amount));
}

// What a browser's canvas makes of a shader's colour.
vec4 as_on_canvas(vec4 c) {
  return clamp(mix(c, vec4(0.0), isnan(c)), 0.0, 1.0);
}
