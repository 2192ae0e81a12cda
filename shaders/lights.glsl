// Lights come in four runs: directional with shadows and without, then point and spot with shadows and without.
// The macros say where each run ends. pack_light in src/render/lighting.cpp writes the rows.

const int LIGHT_ROWS = 8;

#ifdef LIGHT_TABLE
vec4 light_row(int light, int row) {
  return texelFetch(LIGHT_TABLE, ivec2((light & 255) * LIGHT_ROWS + row, light >> 8), 0);
}
#else
uniform vec4 light_rows[LIGHT_COUNT > 0 ? LIGHT_ROWS * LIGHT_COUNT : 1];

vec4 light_row(int light, int row) {
  return light_rows[light * LIGHT_ROWS + row];
}
#endif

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

// As if nothing stood in the way. Range and cone fade as in glTF's KHR_lights_punctual.
Incident unblocked_light(int light) {
  vec3 color = light_row(light, 0).rgb;
  vec4 place = light_row(light, 1);
  if (is_directional(light)) return Incident(place.xyz, color);

  vec3 offset = place.xyz - here.position.p;
  float distance2 = max(dot(offset, offset), 1e-20);
  vec3 towards = offset * inversesqrt(distance2);
  vec4 cone = light_row(light, 2);
  float in_cone = clamp(cone.w - dot(cone.xyz, towards), 0.0, 1.0);
  float reach = distance2 * light_row(light, 0).w;
  float falloff = place.w > 0.0 ? place.w / distance2 : 1.0;
  return Incident(towards, color * (in_cone * in_cone * falloff * max(1.0 - reach * reach, 0.0)));
}

#ifdef SHADOW_MAPS
float light_visibility(int light);
#else
float light_visibility(int light) {
  return 1.0;
}
#endif

Incident incident_light(int light) {
  Incident incident = unblocked_light(light);
  if (casts_shadows(light)) incident.color *= light_visibility(light);
  return incident;
}
