// What a shader from Shadertoy or the like reads its inputs with. An input may be any texture, so a sampler here
// only holds the input's index. Each piece of the user's code has a copy of this, in which CHANNEL names a type of
// its own.

struct CHANNEL {
  int index;
  vec2 size;
  bool is_buffer;
};

vec4 read_channel(CHANNEL s, Field c);

vec4 userxtextureGrad(CHANNEL s, vec3 p, vec3 dx, vec3 dy) { return read_channel(s, Field(p, dx, dy)); }
vec4 userxtextureGrad(CHANNEL s, vec2 p, vec2 dx, vec2 dy) {
  return userxtextureGrad(s, vec3(p, 0.0), vec3(dx, 0.0), vec3(dy, 0.0));
}

vec4 userxtextureLod(CHANNEL s, vec3 p, float lod) {
  vec3 texel = vec3(exp2(lod) / s.size, 0.0);
  return userxtextureGrad(s, p, texel.xzz, texel.zyz);
}
vec4 userxtextureLod(CHANNEL s, vec2 p, float lod) { return userxtextureLod(s, vec3(p, 0.0), lod); }

vec4 userxtexture(CHANNEL s, vec3 p, float bias) {
  Field c = differenced(p);
  return userxtextureGrad(s, p, c.dx * exp2(bias), c.dy * exp2(bias));
}
vec4 userxtexture(CHANNEL s, vec2 p, float bias) { return userxtexture(s, vec3(p, 0.0), bias); }
vec4 userxtexture(CHANNEL s, vec3 p) { return userxtexture(s, p, 0.0); }
vec4 userxtexture(CHANNEL s, vec2 p) { return userxtexture(s, p, 0.0); }

ivec2 userxtextureSize(CHANNEL s, int lod) { return max(ivec2(s.size) >> lod, 1); }
vec4 userxtexelFetch(CHANNEL s, ivec2 texel, int lod) {
  if (s.is_buffer && texel != clamp(texel, ivec2(0), userxtextureSize(s, lod) - 1)) return vec4(0.0);
  return userxtextureLod(s, (vec2(texel) + 0.5) / vec2(userxtextureSize(s, lod)), float(lod));
}
