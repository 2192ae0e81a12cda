#ifdef VERTEX_LIGHTING
in vec3 v_diffuse[2];  // On the front, and on the back.
in vec3 v_specular[2];
#endif

vec4 shade(MaterialInputs material, Point here) {
#ifdef VERTEX_LIGHTING
  vec3 diffuse = interpolated(gl_FrontFacing ? v_diffuse[0] : v_diffuse[1]).p;
  vec3 specular = interpolated(gl_FrontFacing ? v_specular[0] : v_specular[1]).p;
#else
  PhongLight light = phong_light(material.normal, material.shininess, here);
  vec3 diffuse = light.diffuse;
  vec3 specular = light.specular;
#endif
  vec3 lit = material.emissive + material.color * diffuse + material.specular_color * specular;
#ifdef REFLECTIVE
  Field ray = reflected_ray(here.view_ray, material.normal);
  lit = mix(lit, with_mirror_image(reflection(ray, 0.0, here.kernel), ray, 0.0, here), material.reflectivity);
#endif
  return vec4(lit, material.alpha);
}
