#include "color.glsl"
#include "lights.glsl"

// The part of the light on an invisible floor that the objects take away. `hidden` is the part of the sky that they
// hide, which also stands in for the shadows of lights that cast none.
float ground_shade(float hidden) {
  vec3 up = here.normal.p;
  float total = luminance(ambient_light() + sky_light(up)) + 1e-6;
  float lost = total * hidden;
  for (int i = 0; i < LIGHT_COUNT; ++i) {
    Incident light = unblocked_light(i);
    float given = luminance(light.color) * max(dot(up, light.towards), 0.0);
    total += given;
    lost += given * (casts_shadows(i) ? 1.0 - light_visibility(i) : hidden);
  }

#ifdef VIGNETTE
  vec2 to_edge = 0.5 - abs(here.screen.p.xy - 0.5);
  lost *= rise(0.0, 0.13, to_edge.x) * rise(0.0, 0.1, to_edge.y);
#endif
  return lost / total;
}

vec3 shade(vec3 color) {
  return vec3(0.0);
}
