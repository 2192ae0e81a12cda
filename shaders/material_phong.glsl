#ifdef VERTEX_LIGHTING
in vec3 v_diffuse[2];  // On the front, and on the back.
in vec3 v_specular[2];
#endif

vec3 shade(vec3 color) {
#ifdef VERTEX_LIGHTING
  vec3 diffuse = interpolated(gl_FrontFacing ? v_diffuse[0] : v_diffuse[1]).p;
  vec3 specular = interpolated(gl_FrontFacing ? v_specular[0] : v_specular[1]).p;
#else
  PhongLight light = phong_light(here.normal.p);
  vec3 diffuse = light.diffuse;
  vec3 specular = light.specular;
#endif
  vec3 lit = emissive_color() + color * diffuse + specular_color() * specular;
#ifdef REFLECTIVE
  return mix(lit, reflection(reflected_ray(here.normal), 0.0), reflectivity());
#else
  return lit;
#endif
}
