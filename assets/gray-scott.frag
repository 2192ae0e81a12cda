// One long step of Gray and Scott's reaction: the food in red, and what grows on it in green.
const float FEED = 0.04, KILL = 0.0592, TIME = 12.0;
const vec2 SPREAD = vec2(0.06, 0.03);

void mainImage(out vec4 chemicals, vec2 pixel) {
  // Diffusion over a time is a Gaussian blur.
  vec2 sum = vec2(0.0), total = vec2(0.0);
  for (int i = 0; i < 49; ++i) {
    vec2 offset = vec2(i % 7, i / 7) - 3.0;
    vec2 weight = exp(-dot(offset, offset) / (4.0 * SPREAD * TIME));
    sum += weight * textureLod(iChannel0, (pixel + offset) / iResolution.xy, 0.0).rg;
    total += weight;
  }
  vec2 c = sum / total;
  for (float t = 0.0; t < TIME; ++t) c += c.r * c.g * c.g * vec2(-1.0, 1.0) + vec2(FEED * (1.0 - c.r), -(FEED + KILL) * c.g);

  uvec2 cell = uvec2(pixel) / 4u;
  uint hash = (cell.x * 0x8da6b343u) ^ (cell.y * 0xd8163841u);
  bool is_seed = ((hash ^ (hash >> 15u)) * 0x2c1b3c6du) >> 24u < 36u;
  chemicals = vec4(iFrame > 0 ? c : is_seed ? vec2(0.4, 0.5) : vec2(1.0, 0.0), 0.0, 1.0);
}
