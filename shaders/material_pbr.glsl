#include "lights.glsl"
#include "microfacets.glsl"

// The glTF 2.0 metallic-roughness model (its appendix B), with the layers of its KHR_materials extensions.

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

// Where the light that meets the surface goes.
struct Fresnel {
  vec3 dielectric;  // Reflected,
  vec3 entering;    // or left to the diffuse colour, which a film dims evenly so as not to tint it.
  vec3 metal;
};

#ifdef IRIDESCENCE
Fresnel film_on(MaterialInputs material, vec3 f0, float n_v) {
  float ior = max(material.iridescence_ior, 1.0);
  vec3 dielectric = film_reflectance(material.specular_weight * f0, ior, material.iridescence_thickness, n_v);
  return Fresnel(dielectric, vec3(1.0 - brightest(dielectric)), film_reflectance(material.color, ior, material.iridescence_thickness, n_v));
}

Fresnel under_film(Fresnel bare, Fresnel film, MaterialInputs material) {
  float share = material.iridescence_thickness > 0.0 ? clamp(material.iridescence, 0.0, 1.0) : 0.0;
  return Fresnel(mix(bare.dielectric, film.dielectric, share), mix(bare.entering, film.entering, share), mix(bare.metal, film.metal, share));
}
#endif

#ifdef ANISOTROPY
// A sum over microfacets that lean along the grain, at even quantiles of GGX's slopes. Each is as rough as the
// surface is across the grain, or as it takes to meet the next.
vec3 stretched_reflection(Field normal, vec3 grain, float strength, float rough, Point here) {
  float across = rough * rough;
  float along = mix(across, 1.0, strength * strength);
  float extra = sqrt(max(along * along - across * across, 0.0));
  int taps = extra > 0.0 ? 24 : 1;
  vec4 sum = vec4(0.0);
  for (int i = 0; i < taps; ++i) {
    float quantile = float(2 * i + 1) / float(taps) - 1.0;
    float tail = inversesqrt(1.0 - quantile * quantile);
    vec3 facet = normal.p + extra * quantile * tail * grain;
    Field ray = narrow_reflected_ray(here.view_ray, Field(unit(facet), normal.dx, normal.dy));
    float seen = max(-dot(here.view_ray.p, facet), 0.0) * clamp(4.0 * dot(ray.p, normal.p), 0.0, 1.0) + 1e-4;
    float gap = 1.5 * extra * tail * tail * tail / (float(taps) * dot(facet, facet));
    sum += seen * vec4(reflection(ray, min(sqrt(length(vec2(across, gap))), 1.0), here.kernel), 1.0);
  }
  return sum.rgb / sum.a;
}
#endif

#ifdef SHEEN
float sheen_albedo(float cosine, float roughness) {
  return textureLod(SHEEN_TABLE, (vec2(sqrt(cosine), roughness) * 31.0 + 0.5) / 32.0, 0.0).r;
}

// The mean of the environment under the lobe, which is a wide ring. The taps crowd towards the horizon as it does.
vec3 sheen_sky(vec3 n, vec3 v, float view_masking, float roughness, Kernel kernel) {
  vec3 side = unit(cross(n, vec3(0.01, 1.0, 0.02)));
  int taps = not_unrolled(32, roughness);
  vec4 sum = vec4(0.0);
  for (int i = 0; i < taps; ++i) {
    float root = (float(i) + 0.5) / float(taps);
    float n_l = root * root;
    float turn = 2.39996323 * float(i);
    vec3 l = n_l * n + sqrt(1.0 - n_l * n_l) * (cos(turn) * side + sin(turn) * cross(n, side));
    float lobe = sheen_lobe(dot(n, unit(l + v)), 1.0, view_masking + sheen_masking(n_l, roughness), roughness);
    sum += (root * lobe + 1e-20) * vec4(reflection(constant(l), 0.55, kernel), 1.0);
  }
  return sum.rgb / sum.a;
}
#endif

