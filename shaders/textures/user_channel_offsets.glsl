// The rarer look-ups of GLSL ES 3.00, for a copy of user_channels.glsl: with an offset in texels, and projective.

vec2 userxmoved(CHANNEL s, vec2 p, float lod, ivec2 offset) {
  return p + vec2(offset) / vec2(userxtextureSize(s, int(clamp(lod + 0.5, 0.0, 16.0))));
}

vec4 userxtexelFetchOffset(CHANNEL s, ivec2 texel, int lod, ivec2 offset) { return userxtexelFetch(s, texel + offset, lod); }
vec4 userxtextureLodOffset(CHANNEL s, vec2 p, float lod, ivec2 offset) {
  return userxtextureLod(s, userxmoved(s, p, lod, offset), lod);
}
vec4 userxtextureGradOffset(CHANNEL s, vec2 p, vec2 dx, vec2 dy, ivec2 offset) {
  float lod = log2(max(max(length(dx * s.size), length(dy * s.size)), 1.0));
  return userxtextureGrad(s, userxmoved(s, p, lod, offset), dx, dy);
}
vec4 userxtextureOffset(CHANNEL s, vec2 p, ivec2 offset, float bias) {
  Field c = differenced(vec3(p, 0.0));
  return userxtextureGradOffset(s, p, c.dx.xy * exp2(bias), c.dy.xy * exp2(bias), offset);
}
vec4 userxtextureOffset(CHANNEL s, vec2 p, ivec2 offset) { return userxtextureOffset(s, p, offset, 0.0); }

vec4 userxtextureProj(CHANNEL s, vec3 p) { return userxtexture(s, p.xy / p.z); }
vec4 userxtextureProj(CHANNEL s, vec3 p, float bias) { return userxtexture(s, p.xy / p.z, bias); }
vec4 userxtextureProjLod(CHANNEL s, vec3 p, float lod) { return userxtextureLod(s, p.xy / p.z, lod); }
vec4 userxtextureProjGrad(CHANNEL s, vec3 p, vec2 dx, vec2 dy) { return userxtextureGrad(s, p.xy / p.z, dx, dy); }
vec4 userxtextureProjOffset(CHANNEL s, vec3 p, ivec2 o) { return userxtextureOffset(s, p.xy / p.z, o); }
vec4 userxtextureProjOffset(CHANNEL s, vec3 p, ivec2 o, float bias) { return userxtextureOffset(s, p.xy / p.z, o, bias); }
vec4 userxtextureProjLodOffset(CHANNEL s, vec3 p, float lod, ivec2 o) { return userxtextureLodOffset(s, p.xy / p.z, lod, o); }
vec4 userxtextureProjGradOffset(CHANNEL s, vec3 p, vec2 dx, vec2 dy, ivec2 o) { return userxtextureGradOffset(s, p.xy / p.z, dx, dy, o); }

vec4 userxtextureProj(CHANNEL s, vec4 p) { return userxtexture(s, p.xy / p.w); }
vec4 userxtextureProj(CHANNEL s, vec4 p, float bias) { return userxtexture(s, p.xy / p.w, bias); }
vec4 userxtextureProjLod(CHANNEL s, vec4 p, float lod) { return userxtextureLod(s, p.xy / p.w, lod); }
vec4 userxtextureProjGrad(CHANNEL s, vec4 p, vec2 dx, vec2 dy) { return userxtextureGrad(s, p.xy / p.w, dx, dy); }
vec4 userxtextureProjOffset(CHANNEL s, vec4 p, ivec2 o) { return userxtextureOffset(s, p.xy / p.w, o); }
vec4 userxtextureProjOffset(CHANNEL s, vec4 p, ivec2 o, float bias) { return userxtextureOffset(s, p.xy / p.w, o, bias); }
vec4 userxtextureProjLodOffset(CHANNEL s, vec4 p, float lod, ivec2 o) { return userxtextureLodOffset(s, p.xy / p.w, lod, o); }
vec4 userxtextureProjGradOffset(CHANNEL s, vec4 p, vec2 dx, vec2 dy, ivec2 o) { return userxtextureGradOffset(s, p.xy / p.w, dx, dy, o); }
