#include "geometry/surface_vertex.glsl"

invariant gl_Position;  // Several programs draw one surface, and must agree on its depth.

out vec3 v_object;
out vec3 v_position;
out vec3 v_normal;
// These two follow from the others, but on a CPU a varying is cheaper than the uniforms that it would take.
out vec3 v_render_normal;
out vec3 v_ray;
out vec4 v_tangent;
out vec4 v_uvs;
out vec4 v_color;
out vec3 v_corner;

#ifdef VERTEX_LIGHTING
out vec3 v_diffuse[2];
out vec3 v_specular[2];
#endif

#if defined(POINTS) || defined(LINES)
// Spreads the four vertices of a point or a line into a quad that faces the viewer.
void spread_out(inout Vertex vertex) {
  vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1 & 1) - 0.5;
  vec4 center = u_picture_from_render * vec4(vertex.position, 1.0);
#ifdef LINES
  vec4 along = u_picture_from_render * u_render_from_mesh * vec4(a_tangent.xyz, 0.0);
  vec2 way = unit(vec3(along.xy * center.w - center.xy * along.w, 0.0)).xy;
  corner = vec2(-way.y, way.x) * corner.y;
#endif
  vec3 offset = u_pixel_axes * vec3(corner * u_sprite_size * center.w, 0.0);
  vertex.position += offset;
  vertex.object += inverse(u_render_from_object) * offset;
  gl_Position += u_clip_from_render * vec4(offset, 0.0);
  v_corner = vec3(corner, 0.0);
#ifndef HAS_NORMALS
  vertex.normal = to_object_normal(u_pixel_axes[2]);
#endif
#ifdef SPRITE_UVS
  vertex.uvs = corner.xyxy + 0.5;
#endif
}
#endif

void main() {
  Vertex vertex = read_vertex();
  gl_Position = u_clip_from_mesh * vec4(a_position - u_mesh_origin, 1.0);
#ifdef UNWRAPPED
  gl_Position = u_clip_from_mesh * vec4(a_uv, 0.0, 1.0);
#endif
  v_corner = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
#if defined(POINTS) || defined(LINES)
  spread_out(vertex);
#endif
#ifdef CLIP_PLANE
  gl_ClipDistance[0] = dot(u_clip_plane, vec4(vertex.position, 1.0));
#endif
  v_object = vertex.object;
  v_position = vertex.position;
  v_normal = vertex.normal;
  v_render_normal = u_render_normal_from_object * vertex.normal;
  v_ray = vertex.position * u_viewer.w - u_viewer.xyz;
  v_tangent = vec4(mat3(u_object_from_mesh) * a_tangent.xyz, a_tangent.w * sign(determinant(u_object_normal_from_mesh)));
#ifdef MIKKTSPACE
  v_tangent.xyz = unit(v_tangent.xyz);
#endif
  v_uvs = vertex.uvs;
  v_color = a_color;
#ifdef VERTEX_LIGHTING
  Point here = describe_vertex(vertex);
  for (int side = 0; side < 2; ++side) {
    PhongLight light = phong_light(constant(side == 0 ? here.normal.p : -here.normal.p), vertex_shininess(), here);
    v_diffuse[side] = light.diffuse;
    v_specular[side] = light.specular;
  }
#endif
}
