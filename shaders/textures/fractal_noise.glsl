#include "textures/noise.glsl"

float fractal_noise(vec3 p, float width, bool solid, NoiseStart start, float octaves) {
  float sum = 0.0;
  float frequency = 1.0;
  for (float i = 0.0; i < octaves; ++i) {
    // Shifted, or all octaves would be 0 at the same lattice points.
    sum += filtered_noise(p * frequency + 0.37 * i, width * frequency, solid, start) / frequency;
    start = NoiseStart(start.seed + 0x9e3779b9u, 2u * start.key, 2.0 * start.shift);
    frequency *= 2.0;
  }
  return sum / (2.0 - 2.0 / frequency);
}

// Blends four copies, each a period from the next. The weights' squares sum to 1, which keeps the contrast even.
float tiling_noise(vec3 p, vec3 scale, float width, bool solid, NoiseStart start, float octaves, Period period) {
  vec2 place = p * period.duals;
  vec2 turn = smoothstep(0.0, 1.0, fract(place)) * (0.5 * PI);
  float sum = 0.0;
  for (int i = 0; i < 4; ++i) {
    vec2 copy = vec2(i & 1, i >> 1);
    vec2 weights = mix(cos(turn), sin(turn), copy);
    sum += weights.x * weights.y * fractal_noise((p - period.steps * (floor(place) + copy)) * scale, width, solid, start, octaves);
  }
  return clamp(sum, -1.0, 1.0);
}
