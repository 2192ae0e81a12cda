#include "format/vocabulary.hpp"

namespace texrender {
namespace {

constexpr Number strength_range{-1e9, 1e9};

void declare_displacement(Keys& keys, Relief& relief) {
  keys.require("height", relief.height, texture_slot, "A data slot.");
  keys.add("strength", relief.strength, strength_range, "How far white stands above black, in object units.");
}

void declare_bump(Keys& keys, Relief& relief) {
  declare_displacement(keys, relief);
  keys.add(
      "method", relief.method, Choice<BumpMethod>{{"gradient", "texel"}},
      "`gradient` is N - s grad h. `texel` is N + s ((h[x+1, y] - h) T + (h[x, y+1] - h) B), where dark is high.");
}

void declare_normal_map(Keys& keys, NormalMap& normal) {
  keys.require("map", normal.map, texture_slot, "A data slot: tangent-space normals, green up.");
  keys.add("strength", normal.strength, strength_range, "Multiplies the tilt.");
  keys.add("flip_y", normal.flip_y, Flag(), "For maps whose green points down, as in DirectX.");
}

/// A record that the bare texture of its main key may stand for.
template <class Value>
struct TextureRecord : Record<Value> {
  const char* main_key;

  Value read(const Node& node) const {
    const Json& json = node.json();
    if (!is_bare_texture(json)) return Record<Value>::read(node);
    const Json object = object_of(main_key, json);
    return Record<Value>::read(node.standing_for(object));
  }
};

constexpr TextureRecord<Relief> bump{
    {"bump", "Tilts the normals as a height map would. A texture alone is taken as its `height`.", declare_bump},
    "height"};
constexpr TextureRecord<Relief> displacement{
    {"displacement",
     "Moves the vertices along their normals, and corrects the normals. A texture alone is taken as its `height`.",
     declare_displacement},
    "height"};
constexpr TextureRecord<Relief> parallax{{"parallax",
                                          "Reads all textures where the view ray meets a relief below the surface. "
                                          "A texture alone is taken as its `height`.",
                                          declare_displacement},
                                         "height"};
constexpr TextureRecord<NormalMap> normal_map{
    {"normal", "A normal map. A texture alone is taken as its `map`.", declare_normal_map}, "map"};

void declare_emissive(Keys& keys, Material& material) {
  keys.add("emissive", material.emissive, texture_slot, "Light that the surface gives off.");
  keys.add("emissive_intensity", material.emissive_intensity, not_negative, "Multiplies `emissive`.");
  if (is_constant(material.emissive, 0)) keys.warn_without({"emissive_intensity"}, "emissive");
}

void declare_phong(Keys& keys, Material& material) {
  auto& phong = material.surface.emplace<PhongSurface>();
  keys.add("specular", phong.specular, texture_slot, "The colour of highlights.");
  keys.add("shininess", phong.shininess, Number{0, 1e6}, "The highlights' exponent.");
  keys.warn_without({"shininess"}, "specular");
  declare_emissive(keys, material);
  keys.add("reflectivity", phong.reflectivity, texture_slot,
           "A data slot: how much of the result is the mirrored environment.");
  keys.add("shading", phong.shading, Choice<Shading>{{"pixel", "vertex", "flat"}},
           "Light is worked out for each pixel, for each vertex, or with each triangle's own normal.");
  keys.add("vectors", phong.vectors, Choice<LightVectors>{{"exact", "cubemap"}},
           "`cubemap` takes unit light and half vectors from a normalisation cubemap.");
}

void declare_unlit(Keys& /*keys*/, Material& material) {
  material.surface = UnlitSurface();
}

void declare_mirror(Keys& keys, Material& material) {
  keys.add("roughness", material.surface.emplace<MirrorSurface>().roughness, texture_slot,
           "A data slot: the GGX blur of the reflection.");
}

void declare_glass(Keys& keys, PbrSurface& pbr) {
  keys.add("transmission", pbr.transmission, texture_slot,
           "A data slot: the part of the light that goes through, tinted by `color`, in place of being scattered.");
  keys.add("thickness", pbr.thickness, Quantity{not_negative},
           "A quantity: the depth of the glass, in object units. At 0 it is a thin wall, which bends nothing.");
  keys.add("attenuation_color", pbr.attenuation_color, texture_slot,
           "The colour that white light has after travelling `attenuation_distance` through the glass.");
  keys.add("attenuation_distance", pbr.attenuation_distance, Quantity{positive},
           "A quantity, in world units. By default nothing is absorbed.");
  keys.add("dispersion", pbr.dispersion, Quantity{not_negative},
           "A quantity: 20 over the Abbe number. Crown glass has 0.33.");
  keys.warn_without({"thickness", "attenuation_color", "attenuation_distance", "dispersion"}, "transmission");
  keys.warn_without({"attenuation_color"}, "attenuation_distance");
  keys.warn_without({"attenuation_distance", "dispersion"}, "thickness");
}

void declare_finishes(Keys& keys, PbrSurface& pbr) {
  keys.add("sheen_color", pbr.sheen_color, texture_slot, "The glow of a cloth's fibres at grazing angles.");
  keys.add("sheen_roughness", pbr.sheen_roughness, texture_slot,
           "A data slot: higher values spread the sheen further in from the outline.");
  keys.add("iridescence", pbr.iridescence, texture_slot, "A data slot: the strength of a thin film.");
  keys.add("iridescence_ior", pbr.iridescence_ior, Quantity{{1, 100}},
           "A quantity: the film's index of refraction.");
  keys.add("iridescence_thickness", pbr.iridescence_thickness, Quantity{not_negative},
           "A quantity: the film's thickness, in nanometres.");
  keys.add("anisotropy", pbr.anisotropy, texture_slot, "A data slot: how far highlights are stretched along u.");
  keys.add("anisotropy_rotation", pbr.anisotropy_rotation, Quantity{any_number},
           "A quantity: turns that direction anticlockwise, in degrees.");
  keys.warn_without({"sheen_roughness"}, "sheen_color");
  keys.warn_without({"iridescence_ior", "iridescence_thickness"}, "iridescence");
  keys.warn_without({"anisotropy_rotation"}, "anisotropy");
}

void declare_pbr(Keys& keys, Material& material) {
  auto& pbr = material.surface.emplace<PbrSurface>();
  if (!keys.is_partial) declare_maps(keys, material, pbr);
  keys.add("metallic", pbr.metallic, texture_slot, "A data slot: 0 is a dielectric, 1 a metal.");
  keys.add("roughness", pbr.roughness, texture_slot, "A data slot.");
  keys.add("occlusion", pbr.occlusion, texture_slot, "A data slot: multiplies ambient and environment light.");
  declare_emissive(keys, material);
  keys.add("ior", pbr.ior, Number{1, 100}, "The index of refraction, which sets how much a dielectric reflects.");
  keys.add("specular", pbr.specular, texture_slot, "A data slot: scales a dielectric's reflection.");
  keys.add("specular_color", pbr.specular_color, texture_slot, "Tints that reflection.");
  keys.add("clearcoat", pbr.clearcoat, texture_slot, "A data slot: the strength of a layer of varnish.");
  keys.add("clearcoat_roughness", pbr.clearcoat_roughness, texture_slot, "A data slot.");
  keys.add("clearcoat_normal", pbr.clearcoat_normal, normal_map, "The varnish ignores the surface's own bumps.");
  keys.warn_without({"clearcoat_roughness", "clearcoat_normal"}, "clearcoat");
  declare_glass(keys, pbr);
  declare_finishes(keys, pbr);
}

void declare_shared(Keys& keys, Material& material) {
  keys.add("color", material.color, texture_slot, "The surface's colour. Its alpha multiplies `opacity`.");
  keys.add("bump", material.bump, bump, "Relief that only changes the shading.");
  keys.add("normal", material.normal, normal_map, "A tangent-space normal map.");
  keys.add("parallax", material.parallax, parallax, "Relief that hides and shades itself, within the outline.");
  keys.add("displacement", material.displacement, displacement, "Relief that changes the outline.");
  keys.add("opacity", material.opacity, texture_slot, "A data slot. An image's alpha counts too.");
  keys.add("alpha_cutoff", material.alpha_cutoff, fraction,
           "Makes the surface opaque where its alpha reaches this, and absent elsewhere.");
  keys.add("double_sided", material.double_sided, Flag(),
           "Draws back faces too, lit as if they faced the other way.");
  keys.add("wireframe", material.wireframe, Flag(), "Draws only the triangles' edges.");
  keys.add("wire_width", material.wire_width, Number{0.1, 1000}, "Of those edges, in pixels.");
  keys.warn_without({"wire_width"}, "wireframe");
  keys.add("environment", material.environment, environment_slot,
           "What this material reflects. By default, the scene's.");
}

const Family<Material> materials{
    {"material", "A name from `materials`, a type name, or an object.", declare_shared},
    "phong",
    {
        {"phong", "Classic diffuse and Blinn highlights.", declare_phong},
        {"unlit", "The colour as it is, with no light.", declare_unlit},
        {"mirror", "The colour times the environment along the reflected view ray.", declare_mirror},
        {"pbr", "glTF's metallic-roughness model.", declare_pbr},
    },
    {"maps", "pbr"}};

void declare_adjustment(Keys& keys, Material& material) {
  keys.is_partial = true;
  for (const char* whole : {"type", "maps"}) {
    if (keys.has(whole)) keys.fail(whole, R"(that makes a whole new material; put it under "materials")");
  }
  declare_pbr(keys, material);
  declare_shared(keys, material);
}

const Record<Material> adjustment{"adjustment", "The keys of a `pbr` material that are to change.",
                                  declare_adjustment};

}  // namespace

MaterialPtr read_material(const Node& node) {
  if (const std::string* word = node.text()) {
    auto& table = node.context().materials;
    if (auto named = table.find(node, materials.has_type(*word))) return named;
    if (!materials.has_type(*word)) {
      auto names = materials.type_names();
      for (std::string& name : table.names()) names.push_back(std::move(name));
      node.fail("unknown material " + excerpt(*word) +
                (ColorValue::accepts(node) ? "; for a colour, write {\"color\": " + excerpt(*word) + "}"
                                           : suggestion(*word, names)));
    }
  }
  return std::make_shared<const Material>(materials.read(node));
}

Adjustment read_adjustment(const Node& node) {
  Adjustment change{adjustment.read(node)};
  for (const JsonMember& member : *node.members()) change.keys.insert(lower_case(member.key));
  return change;
}

void describe_materials(Catalogue& catalogue) {
  materials.describe(catalogue, Text::form().schema);
  adjustment.describe(catalogue);
  describe_maps(catalogue);
  bump.describe(catalogue, texture_slot.form().schema);
  displacement.describe(catalogue, texture_slot.form().schema);
  parallax.describe(catalogue, texture_slot.form().schema);
  normal_map.describe(catalogue, texture_slot.form().schema);
}

}  // namespace texrender
