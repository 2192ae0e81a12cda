#include "bsdf/fresnel.glsl"

// The reflectance of a film over a surface: Belcour and Barla, "A Practical Extension to Microfacet Theory for the
// Modeling of Varying Iridescence", 2017, with the simplifications of KHR_materials_iridescence.
// This file is compiled as C++ too.

// The mean of cos(2 pi path / wavelength) under each of sRGB's sensitivities, which are fitted with Gaussians: one each
// for X, Y and Z, and a second for X. The path is in nanometres, and varies by `change` across the pixel.
vec3 interference(float path, float change) {
  const vec4 area = vec4(0.84659f, 1.00022f, 1.00112f, 0.15387f);
  const vec4 frequency = vec4(1.681e-3f, 1.7953e-3f, 2.2084e-3f, 2.2399e-3f);
  const vec4 spread = vec4(4.3278e-9f, 9.3046e-9f, 6.6121e-9f, 4.5282e-9f);
  float phase = 2.0f * PI * path;
  vec4 lobes = area * cos(frequency * phase) * exp(-spread * phase * phase - frequency * frequency * 3.3f * change * change);
  return (vec3(lobes) + vec3(lobes.w, 0.0f, 0.0f)) *
         mat3(3.2404542f, -1.5371385f, -0.4985314f, -0.969266f, 1.8760108f, 0.041556f, 0.0556434f, -0.2040259f, 1.0572252f);
}

vec3 film_reflectance(vec3 base_f0, float ior, float thickness, float cosine) {
  float inner_cosine = sqrt(max(1.0f - (1.0f - cosine * cosine) / (ior * ior), 0.0f));
  float film_amplitude = (ior - 1.0f) / (ior + 1.0f);
  vec3 base_amplitude = sqrt(clamp(base_f0, 0.0f, 0.9999f));
  // Between the film and the base, from what each has against air. Its sign is the reflection's change of phase.
  vec3 amplitude = (base_amplitude - film_amplitude) / (1.0f - base_amplitude * film_amplitude);
  float top = mix(film_amplitude * film_amplitude, 1.0f, schlick_weight(cosine));
  vec3 bottom = mix(amplitude * amplitude, vec3(1.0f), schlick_weight(inner_cosine));

  // Airy's sum as a Fourier series, to its second harmonic.
  vec3 returned = (1.0f - top) * (1.0f - top) * bottom / max(1.0f - top * bottom, 1e-4f);
  vec3 round_trip = -sign(amplitude) * sqrt(top * bottom);
  float path = 2.0f * ior * thickness * inner_cosine;
  float change = change_across_pixel(path);
  vec3 waves = round_trip * (interference(path, change) + round_trip * interference(2.0f * path, 2.0f * change));
  return clamp(top + returned + 2.0f * (returned - (1.0f - top)) * waves, 0.0f, 1.0f);
}
