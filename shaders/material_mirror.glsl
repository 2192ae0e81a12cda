vec4 shade(MaterialInputs material, Point here) {
  Field ray = reflected_ray(here.view_ray, material.normal);
  return vec4(material.color * reflection(ray, material.roughness, here.kernel), material.alpha);
}
