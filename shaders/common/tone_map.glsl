// This file is compiled as C++ too.

// Khronos PBR Neutral: colours below the knee lose only the 4% that a dielectric's reflection added.
vec3 neutral_tone_map(vec3 color) {
  const float reflectance = 0.04f;
  const float knee = 0.8f - reflectance;
  const float desaturation = 0.15f;
  float darkest = min(color.r, min(color.g, color.b));
  color -= darkest < 2.0f * reflectance ? darkest - darkest * darkest / (4.0f * reflectance) : reflectance;
  float peak = max(knee, max(color.r, max(color.g, color.b)));
  float new_peak = 1.0f - (1.0f - knee) * (1.0f - knee) / (peak + 1.0f - 2.0f * knee);
  return mix(vec3(new_peak), color * (new_peak / peak), 1.0f / (desaturation * (peak - new_peak) + 1.0f));
}

// Stephen Hill's fit of the ACES reference and output transforms. The matrices are written by rows.
vec3 aces_tone_map(vec3 color) {
  vec3 v = min(color / 0.6f, 1e6f) * mat3(0.59719f, 0.35458f, 0.04823f, 0.07600f, 0.90834f, 0.01566f, 0.02840f, 0.13383f, 0.83777f);
  v = (v * (v + 0.0245786f) - 0.000090537f) / (v * (0.983729f * v + 0.4329510f) + 0.238081f);
  return clamp(v * mat3(1.60475f, -0.53108f, -0.07367f, -0.10208f, 1.10813f, -0.00605f, -0.00327f, -0.07276f, 1.07602f), 0.0f, 1.0f);
}
