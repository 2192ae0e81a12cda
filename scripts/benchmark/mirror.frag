#version 330 core
uniform samplerCube environment;
in vec3 normal;
in vec3 ray;
out vec4 color;

void main() {
  color = texture(environment, reflect(ray, normalize(normal)) * vec3(1.0, 1.0, -1.0));
}
