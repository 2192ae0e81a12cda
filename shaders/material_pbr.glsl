#include "lights.glsl"

// The glTF 2.0 metallic-roughness model (its appendix B), with KHR_materials_ior, _specular and _clearcoat.
// Our light of intensity 1 shows 1 on white, so the BRDF appears here multiplied by pi.

float schlick_weight(float cosine) {
  float rest = clamp(1.0 - cosine, 0.0, 1.0);
  return rest * rest * rest * rest * rest;
}

// pi D V (n . l), for GGX and height-correlated Smith masking (Heitz, 2014).
float ggx_lobe(vec3 n, vec3 v, vec3 l, vec3 h, float roughness) {
  float alpha2 = pow(max(roughness, 0.04), 4.0);  // A perfect mirror would show no light at all.
  float n_l = max(dot(n, l), 0.0);
  float n_v = max(dot(n, v), 1e-4);
  vec3 sine = cross(n, h);  // More exact than 1 - (n . h)^2 in a narrow highlight.
  float spread = mix(alpha2, 1.0, dot(sine, sine));
  float masking = n_l * sqrt(mix(n_v * n_v, 1.0, alpha2)) + n_v * sqrt(mix(n_l * n_l, 1.0, alpha2));
  return alpha2 / (spread * spread) * 0.5 / masking * n_l;
}

// Fdez-Aguera, "A Multiple-Scattering Microfacet Model for Real-Time Image-based Lighting", 2019.
vec3 mean_reflectance(vec3 f0, float weight, float n_v, float roughness) {
  vec2 table = textureLod(REFLECTANCE_TABLE, (vec2(n_v, roughness) * 31.0 + 0.5) / 32.0, 0.0).rg;
  vec3 fresnel = f0 + (max(vec3(1.0 - roughness), f0) - f0) * schlick_weight(n_v);
  vec3 single = weight * (fresnel * table.x + table.y);
  float lost = 1.0 - table.x - table.y;
  vec3 mean_fresnel = weight * (f0 + (1.0 - f0) / 21.0);
  return single / (1.0 - mean_fresnel * lost);  // With the light that leaves after several bounces.
}

// Filtered over just a part of the pixel: a lamp spread over all of it would still be white after tone mapping.
Field narrow_reflected_ray(Field view_ray, Field normal) {
  Field ray = reflected_ray(view_ray, normal);
  return Field(ray.p, 0.25 * ray.dx, 0.25 * ray.dy);
}

// The Khronos Sample Viewer blends the lobes at the two nearest quarters of roughness, and models are tuned in it.
// Below the first quarter the lobe is exact, as that blend would show a sharp image through the blur.
vec3 base_reflection(Field ray, float rough, Kernel kernel) {
  float share = rough < 0.25 ? 0.0 : fract(4.0 * rough);
  float smoother = rough - 0.25 * share;
  return mix(reflection(ray, smoother, kernel), reflection(ray, min(smoother + 0.25, 1.0), kernel), share);
}

vec4 shade(MaterialInputs material, Point here) {
  vec3 color = material.color;
  float metal = clamp(material.metallic, 0.0, 1.0);
  float rough = clamp(material.roughness, 0.0, 1.0);
  float weight = material.specular_weight;
  vec3 f0 = min(material.dielectric_reflectance * material.specular_color, 1.0);
  vec3 n = material.normal.p;
  vec3 v = -here.view_ray.p;
  float n_v = clamp(dot(n, v), 0.0, 1.0);

  vec3 radiance = ambient_light() + base_reflection(narrow_reflected_ray(here.view_ray, material.normal), rough, here.kernel);
  vec3 plastic = mix(color * (ambient_light() + sky_light(n)), radiance, mean_reflectance(f0, weight, n_v, rough));
  vec3 lit = mix(plastic, radiance * mean_reflectance(color, 1.0, n_v, rough), metal) * material.occlusion;

#ifdef CLEARCOAT
  float coat_rough = clamp(material.clearcoat_roughness, 0.0, 1.0);
  Field coat_normal = material.clearcoat_normal;
  Field coat_ray = narrow_reflected_ray(here.view_ray, coat_normal);
  vec3 coat = (ambient_light() + reflection(coat_ray, coat_rough, here.kernel)) * material.occlusion;
#endif

  for (int i = 0; i < LIGHT_COUNT; ++i) {
    Incident light = incident_light(i, material.normal, here);
    vec3 h = unit(light.towards + v);
    float grazing = schlick_weight(dot(h, light.towards));
    float lobe = ggx_lobe(n, v, light.towards, h, rough);
    vec3 dielectric = mix(color * max(dot(n, light.towards), 0.0), vec3(lobe), weight * mix(f0, vec3(1.0), grazing));
    lit += light.color * mix(dielectric, lobe * mix(color, vec3(1.0), grazing), metal);
#ifdef CLEARCOAT
    coat += light.color * ggx_lobe(coat_normal.p, v, light.towards, h, coat_rough);
#endif
  }
  lit += material.emissive;

#ifdef CLEARCOAT
  lit = mix(lit, coat, material.clearcoat * mix(0.04, 1.0, schlick_weight(dot(coat_normal.p, v))));
#endif
  return vec4(lit, material.alpha);
}
