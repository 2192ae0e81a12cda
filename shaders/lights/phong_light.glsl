#include "lights/lights.glsl"

struct PhongLight {
  vec3 diffuse;
  vec3 specular;
};

// `light_vector` and `half_vector` give unit vectors, exactly or through a cubemap.
PhongLight phong_light(Field normal, float shininess, Point here) {
  PhongLight sum = PhongLight(ambient_light() + sky_light(normal.p), vec3(0.0));
  for (int i = 0; i < LIGHT_COUNT; ++i) {
    Incident light = incident_light(i, normal, here);
    float facing = dot(normal.p, light_vector(light.towards));
    float highlight = max(dot(normal.p, half_vector(light.towards - here.view_ray.p)), 1e-12);
    sum.diffuse += light.color * max(facing, 0.0);
    sum.specular += light.color * (facing > 0.0 ? pow(highlight, shininess) : 0.0);
  }
  return sum;
}