// The light that the surface reflects, scatters and gives off. `passed` is the part of what lies behind that gets in.
vec3 surface_light(MaterialInputs material, Point here, out vec3 passed) {
  vec3 color = material.color;
  float metal = clamp(material.metallic, 0.0, 1.0);
  float rough = clamp(material.roughness, 0.0, 1.0);
  float clear = clamp(material.transmission, 0.0, 1.0);
  float weight = material.specular_weight;
  vec3 f0 = min(material.dielectric_reflectance * material.specular_color, 1.0);
  vec3 n = material.normal.p;
  vec3 v = -here.view_ray.p;
  float n_v = clamp(dot(n, v), 0.0, 1.0);
#ifdef SPECULAR_GLOSSINESS
  color *= (1.0 - brightest(f0)) / max(1.0 - f0, 1e-6);
#endif

  Field ray = narrow_reflected_ray(here.view_ray, material.normal);
#ifdef ANISOTROPY
  float stretch = clamp(material.anisotropy, 0.0, 1.0);
  vec3 grain = unit(material.grain - n * dot(n, material.grain));
  vec3 sky = stretched_reflection(material.normal, grain, stretch, rough, here);
  vec3 radiance = ambient_light() + with_mirror_image(sky, ray, max(rough, 0.7 * stretch), here);
#else
  vec3 radiance = ambient_light() + with_mirror_image(base_reflection(ray, rough, here.kernel), ray, rough, here);
#endif
  vec3 irradiance = ambient_light() + sky_light(n);
  vec3 reflectance = mean_reflectance(f0, weight, n_v, rough);
  Fresnel mean = Fresnel(reflectance, 1.0 - reflectance, mean_reflectance(color, 1.0, n_v, rough));
#ifdef IRIDESCENCE
  Fresnel film = film_on(material, f0, n_v);
  vec3 film_mean = scattered_reflectance(film.dielectric, film.dielectric, 1.0, n_v, rough);
  vec3 metal_mean = scattered_reflectance(film.metal, film.metal, 1.0, n_v, rough);
  mean = under_film(mean, Fresnel(film_mean, vec3(1.0 - brightest(film_mean)), metal_mean), material);
#endif
  vec3 lit = mix(mean.entering * color * (1.0 - clear) * irradiance + mean.dielectric * radiance, mean.metal * radiance, metal);
  passed = (1.0 - mean.dielectric) * color * (clear * (1.0 - metal));

#ifdef SHEEN
  float fuzz = clamp(material.sheen_roughness, 0.0, 1.0);
  vec3 sheen = min(material.sheen_color, 1.0);
  float view_albedo = sheen_albedo(n_v, fuzz);
  float view_masking = sheen_masking(n_v, fuzz);
  float under_sheen = 1.0 - brightest(sheen) * min(view_albedo, 1.0);
  lit = lit * under_sheen + sheen * min(view_albedo, 1.0) * (ambient_light() + sheen_sky(n, v, view_masking, fuzz, here.kernel));
  passed *= under_sheen;
#endif
  lit *= material.occlusion;

#ifdef CLEARCOAT
  float coat_rough = clamp(material.clearcoat_roughness, 0.0, 1.0);
  Field coat_normal = material.clearcoat_normal;
  Field coat_ray = narrow_reflected_ray(here.view_ray, coat_normal);
  vec3 coat_sky = with_mirror_image(reflection(coat_ray, coat_rough, here.kernel), coat_ray, coat_rough, here);
  vec3 coat = (ambient_light() + coat_sky) * material.occlusion;
#endif

  for (int i = 0; i < LIGHT_COUNT; ++i) {
#ifdef GLASS
    // A lamp behind glass is taken at its mirror image, where the lobe that comes through is like a highlight.
    bool is_behind = dot(here.normal.p, unblocked_light(i, here.position.p).towards) < 0.0;
    Point lit_side = here;
    lit_side.normal = scaled(here.normal, vec3(is_behind ? -1.0 : 1.0), vec3(0.0));
    Incident light = incident_light(i, scaled(material.normal, vec3(is_behind ? -1.0 : 1.0), vec3(0.0)), lit_side);
    if (is_behind) {
      vec3 image = reflect(light.towards, n);
      float blur = transmitted_roughness(material);
      // Lamps have no size, so clear glass shows them no more than the bare eye does.
      lit += light.color * passed * material.attenuation * ggx_lobe(n, v, image, unit(image + v), blur) * rise(0.05, 0.25, blur);
      light.color = vec3(0.0);
    }
#else
    Incident light = incident_light(i, material.normal, here);
#endif
    vec3 h = unit(light.towards + v);
    float n_l = max(dot(n, light.towards), 0.0);
    float grazing = schlick_weight(dot(h, light.towards));
#ifdef ANISOTROPY
    float lobe = anisotropic_lobe(n, v, light.towards, h, rough, grain, stretch);
#else
    float lobe = ggx_lobe(n, v, light.towards, h, rough);
#endif
    vec3 reflected = weight * mix(f0, vec3(1.0), grazing);
    Fresnel split = Fresnel(reflected, 1.0 - reflected, mix(color, vec3(1.0), grazing));
#ifdef IRIDESCENCE
    split = under_film(split, film, material);
#endif
    vec3 answer = mix(split.entering * color * (1.0 - clear) * n_l + split.dielectric * lobe, split.metal * lobe, metal);
#ifdef SHEEN
    float light_albedo = sheen_albedo(n_l, fuzz);
    float fibres = sheen_lobe(dot(n, h), n_v, view_masking + sheen_masking(n_l, fuzz), fuzz) * min(n_l * 50.0, 1.0);
    answer = answer * min(under_sheen, 1.0 - brightest(sheen) * min(light_albedo, 1.0)) + sheen * fibres / max(view_albedo, 1.0);
#endif
    lit += light.color * answer;
#ifdef CLEARCOAT
    coat += light.color * ggx_lobe(coat_normal.p, v, light.towards, h, coat_rough);
#endif
  }
  lit += material.emissive;

#ifdef CLEARCOAT
  float varnish = material.clearcoat * mix(0.04, 1.0, schlick_weight(dot(coat_normal.p, v)));
  lit = mix(lit, coat, varnish);
  passed *= 1.0 - varnish;
#endif
  return lit;
}

vec4 shade(MaterialInputs material, Point here) {
  vec3 passed;
  return vec4(surface_light(material, here, passed), material.alpha);
}
