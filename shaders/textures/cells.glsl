#include "textures/noise.glsl"

// Voronoi cells (Worley, 1996): a value that is 0 on the borders, one that is 0 at the centres, and one per cell.
vec3 cells(Field c, float filter_width, bool solid, float jitter, uint seed, Period period) {
  vec3 home = floor(c.p);
  vec3 axes = vec3(1.0, 1.0, solid ? 1.0 : 0.0);
  vec3 nearest = vec3(9.0);
  uint nearest_key = 0u;
  int nearest_index = 0;
  float to_border = 9.0;
  int count = solid ? 27 : 9;
  // The first round finds the nearest point, and the second the nearest plane halfway to another.
  for (int i = 0; i < 2 * count; ++i) {
    vec3 cell = home + (vec3(i % 3, i / 3 % 3, i / 9 % 3) - 1.0) * axes;
    uint key = lattice_key(first_copy(cell, period), seed);
    vec3 offset = (cell + 0.5 + 0.45 * jitter * random_vector(key) - c.p) * axes;
    if (i < count && dot(offset, offset) < dot(nearest, nearest)) {
      nearest = offset;
      nearest_key = key;
      nearest_index = i;
    }
    if (i >= count && i - count != nearest_index) to_border = min(to_border, dot(0.5 * (offset + nearest), unit(offset - nearest)));
  }
  float width = filter_width * footprint(c);
  float inside = 1.0 - min(max(to_border, 0.25 * width) / 0.3, 1.0);
  vec3 values = vec3(1.0 - inside * inside * inside, length(nearest) / (solid ? 0.87 : 0.71),
                     0.5 + 0.5 * random_vector(nearest_key + 1u).x);
  return mix(values, vec3(0.68, 0.57, 0.5), smoothstep(0.25, 0.9, width));
}
