// Reads the displacement at each vertex back, so that the mesh can be moved once, for all passes.
#include "geometry/surface_vertex.glsl"
#include "common/faults.glsl"

out vec4 feedback;  // The offset in object space.

void main() {
  Vertex vertex = read_vertex();
#if !defined(HAS_NORMALS)
  vertex.normal = to_object_normal(transpose(u_eye_from_render)[2]);
#endif
#ifdef SPRITE_UVS
  vertex.uvs = vec4(0.5);
#endif
  float height = displacement(describe_vertex(vertex));
  feedback = vec4(vertex.normal * height, is_faulty(vec4(0.0)) ? fault_mark().a : 0.0);
  gl_Position = vec4(0.0);
}
