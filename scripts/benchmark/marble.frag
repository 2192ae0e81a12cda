#version 330 core
uniform float scale;
in vec3 position;
in vec3 normal;
in vec3 ray;
out vec4 color;

// Simplex noise with texrender's hash, so that the veins lie in the same places.
float corner(vec3 cell, vec3 inside, vec3 step) {
  uvec3 parts = uvec3(ivec3(cell + step)) * uvec3(0x8da6b343u, 0xd8163841u, 0xcb1ab31fu);
  uint hash = parts.x + parts.y + parts.z + 0x9e3779u;
  hash = (hash ^ (hash >> 15u)) * 0x2c1b3c6du;
  hash = (hash ^ (hash >> 13u)) * 0x297a2d39u | 1u;
  vec3 gradient = normalize(vec3(ivec3(uvec3(hash) << uvec3(0u, 8u, 16u))));
  vec3 offset = inside - step + dot(step, vec3(1.0 / 6.0));
  float weight = max(0.5 - dot(offset, offset), 0.0);
  return weight * weight * weight * weight * dot(gradient, offset);
}

float simplex(vec3 p) {
  vec3 cell = floor(p + dot(p, vec3(1.0 / 3.0)));
  vec3 inside = p - cell + dot(cell, vec3(1.0 / 6.0));
  vec3 beats_next = step(inside.yzx, inside);
  vec3 beats_last = 1.0 - beats_next.zxy;
  return 107.6 * (corner(cell, inside, vec3(0.0)) + corner(cell, inside, min(beats_next, beats_last)) +
                  corner(cell, inside, max(beats_next, beats_last)) + corner(cell, inside, vec3(1.0)));
}

void main() {
  vec3 p = position * scale;
  float ramp = sqrt(abs(sin(dot(p, vec3(1.0, 2.0, 3.0)) + 1.5 * simplex(p))));
  float albedo = ramp < 0.04045 ? ramp / 12.92 : pow((ramp + 0.055) / 1.055, 2.4);
  vec3 n = normalize(normal);
  vec3 l = normalize(vec3(1.0, 1.0, 2.0));
  float highlight = dot(n, l) > 0.0 ? pow(max(dot(n, normalize(l - normalize(ray))), 0.0), 64.0) : 0.0;
  const float specular = 0.3185;  // The sRGB grey 0.6.
  float light = albedo * (0.1 + 0.9 * max(dot(n, l), 0.0)) + specular * 0.9 * highlight;
  color = vec4(vec3(light < 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1.0 / 2.4) - 0.055), 1.0);
}
