// Each wave takes t and the filter's width in t. It gives f(t), and how far f has faded into its mean.

// Returns t and the filter's width in t. `noise` is the distortion itself, and `noise_frequency` its strength times
// its scale.
vec2 band_phase(Field c, float filter_width, vec3 direction, float noise, float noise_frequency) {
  vec2 change = vec2(dot(direction, c.dx), dot(direction, c.dy));
  // The mean slope of simplex noise is about 1.5.
  return vec2(dot(direction, c.p) + noise, filter_width * length(vec3(change, 1.5 * noise_frequency * footprint(c))));
}

float band_fade(float periods) {
  return rise(0.2, 0.9, periods);
}

vec2 sine_wave(vec2 t) {
  return vec2(0.5 + 0.5 * sin(t.x), band_fade(t.y * (0.5 / PI)));
}

vec2 abs_sine_wave(vec2 t) {
  float s = abs(sin(t.x));
  float width = min(t.y, 2.0);
  // Near the cusp, the mean of abs over the filter.
  return vec2(s < 0.5 * width ? s * s / width + 0.25 * width : s, band_fade(t.y * (1.0 / PI)));
}

vec2 saw_wave(vec2 t) {
  return vec2(fract(t.x), band_fade(t.y));
}
