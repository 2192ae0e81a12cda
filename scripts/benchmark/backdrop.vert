#version 330 core
uniform mat4 clip_from_world;
uniform vec3 eye;
out vec3 ray;

void main() {
  gl_Position = vec4(gl_VertexID == 2 ? 3.0 : -1.0, gl_VertexID == 1 ? 3.0 : -1.0, 0.999, 1.0);
  vec4 far_point = inverse(clip_from_world) * gl_Position;
  ray = far_point.xyz / far_point.w - eye;
}
