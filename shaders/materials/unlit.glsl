vec4 shade(MaterialInputs material, Point here) {
  return vec4(material.color + material.emissive, material.alpha);
}
