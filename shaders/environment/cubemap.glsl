#include "environment/cube_faces.glsl"

// Cubemaps are array textures in which each face has a border and its levels lie beside it; see CubeAtlas.
// Unlike GL's own, they are seamless on every driver and may keep any size from level to level.
struct Atlas {
  vec3 shape;  // The size of level 0, the smallest size, and the last level.
  vec2 texel;  // 1 over a layer's width and height.
};

// (0, 0) is the face's top left.
vec2 face_position(vec3 seen) {
  return vec2(seen.x, -seen.y) * (0.5 / max(seen.z, 1e-30)) + 0.5;
}

vec4 atlas_level(sampler2DArray faces, Atlas atlas, int face, vec2 position, float level) {
  int whole = int(atlas.shape.x);
  int shift = int(level);
  vec2 origin = vec2(atlas.shape.x + 2.0, float(whole - (2 * whole >> shift)) + (atlas.shape.y + 3.0) * (level - 1.0));
  position = position * max(float(whole >> shift), atlas.shape.y) + 1.0 + (shift == 0 ? vec2(0.0) : origin);
  return textureLod(faces, vec3(position * atlas.texel, face), 0.0);
}

vec4 atlas_color(sampler2DArray faces, Atlas atlas, int face, vec2 position, float level) {
  level = clamp(level, 0.0, atlas.shape.z);
  float finer = floor(level);
  return mix(atlas_level(faces, atlas, face, position, finer),
             atlas_level(faces, atlas, face, position, min(finer + 1.0, atlas.shape.z)), level - finer);
}

// Level 0 only.
vec3 cube_value(sampler2DArray faces, Atlas atlas, vec3 d) {
  int face = face_of(d);
  return atlas_level(faces, atlas, face, face_position(to_face(face, d)), 0.0).rgb;
}

// Filtered over the direction's footprint, or over `least_angle` if that is wider.
vec4 cube_color(sampler2DArray faces, Atlas atlas, Field d, float lod_bias, float least_angle) {
  int face = face_of(d.p);
  vec3 seen = to_face(face, d.p);
  vec2 slope = seen.xy / max(seen.z, 1e-30);
  vec3 dx = to_face(face, d.dx);
  vec3 dy = to_face(face, d.dy);
  dx.xy -= slope * dx.z;
  dy.xy -= slope * dy.z;
  float width2 = max(max(dot(dx.xy, dx.xy), dot(dy.xy, dy.xy)) / max(seen.z * seen.z, 1e-30), least_angle * least_angle);
#ifdef EVEN_MIP_LEVEL
  // A level that changes across a face loses a few percent of a small light. More samples make up for the corners.
  width2 = max(max(0.25 * width2, footprint(d) * footprint(d)), least_angle * least_angle);
#endif
  float level = 0.5 * log2(max(width2 * 0.25 * atlas.shape.x * atlas.shape.x, 1e-20)) + lod_bias;
  // As with images, a map at its own size is not minified, whatever the rounding.
  return atlas_color(faces, atlas, face, face_position(seen), level < 0.02 ? 0.0 : level);
}

// The GGX ladder: level 0 has alpha = 1/64, and each further level doubles it.
vec3 glossy_color(sampler2DArray faces, Atlas atlas, Field d, float alpha) {
  int face = face_of(d.p);
  float level = log2(max(max(alpha, 0.25 * footprint(d)), 1e-6)) + 6.0;
  return atlas_color(faces, atlas, face, face_position(to_face(face, d.p)), level).rgb;
}

// How far a source with texels of this angle gives way to its cubemap, which has the mip levels.
float coarseness(Field d, float texel_angle, float lod_bias, float least_angle) {
  return smoothstep(1.4, 2.4, max(footprint(d), least_angle) * exp2(lod_bias) / texel_angle);
}

// `sun` holds the light that it gives, and its radius. Seen small, it spreads over a pixel and keeps its energy.
vec3 sun_disc(Field d, vec3 towards, vec4 sun) {
  float blur = max(footprint(d), 0.1 * sun.w);
  float radius = max(sun.w, blur);
  return sun.rgb / (radius * radius) * clamp((radius - distance(d.p, towards)) / blur + 0.5, 0.0, 1.0) * step(0.0, d.p.y);
}

// With several shaded samples in a pixel, each stands for only a part of it. The parts overlap, or a small sun
// could fall between them.
Field per_sample(Field d, float filter_width) {
  float share = filter_width > 0.0 ? min(2.0 * filter_width, 1.0) : 1.0;
  return Field(d.p, d.dx * share, d.dy * share);
}
