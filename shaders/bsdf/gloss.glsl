#include "bsdf/fresnel.glsl"
#include "bsdf/microfacets.glsl"

// Our light of intensity 1 shows 1 on white, so each lobe appears here multiplied by pi.

// pi D V (n . l), for GGX and height-correlated Smith masking.
float ggx_lobe(vec3 n, vec3 v, vec3 l, vec3 h, float roughness) {
  float alpha2 = pow(max(roughness, 0.04), 4.0);  // A perfect mirror would show no light at all.
  float n_l = max(dot(n, l), 0.0);
  float n_v = max(dot(n, v), 1e-4);
  vec3 sine = cross(n, h);  // More exact than 1 - (n . h)^2 in a narrow highlight.
  float spread = mix(alpha2, 1.0, dot(sine, sine));
  float masking = n_l * sqrt(mix(n_v * n_v, 1.0, alpha2)) + n_v * sqrt(mix(n_l * n_l, 1.0, alpha2));
  return alpha2 / (spread * spread) * 0.5 / masking * n_l;
}

// The same, with its own roughness along `grain` (KHR_materials_anisotropy).
float anisotropic_lobe(vec3 n, vec3 v, vec3 l, vec3 h, float roughness, vec3 grain, float strength) {
  float across = pow(max(roughness, 0.04), 2.0);
  vec3 alpha = vec3(mix(across, 1.0, strength * strength), across, 1.0);
  mat3 frame = mat3(grain, cross(n, grain), n);
  float spread = ggx_spread(h * frame, alpha);
  float n_l = max(dot(n, l), 0.0);
  float masking = n_l * ggx_masking(v * frame, alpha) + max(dot(n, v), 1e-4) * ggx_masking(l * frame, alpha);
  return 0.5 * n_l / (alpha.x * alpha.y * spread * spread * masking);
}

// With the light that leaves after several bounces. `fresnel` is the reflectance towards the viewer.
vec3 scattered_reflectance(vec3 fresnel, vec3 f0, float weight, float n_v, float roughness) {
  vec2 table = textureLod(REFLECTANCE_TABLE, (vec2(n_v, roughness) * 31.0 + 0.5) / 32.0, 0.0).rg;
  vec3 single = weight * (fresnel * table.x + table.y);
  return single / escaping_part(f0, weight, 1.0 - table.x - table.y);
}

vec3 mean_reflectance(vec3 f0, float weight, float n_v, float roughness) {
  vec3 fresnel = f0 + (max(vec3(1.0 - roughness), f0) - f0) * schlick_weight(n_v);
  return scattered_reflectance(fresnel, f0, weight, n_v, roughness);
}
