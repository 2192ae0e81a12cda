#include "lights/shadow_soft.glsl"

// Which of a lamp's maps a point reads. `maps` holds their first row in the table, and their count.

#ifdef FITTED_SHADOWS
// One map, or a cube of six.
float fitted_visibility(vec2 maps, vec3 towards, Field normal, Point here) {
  int row = int(maps.x);
  if (maps.y > 1.0) {
    row += 3 + MAP_ROWS * face_of(-towards * mat3(table_row(row).xyz, table_row(row + 1).xyz, table_row(row + 2).xyz));
  }
  ShadowMap map = shadow_map_at(row);
  if (maps.y == 0.0) map.size = ivec2(0);
  return soft_visibility(FITTED_SHADOWS, map, false, towards, normal, here);
}
#endif

#ifdef CASCADES
// The cascade for the point's distance from the viewer, which fades into the next.
float cascaded_visibility(vec2 maps, vec3 towards, Field normal, Point here) {
  int row = int(maps.x);
  vec4 viewer = table_row(row);       // Where it stands, and the first cascade's distance.
  vec4 forward = table_row(row + 1);  // Zero if it looks all around; and the maps to a cascade.
  vec3 offset = here.sampled - viewer.xyz;
  float steps = max(forward.xyz == vec3(0.0) ? length(offset) : dot(offset, forward.xyz), 1e-30) / viewer.w;
  float cascade = clamp(floor(log2(steps)), 0.0, maps.y - 1.0);
  float onward = cascade < maps.y - 1.0 ? rise(0.8, 1.0, steps * exp2(-cascade - 1.0)) : 0.0;
  int face = forward.w > 1.0 ? face_of(-towards) : 0;

  float visibility = maps.y > 0.0 ? 0.0 : 1.0;
  for (int i = 0; i < (maps.y == 0.0 ? 0 : onward > 0.0 ? 2 : 1); ++i) {
    ShadowMap map = shadow_map_at(row + 2 + MAP_ROWS * ((int(cascade) + i) * int(forward.w) + face));
#ifdef INDOORS
    float seen = indoor_visibility(CASCADES, map, towards, here);
#else
    float seen = soft_visibility(CASCADES, map, true, towards, normal, here);
#endif
    visibility += (i == 0 ? 1.0 - onward : onward) * seen;
  }
  return visibility;
}
#endif
