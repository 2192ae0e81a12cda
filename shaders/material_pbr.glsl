#include "lights.glsl"

// The glTF 2.0 metallic-roughness model (its appendix B), with KHR_materials_ior, _specular and _clearcoat.
// Our light of intensity 1 shows 1 on white, so the BRDF appears here multiplied by pi.

float schlick_weight(float cosine) {
  float rest = clamp(1.0 - cosine, 0.0, 1.0);
  return rest * rest * rest * rest * rest;
}

// pi D V (n . l), for GGX and height-correlated Smith masking (Heitz, 2014).
float ggx_lobe(vec3 n, vec3 l, vec3 h, float roughness) {
  float alpha2 = pow(max(roughness, 0.04), 4.0);  // A perfect mirror would show no light at all.
  float n_l = max(dot(n, l), 0.0);
  float n_v = max(-dot(n, here.view_ray.p), 1e-4);
  vec3 sine = cross(n, h);  // More exact than 1 - (n . h)^2 in a narrow highlight.
  float spread = mix(alpha2, 1.0, dot(sine, sine));
  float masking = n_l * sqrt(mix(n_v * n_v, 1.0, alpha2)) + n_v * sqrt(mix(n_l * n_l, 1.0, alpha2));
  return alpha2 / (spread * spread) * 0.5 / masking * n_l;
}

struct Reflectance {
  vec3 single;    // Towards the mirror direction.
  vec3 multiple;  // After several bounces, and so diffuse.
};

// Fdez-Aguera, "A Multiple-Scattering Microfacet Model for Real-Time Image-based Lighting", 2019.
Reflectance mean_reflectance(vec3 f0, float weight, float n_v, float roughness) {
  vec2 table = textureLod(REFLECTANCE_TABLE, (vec2(n_v, roughness) * 31.0 + 0.5) / 32.0, 0.0).rg;
  vec3 fresnel = f0 + (max(vec3(1.0 - roughness), f0) - f0) * schlick_weight(n_v);
  vec3 single = weight * (fresnel * table.x + table.y);
  float lost = 1.0 - table.x - table.y;
  vec3 mean_fresnel = weight * (f0 + (1.0 - f0) / 21.0);
  return Reflectance(single, single * lost * mean_fresnel / (1.0 - mean_fresnel * lost));
}

vec3 shade(vec3 color) {
  float metal = clamp(metallic(), 0.0, 1.0);
  float rough = clamp(roughness(), 0.0, 1.0);
  float weight = specular_weight();
  vec3 f0 = min(dielectric_reflectance() * specular_color(), 1.0);
  vec3 n = here.normal.p;
  float n_v = clamp(-dot(n, here.view_ray.p), 0.0, 1.0);

  vec3 radiance = ambient_light() + reflection(reflected_ray(here.normal), rough);
  vec3 irradiance = ambient_light() + sky_light(n);
  Reflectance plastic = mean_reflectance(f0, weight, n_v, rough);
  Reflectance steel = mean_reflectance(color, 1.0, n_v, rough);
  vec3 diffuse = plastic.multiple + color * (1.0 - plastic.single - plastic.multiple);
  vec3 lit = mix(plastic.single, steel.single, metal) * radiance + mix(diffuse, steel.multiple, metal) * irradiance;
  lit *= occlusion();

#ifdef CLEARCOAT
  float coat_rough = clamp(clearcoat_roughness(), 0.0, 1.0);
  Field coat_normal = clearcoat_normal();
  vec3 coat = (ambient_light() + reflection(reflected_ray(coat_normal), coat_rough)) * occlusion();
#endif

  for (int i = 0; i < LIGHT_COUNT; ++i) {
    Incident light = incident_light(i);
    vec3 h = unit(light.towards - here.view_ray.p);
    float grazing = schlick_weight(dot(h, light.towards));
    float lobe = ggx_lobe(n, light.towards, h, rough);
    vec3 dielectric = mix(color * max(dot(n, light.towards), 0.0), vec3(lobe), weight * mix(f0, vec3(1.0), grazing));
    lit += light.color * mix(dielectric, lobe * mix(color, vec3(1.0), grazing), metal);
#ifdef CLEARCOAT
    coat += light.color * ggx_lobe(coat_normal.p, light.towards, h, coat_rough);
#endif
  }
  lit += emissive_color();

#ifdef CLEARCOAT
  lit = mix(lit, coat, clearcoat() * mix(0.04, 1.0, schlick_weight(-dot(coat_normal.p, here.view_ray.p))));
#endif
  return lit;
}
