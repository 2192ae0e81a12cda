// Eight-pointed stars and crosses in glazed tile, inside a border of flagstones. p is the world position.

vec3 tiles(vec2 p) {
  vec2 q = abs(fract(p + 0.5) - 0.5);
  float star = min(max(q.x, q.y), (q.x + q.y) * sqrt(0.5)) / (0.5 * sqrt(0.5));
  float glaze = 0.9 + 0.2 * stain(vec3(star < 1.0 ? round(p) : floor(p) + 0.5, 0.0) * 7.3).r;
  vec3 color = star < 0.3 ? vec3(0.75, 0.42, 0.07) : star < 0.42 ? vec3(0.8, 0.74, 0.62)
             : star < 0.93 ? vec3(0.02, 0.17, 0.33) : vec3(0.8, 0.72, 0.58);
  return glaze * (abs(star - 1.02) < 0.015 ? vec3(0.35, 0.28, 0.2) : color);
}

vec3 flagstones(vec2 p) {
  vec2 q = abs(fract(p) - 0.5);
  return max(q.x, q.y) > 0.485 ? vec3(0.3, 0.22, 0.16) : vec3(0.56, 0.27, 0.15) * (0.7 + 0.6 * stain(vec3(floor(p), 3.0)).r);
}

vec4 texture_color(vec3 p) {
  float ring = max(abs(p.x), abs(p.z));
  vec3 color = ring < 7.5 ? tiles(p.xz) : ring < 7.7 ? vec3(0.02, 0.17, 0.33) : ring < 8.0 ? vec3(0.8, 0.72, 0.58) : flagstones(1.5 * p.xz);
  return vec4(color * (0.86 + 0.22 * stain(p * 1.3).r), 1.0);
}
