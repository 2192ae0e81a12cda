vec4 shade(MaterialInputs material, Point here) {
  Field ray = reflected_ray(here.view_ray, material.normal);
  vec3 sky = reflection(ray, material.roughness, here.kernel);
  return vec4(material.color * with_mirror_image(sky, ray, material.roughness, here), material.alpha);
}
