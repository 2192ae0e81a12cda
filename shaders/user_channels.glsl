// What a shader from Shadertoy or the like reads its inputs with. They may be any textures, so a sampler here only
// says which. Each piece of the user's code has a copy of this, with its prefix for USER_.

struct USER_sampler2D {
  int index;
  vec2 size;
};

vec4 read_USER_(int index, Field c);

vec4 USER_textureGrad(USER_sampler2D s, vec3 p, vec3 dx, vec3 dy) { return read_USER_(s.index, Field(p, dx, dy)); }
vec4 USER_textureGrad(USER_sampler2D s, vec2 p, vec2 dx, vec2 dy) {
  return USER_textureGrad(s, vec3(p, 0.0), vec3(dx, 0.0), vec3(dy, 0.0));
}

vec4 USER_textureLod(USER_sampler2D s, vec3 p, float lod) {
  vec3 texel = vec3(exp2(lod) / s.size, 0.0);
  return USER_textureGrad(s, p, texel.xzz, texel.zyz);
}
vec4 USER_textureLod(USER_sampler2D s, vec2 p, float lod) { return USER_textureLod(s, vec3(p, 0.0), lod); }

vec4 USER_texture(USER_sampler2D s, vec3 p, float bias) {
  Field c = differenced(p);
  return USER_textureGrad(s, p, c.dx * exp2(bias), c.dy * exp2(bias));
}
vec4 USER_texture(USER_sampler2D s, vec2 p, float bias) { return USER_texture(s, vec3(p, 0.0), bias); }
vec4 USER_texture(USER_sampler2D s, vec3 p) { return USER_texture(s, p, 0.0); }
vec4 USER_texture(USER_sampler2D s, vec2 p) { return USER_texture(s, p, 0.0); }

ivec2 USER_textureSize(USER_sampler2D s, int lod) { return max(ivec2(s.size) >> lod, 1); }
vec4 USER_texelFetch(USER_sampler2D s, ivec2 texel, int lod) {
  return USER_textureLod(s, (vec2(texel) + 0.5) / vec2(USER_textureSize(s, lod)), float(lod));
}

#define USER_sampler3D USER_sampler2D
#define USER_samplerCube USER_sampler2D
#define USER_texture2D USER_texture
#define USER_textureCube USER_texture
#define USER_texture2DLod USER_textureLod
#define USER_texture2DLodEXT USER_textureLod
