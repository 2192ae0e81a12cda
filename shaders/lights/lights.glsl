#include "lights/lamp.glsl"
#include "lights/light_table.glsl"

// Lights come in four runs: directional with shadows and without, then point and spot with shadows and without.
// The macros say where each run ends. make_lighting in src/render/shadows/lighting.cpp writes the rows.

vec4 light_row(int light, int row) {
  return table_row(4 * light + row);
}

struct Incident {
  vec3 towards;
  vec3 color;
};

bool is_directional(int light) {
  return light < DIRECTIONAL_END;
}

bool casts_shadows(int light) {
  return light < (is_directional(light) ? SHADOWED_DIRECTIONAL_END : SHADOWED_POSITIONAL_END);
}

// As if nothing stood in the way.
Incident unblocked_light(int light, vec3 position) {
  vec3 color = light_row(light, 0).rgb;
  vec4 place = light_row(light, 1);
  if (is_directional(light)) return Incident(place.xyz, color);

  vec3 offset = place.xyz - position;
  float distance2 = max(dot(offset, offset), 1e-20);
  vec3 towards = offset * inversesqrt(distance2);
  return Incident(towards, color * lamp_strength(light_row(light, 2), light_row(light, 0).w, place.w, towards, distance2));
}

// Each object's shadow is in one of the two kinds of map.
float light_visibility(int light, vec3 towards, Field normal, Point here) {
  float visibility = 1.0;
#ifdef FITTED_SHADOWS
  visibility = fitted_visibility(light_row(light, 3).xy, towards, normal, here);
#endif
#ifdef CASCADES
  if (!is_directional(light)) towards = unit(light_row(light, 1).xyz - here.sampled);
  visibility *= cascaded_visibility(light_row(light, 3).zw, towards, normal, here);
#endif
  return visibility;
}

Incident incident_light(int light, Field normal, Point here) {
  Incident incident = unblocked_light(light, here.position.p);
  bool is_lit = max(dot(normal.p, incident.towards), dot(here.normal.p, incident.towards)) > 0.0 && incident.color != vec3(0.0);
  if (casts_shadows(light) && is_lit) incident.color *= light_visibility(light, incident.towards, normal, here);
#ifdef PARALLAX
  if (casts_shadows(light) && is_lit) incident.color *= relief_visibility(incident.towards);
#endif
  return incident;
}
