#include "common/color.glsl"
#include "lights/lights.glsl"

// Black, as opaque as the part of the light on an invisible floor that the objects take away. The part of the sky
// that they hide also stands in for the shadows of lights that cast none.
vec4 shade(MaterialInputs material, Point here) {
  vec3 up = material.normal.p;
  float hidden = min(1.0 - material.occlusion, 1.0);
  float total = luminance(ambient_light() + sky_light(up)) + 1e-6;
  float lost = total * hidden;
  for (int i = 0; i < LIGHT_COUNT; ++i) {
    Incident light = unblocked_light(i, here.position.p);
    float given = luminance(light.color) * max(dot(up, light.towards), 0.0);
    total += given;
    lost += given * (casts_shadows(i) ? 1.0 - light_visibility(i, light.towards, material.normal, here) : hidden);
  }

#ifdef VIGNETTE
  lost *= ground_vignette(picture_place(here));
#endif
  return vec4(0.0, 0.0, 0.0, material.alpha * lost / total);
}
