// Khronos PBR Neutral: colours below the knee lose only the 4% that a dielectric's reflection added.
vec3 neutral_tone_map(vec3 color) {
  const float reflectance = 0.04;
  const float knee = 0.8 - reflectance;
  const float desaturation = 0.15;
  float darkest = min(color.r, min(color.g, color.b));
  color -= darkest < 2.0 * reflectance ? darkest - darkest * darkest / (4.0 * reflectance) : reflectance;
  float peak = max(knee, max(color.r, max(color.g, color.b)));
  float new_peak = 1.0 - (1.0 - knee) * (1.0 - knee) / (peak + 1.0 - 2.0 * knee);
  return mix(vec3(new_peak), color * (new_peak / peak), 1.0 / (desaturation * (peak - new_peak) + 1.0));
}

// Stephen Hill's fit of the ACES reference and output transforms. The matrices are written by rows.
vec3 aces_tone_map(vec3 color) {
  vec3 v = min(color / 0.6, 1e6) * mat3(0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777);
  v = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.4329510) + 0.238081);
  return clamp(v * mat3(1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602), 0.0, 1.0);
}
