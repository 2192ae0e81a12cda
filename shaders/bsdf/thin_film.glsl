#include "bsdf/fresnel.glsl"

// The reflectance of a film over a surface: Belcour and Barla, "A Practical Extension to Microfacet Theory for the
// Modeling of Varying Iridescence", 2017, with the simplifications of KHR_materials_iridescence.

// The mean of cos(2 pi path / wavelength) under each of sRGB's sensitivities, which are fitted with Gaussians: one each
// for X, Y and Z, and a second for X. The path is in nanometres, and varies by `change` across the pixel.
vec3 interference(float path, float change) {
  const vec4 area = vec4(0.84659, 1.00022, 1.00112, 0.15387);
  const vec4 frequency = vec4(1.681e-3, 1.7953e-3, 2.2084e-3, 2.2399e-3);
  const vec4 spread = vec4(4.3278e-9, 9.3046e-9, 6.6121e-9, 4.5282e-9);
  float phase = 2.0 * PI * path;
  vec4 lobes = area * cos(frequency * phase) * exp(-spread * phase * phase - frequency * frequency * 3.3 * change * change);
  return (lobes.xyz + vec3(lobes.w, 0.0, 0.0)) *
         mat3(3.2404542, -1.5371385, -0.4985314, -0.969266, 1.8760108, 0.041556, 0.0556434, -0.2040259, 1.0572252);
}

vec3 film_reflectance(vec3 base_f0, float ior, float thickness, float cosine) {
  float inner_cosine = sqrt(max(1.0 - (1.0 - cosine * cosine) / (ior * ior), 0.0));
  float film_amplitude = (ior - 1.0) / (ior + 1.0);
  vec3 base_amplitude = sqrt(clamp(base_f0, 0.0, 0.9999));
  // Between the film and the base, from what each has against air. Its sign is the reflection's change of phase.
  vec3 amplitude = (base_amplitude - film_amplitude) / (1.0 - base_amplitude * film_amplitude);
  float top = mix(film_amplitude * film_amplitude, 1.0, schlick_weight(cosine));
  vec3 bottom = mix(amplitude * amplitude, vec3(1.0), schlick_weight(inner_cosine));

  // Airy's sum as a Fourier series, to its second harmonic.
  vec3 returned = (1.0 - top) * (1.0 - top) * bottom / max(1.0 - top * bottom, 1e-4);
  vec3 round_trip = -sign(amplitude) * sqrt(top * bottom);
  float path = 2.0 * ior * thickness * inner_cosine;
  float change = footprint(differenced(vec3(path, 0.0, 0.0)));
  vec3 waves = round_trip * (interference(path, change) + round_trip * interference(2.0 * path, 2.0 * change));
  return clamp(top + returned + 2.0 * (returned - (1.0 - top)) * waves, 0.0, 1.0);
}
