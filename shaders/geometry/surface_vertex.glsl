#include "geometry/placement.glsl"

// A vertex of a mesh, as a Point.

layout(location = 0) in vec3 a_position;
layout(location = 1) in vec3 a_normal;
layout(location = 2) in vec4 a_tangent;
layout(location = 3) in vec2 a_uv;
layout(location = 4) in vec2 a_second_uv;
layout(location = 5) in vec4 a_color;
layout(location = 6) in vec3 a_rest_position;

struct Vertex {
  vec3 object;
  vec3 position;
  vec3 normal;  // In object space.
  vec4 uvs;
};

Vertex read_vertex() {
  return Vertex((u_object_from_mesh * vec4(a_rest_position - u_mesh_origin, 1.0)).xyz,
                (u_render_from_mesh * vec4(a_position - u_mesh_origin, 1.0)).xyz, unit(u_object_normal_from_mesh * a_normal),
                vec4(a_uv, a_second_uv));
}

Point describe_vertex(Vertex vertex) {
  Point here;
  here.object = constant(vertex.object);
  here.object_normal = constant(vertex.normal);
  here.position = constant(vertex.position);
  here.sampled = vertex.position;
  here.normal = constant(to_render_normal(vertex.normal));
  here.view_ray = constant(unit(vertex.position * u_viewer.w - u_viewer.xyz));
#ifdef HAS_UVS
  here.uv = constant(vec3(vertex.uvs.xy, 0.0));
#else
  here.uv = stand_in_uv(here.object, vertex.normal);
#endif
  here.second_uv = constant(vec3(vertex.uvs.zw, 0.0));
  here.screen = constant(vec3(0.0));
  here.color = a_color;
  here.tangent = here.bitangent = vec3(0.0);
  here.kernel = kernel_of(0.0, vec2(0.0));
  return here;
}
