#version 330 core
uniform mat4 clip_from_world;
uniform vec3 eye;
in vec3 vertex_position;
in vec3 vertex_normal;
out vec3 position;
out vec3 normal;
out vec3 ray;

void main() {
  position = vertex_position;
  normal = vertex_normal;
  ray = vertex_position - eye;
  gl_Position = clip_from_world * vec4(vertex_position, 1.0);
}
