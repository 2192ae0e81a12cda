#include "bsdf/gloss.glsl"

// The glTF 2.0 metallic-roughness model (its appendix B), with the layers of its KHR_materials extensions. It knows
// of no light: each lobe says how much light from the direction `l` leaves towards the viewer, times pi (n . l).

// Where the light that meets the surface goes.
struct Fresnel {
  vec3 dielectric;  // Reflected,
  vec3 entering;    // or left to the diffuse colour, which a film dims evenly so as not to tint it.
  vec3 metal;
};

// A material at one point, seen from one direction.
struct Bsdf {
  vec3 n, v, color, f0;
  float n_v, metal, rough, specular_weight;
  float clear, blur;  // The transmission, and its roughness.
  vec3 grain;
  float stretch;
  Fresnel film;
  float film_share;
  vec3 sheen;
  float fuzz, view_albedo, view_masking, under_sheen;
  vec3 coat_normal;
  float coat_rough, varnish;  // The clear coat takes this share of the surface, and the rest keep 1 minus it.
};

#ifdef SHEEN
float sheen_albedo(float cosine, float roughness) {
  return textureLod(SHEEN_TABLE, (vec2(sqrt(cosine), roughness) * 31.0 + 0.5) / 32.0, 0.0).r;
}
#endif

Bsdf make_bsdf(MaterialInputs material, vec3 v) {
  Bsdf b;
  b.n = material.normal.p;
  b.v = v;
  b.n_v = clamp(dot(b.n, v), 0.0, 1.0);
  b.color = material.color;
  b.f0 = min(material.dielectric_reflectance * material.specular_color, 1.0);
  b.metal = clamp(material.metallic, 0.0, 1.0);
  b.rough = clamp(material.roughness, 0.0, 1.0);
  b.specular_weight = material.specular_weight;
  b.clear = clamp(material.transmission, 0.0, 1.0);
  b.blur = transmitted_roughness(material.roughness, material.ior);
#ifdef SPECULAR_GLOSSINESS
  b.color *= (1.0 - brightest(b.f0)) / max(1.0 - b.f0, 1e-6);
#endif
#ifdef ANISOTROPY
  b.stretch = clamp(material.anisotropy, 0.0, 1.0);
  b.grain = unit(material.grain - b.n * dot(b.n, material.grain));
#endif
#ifdef IRIDESCENCE
  float film_ior = max(material.iridescence_ior, 1.0);
  b.film.dielectric = film_reflectance(b.specular_weight * b.f0, film_ior, material.iridescence_thickness, b.n_v);
  b.film.entering = vec3(1.0 - brightest(b.film.dielectric));
  b.film.metal = film_reflectance(material.color, film_ior, material.iridescence_thickness, b.n_v);
  b.film_share = material.iridescence_thickness > 0.0 ? clamp(material.iridescence, 0.0, 1.0) : 0.0;
#endif
#ifdef SHEEN
  b.fuzz = clamp(material.sheen_roughness, 0.0, 1.0);
  b.sheen = min(material.sheen_color, 1.0);
  b.view_albedo = sheen_albedo(b.n_v, b.fuzz);
  b.view_masking = sheen_masking(b.n_v, b.fuzz);
  b.under_sheen = 1.0 - brightest(b.sheen) * min(b.view_albedo, 1.0);
#endif
#ifdef CLEARCOAT
  b.coat_normal = material.clearcoat_normal.p;
  b.coat_rough = clamp(material.clearcoat_roughness, 0.0, 1.0);
  b.varnish = material.clearcoat * mix(0.04, 1.0, schlick_weight(dot(b.coat_normal, v)));
#endif
  return b;
}

Fresnel blended(Fresnel bare, Fresnel film, float share) {
  return Fresnel(mix(bare.dielectric, film.dielectric, share), mix(bare.entering, film.entering, share), mix(bare.metal, film.metal, share));
}

// The mean over all directions that light may come from.
Fresnel mean_fresnel(Bsdf b) {
  vec3 reflectance = mean_reflectance(b.f0, b.specular_weight, b.n_v, b.rough);
  Fresnel mean = Fresnel(reflectance, 1.0 - reflectance, mean_reflectance(b.color, 1.0, b.n_v, b.rough));
#ifdef IRIDESCENCE
  vec3 film_mean = scattered_reflectance(b.film.dielectric, b.film.dielectric, 1.0, b.n_v, b.rough);
  vec3 metal_mean = scattered_reflectance(b.film.metal, b.film.metal, 1.0, b.n_v, b.rough);
  mean = blended(mean, Fresnel(film_mean, vec3(1.0 - brightest(film_mean)), metal_mean), b.film_share);
#endif
  return mean;
}

// The part of the light from behind that comes through the layers under the clear coat.
vec3 transmitted_part(Bsdf b, Fresnel mean) {
  vec3 part = (1.0 - mean.dielectric) * b.color * (b.clear * (1.0 - b.metal));
#ifdef SHEEN
  part *= b.under_sheen;
#endif
  return part;
}

// How transmitted light is spread. Light from behind is taken at its mirror image, where it is like a highlight.
float transmission_lobe(Bsdf b, vec3 l) {
  vec3 image = reflect(l, b.n);
  return ggx_lobe(b.n, b.v, image, unit(image + b.v), b.blur);
}

// The diffuse, specular and sheen lobes together.
vec3 base_lobes(Bsdf b, vec3 l) {
  vec3 h = unit(l + b.v);
  float n_l = max(dot(b.n, l), 0.0);
  float grazing = schlick_weight(dot(h, l));
#ifdef ANISOTROPY
  float lobe = anisotropic_lobe(b.n, b.v, l, h, b.rough, b.grain, b.stretch);
#else
  float lobe = ggx_lobe(b.n, b.v, l, h, b.rough);
#endif
  vec3 reflected = b.specular_weight * mix(b.f0, vec3(1.0), grazing);
  Fresnel split = Fresnel(reflected, 1.0 - reflected, mix(b.color, vec3(1.0), grazing));
#ifdef IRIDESCENCE
  split = blended(split, b.film, b.film_share);
#endif
  vec3 sum = mix(split.entering * b.color * (1.0 - b.clear) * n_l + split.dielectric * lobe, split.metal * lobe, b.metal);
#ifdef SHEEN
  float light_albedo = sheen_albedo(n_l, b.fuzz);
  float fibres = sheen_lobe(dot(b.n, h), b.n_v, b.view_masking + sheen_masking(n_l, b.fuzz), b.fuzz) * min(n_l * 50.0, 1.0);
  sum = sum * min(b.under_sheen, 1.0 - brightest(b.sheen) * min(light_albedo, 1.0)) + b.sheen * fibres / max(b.view_albedo, 1.0);
#endif
  return sum;
}

float coat_lobe(Bsdf b, vec3 l) {
  return ggx_lobe(b.coat_normal, b.v, l, unit(l + b.v), b.coat_rough);
}
