vec3 shade(vec3 color) {
  return color * reflection(reflected_ray(here.normal), roughness());
}
