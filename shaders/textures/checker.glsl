// 0 in even cells and 1 in odd ones, averaged over the filter.
float checker(Field c, float filter_width, bool solid) {
  vec3 change = extent(c);
  // A flat face often lies exactly between two cells, where rounding would choose at random.
  vec3 slack = 1e-4 + 2e-6 * abs(c.p);
  bvec3 is_level = lessThan(change, 0.25 * slack);
  vec3 p = c.p + mix(vec3(0.0), slack, is_level);
  vec3 width = mix(change * filter_width, vec3(0.0), is_level);

  vec3 side = 1.0 - 2.0 * mod(floor(p), 2.0);
  vec3 to_border = 0.5 - abs(fract(p) - 0.5);
  // The 2.004 lets a border that lies between two pixels leave both pure.
  vec3 wave = side * min((2.004 * to_border + 1e-20) / (width + 1e-20), 1.0) * (1.0 - smoothstep(1.02, 1.6, width));
  return 0.5 - 0.5 * wave.x * wave.y * (solid ? wave.z : 1.0);
}
