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
  float transmission;
  float ior;
  float dispersion;
  vec2 volume;       // The glass's thickness in render space, and 1 if it is a slab.
  vec3 attenuation;  // The light left after crossing the glass or, for the tracer, after `attenuation_distance`.
  float attenuation_distance;
  vec3 sheen_color;
  float sheen_roughness;
  float iridescence;
  float iridescence_ior;
  float iridescence_thickness;
  float anisotropy;
  vec3 grain;  // In render space: the direction in which highlights are stretched.
  float height;  // This and the next are read only for a bake.
  float thickness;
  float lamp_visibility;  // Only for the tracer.
};

MaterialInputs plain_material(Field normal) {
  return MaterialInputs(vec3(1.0), 1.0, normal, vec3(0.0), vec3(0.0), 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.04, 0.0, 0.0, normal,
                        0.0, 1.5, 0.0, vec2(0.0), vec3(1.0), 1.0, vec3(0.0), 0.0, 0.0, 1.3, 400.0, 0.0, vec3(0.0), 0.0, 0.0, 1.0);
}
