#include "geometry/placement.glsl"

// From the mesh's own tangent if it has one, or else from its uvs.
void find_tangents(inout Point here, vec4 tangent) {
  vec3 n = here.object_normal.p;
#ifdef HAS_TANGENTS
  vec3 along_u = tangent.xyz;
  float side = tangent.w;
#else
  float size = max(footprint(here.uv), 1e-30);
  vec2 uv_dx = here.uv.dx.xy / size;
  vec2 uv_dy = here.uv.dy.xy / size;
  float winding = uv_dx.x * uv_dy.y - uv_dx.y * uv_dy.x;
  vec3 along_u = winding == 0.0 ? here.object.dx : (here.object.dx * uv_dy.y - here.object.dy * uv_dx.y) * sign(winding);
  float side = winding * dot(n, cross(unit(here.object.dx), unit(here.object.dy)));
#endif
  here.tangent = unit(along_u - n * dot(n, along_u));
  here.bitangent = cross(n, here.tangent) * (side < 0.0 ? -1.0 : 1.0);
}
