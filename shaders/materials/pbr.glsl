#include "bsdf/pbr_bsdf.glsl"
#include "environment/rays.glsl"
#include "lights/lights.glsl"

// Lights a pbr surface: each lamp through the BSDF's lobes, and the environment through blurred copies of it.

// A count that the compiler cannot know, so that it does not write a long loop's body out that often.
int not_unrolled(int count, float not_negative) {
  return max(count, int(-not_negative));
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

// The environment and the ambient light, as the layers under the clear coat return them.
vec3 base_sky_light(Bsdf bsdf, Fresnel mean, Field normal, Point here) {
  Field ray = narrow_reflected_ray(here.view_ray, normal);
#ifdef ANISOTROPY
  vec3 sky = stretched_reflection(normal, bsdf.grain, bsdf.stretch, bsdf.rough, here);
  vec3 radiance = ambient_light() + with_mirror_image(sky, ray, max(bsdf.rough, 0.7 * bsdf.stretch), here);
#else
  vec3 radiance = ambient_light() + with_mirror_image(base_reflection(ray, bsdf.rough, here.kernel), ray, bsdf.rough, here);
#endif
  vec3 irradiance = ambient_light() + sky_light(bsdf.n);
  vec3 lit = mix(mean.entering * bsdf.color * (1.0 - bsdf.clear) * irradiance + mean.dielectric * radiance, mean.metal * radiance, bsdf.metal);
#ifdef SHEEN
  vec3 ring = ambient_light() + sheen_sky(bsdf.n, bsdf.v, bsdf.view_masking, bsdf.fuzz, here.kernel);
  lit = lit * bsdf.under_sheen + bsdf.sheen * min(bsdf.view_albedo, 1.0) * ring;
#endif
  return lit;
}

// The light that the surface reflects, scatters and gives off. `passed` is the part of what lies behind that gets in.
vec3 surface_light(MaterialInputs material, Point here, out vec3 passed) {
  Bsdf bsdf = make_bsdf(material, -here.view_ray.p);
  Fresnel mean = mean_fresnel(bsdf);
  vec3 lit = base_sky_light(bsdf, mean, material.normal, here) * material.occlusion;
  passed = transmitted_part(bsdf, mean);
#ifdef CLEARCOAT
  Field coat_ray = narrow_reflected_ray(here.view_ray, material.clearcoat_normal);
  vec3 coat_sky = with_mirror_image(reflection(coat_ray, bsdf.coat_rough, here.kernel), coat_ray, bsdf.coat_rough, here);
  vec3 coat = (ambient_light() + coat_sky) * material.occlusion;
#endif

  for (int i = 0; i < LIGHT_COUNT; ++i) {
#ifdef GLASS
    bool is_behind = dot(here.normal.p, unblocked_light(i, here.position.p).towards) < 0.0;
    Point lit_side = here;
    lit_side.normal = scaled(here.normal, vec3(is_behind ? -1.0 : 1.0), vec3(0.0));
    Incident light = incident_light(i, scaled(material.normal, vec3(is_behind ? -1.0 : 1.0), vec3(0.0)), lit_side);
    if (is_behind) {
      lit += light.color * passed * material.attenuation * transmission_lobe(bsdf, light.towards) * lamp_through_glass(bsdf.blur);
      light.color = vec3(0.0);
    }
#else
    Incident light = incident_light(i, material.normal, here);
#endif
    lit += light.color * base_lobes(bsdf, light.towards);
#ifdef CLEARCOAT
    coat += light.color * coat_lobe(bsdf, light.towards);
#endif
  }
  lit += material.emissive;

#ifdef CLEARCOAT
  lit = mix(lit, coat, bsdf.varnish);
  passed *= 1.0 - bsdf.varnish;
#endif
  return lit;
}

vec4 shade(MaterialInputs material, Point here) {
  vec3 passed;
  return vec4(surface_light(material, here, passed), material.alpha);
}
