#include "bsdf/fresnel.glsl"

// Beer's law.
vec3 attenuation(vec3 color, float distances) {
  return exp2(log2(clamp(color, 1e-20, 1.0)) * min(distances, 1e20));
}

// From the mesh's units.
float render_thickness(float thickness, Point here) {
  return max(thickness, 0.0) * length(here.normal.p * mat3(u_render_from_mesh));
}

// A ray crosses a slab at a slant. In any other shape it is taken to run for just the thickness, as in glTF's viewers.
float path_within(vec2 volume, float ior, Point here) {
  float cosine = dot(here.normal.p, here.view_ray.p);
  return volume.x * inversesqrt(max(1.0 - volume.y * (1.0 - cosine * cosine) / (ior * ior), 0.01));
}

// The light of a lamp, which is the viewer here, that one wall lets through. A curved volume also turns some aside.
float part_passed(float reflectance, bool is_lens, Point here) {
  float grazing = schlick_weight(abs(dot(here.normal.p, here.view_ray.p))) * min(50.0 * reflectance, 1.0);
  return (1.0 - mix(reflectance, 1.0, grazing)) * (is_lens ? 0.75 : 1.0);
}
