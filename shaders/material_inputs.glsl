// All that lighting knows of a material. The generated `material_inputs` reads the textures into one of these, and
// `shade`, in the file of the material's type, lights it. Each type uses some of the members.
struct MaterialInputs {
  vec3 color;
  float alpha;
  Field normal;  // In render space, with relief, and turned to the visible side.
  vec3 emissive;
  vec3 specular_color;
  float shininess;
  float reflectivity;
  float roughness;
  float metallic;
  float occlusion;
  float specular_weight;
  float dielectric_reflectance;
  float clearcoat;
  float clearcoat_roughness;
  Field clearcoat_normal;
};

MaterialInputs plain_material(Field normal) {
  return MaterialInputs(vec3(1.0), 1.0, normal, vec3(0.0), vec3(0.0), 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.04, 0.0, 0.0, normal);
}
