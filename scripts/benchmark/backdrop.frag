#version 330 core
uniform samplerCube environment;
in vec3 ray;
out vec4 color;

void main() {
  color = texture(environment, ray * vec3(1.0, 1.0, -1.0));
}
