#include "bake/glb.hpp"

#include <glm/gtc/quaternion.hpp>
#include <nlohmann/json.hpp>

#include "bake/maps.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "image/gpu/texel_formats.hpp"

namespace texrender {
namespace {

using Gltf = nlohmann::json;

/// A slot, and where glTF keeps it. Slots with the same `image` are packed into one texture. Blender
/// gives an image one colour space, so only opacity may share an image with a colour.
struct GltfSlot {
  const char* slot;
  const char* parent;  ///< An extension without its KHR_materials_, "base", or empty for the material itself.
  const char* factor;
  const char* texture;
  const char* image;
  int channel;  ///< -1 for red, green and blue.
};

constexpr auto gltf_slots = std::to_array<GltfSlot>({
    {"color", "base", "baseColorFactor", "baseColorTexture", "color", -1},
    {"opacity", "base", nullptr, "baseColorTexture", "color", 3},
    {"occlusion", "", nullptr, "occlusionTexture", "orm", 0},
    {"roughness", "base", "roughnessFactor", "metallicRoughnessTexture", "orm", 1},
    {"metallic", "base", "metallicFactor", "metallicRoughnessTexture", "orm", 2},
    {"normal", "", nullptr, "normalTexture", "normal", -1},
    {"emissive", "", "emissiveFactor", "emissiveTexture", "emissive", -1},
    {"specular_color", "specular", "specularColorFactor", "specularColorTexture", "specular", -1},
    {"specular", "specular", "specularFactor", "specularTexture", "specular_strength", 3},
    {"clearcoat", "clearcoat", "clearcoatFactor", "clearcoatTexture", "clearcoat", 0},
    {"clearcoat_roughness", "clearcoat", "clearcoatRoughnessFactor", "clearcoatRoughnessTexture", "clearcoat", 1},
    {"clearcoat_normal", "clearcoat", nullptr, "clearcoatNormalTexture", "clearcoat_normal", -1},
    {"transmission", "transmission", "transmissionFactor", "transmissionTexture", "glass", 0},
    {"volume", "volume", "thicknessFactor", "thicknessTexture", "glass", 1},
    {"sheen_color", "sheen", "sheenColorFactor", "sheenColorTexture", "sheen", -1},
    {"sheen_roughness", "sheen", "sheenRoughnessFactor", "sheenRoughnessTexture", "sheen_roughness", 3},
    {"iridescence", "iridescence", "iridescenceFactor", "iridescenceTexture", "film", 0},
    {"iridescence_thickness", "iridescence", "iridescenceThicknessMaximum", "iridescenceThicknessTexture", "film",
     1},
    {"grain", "anisotropy", nullptr, "anisotropyTexture", "grain", -1},
    {"anisotropy", "anisotropy", "anisotropyStrength", "anisotropyTexture", "grain", 2},
});

template <int Size, class Number>
Gltf list_of(const glm::vec<Size, Number>& vector) {
  return std::vector<Number>(&vector[0], &vector[0] + Size);
}

float greatest_in(const Image& map) {
  return std::ranges::max(std::span(map.row<float>(0), 3 * map.pixel_count()));
}

}  // namespace

struct GlbWriter::Parts {
  std::function<Bytes(const Image&, bool)> encode;
  Gltf root{{"asset",
             {{"version", "2.0"},
              {"generator", fmt::format("texrender {}", version())},
              {"extras", {{"mikktspace", true}}}}},
            {"scene", 0}};
  Bytes binary;
  std::set<std::string> extensions;
  std::map<int, std::pair<Gltf, dvec3>> objects;  ///< By object id: the primitives, and their origin.
  std::map<Gltf, std::size_t> meshes;

  std::size_t add(const char* list, Gltf item) {
    root[list].push_back(std::move(item));
    return root[list].size() - 1;
  }

  std::size_t add_view(ByteView bytes, int target = 0) {
    Gltf view{{"buffer", 0}, {"byteOffset", binary.size()}, {"byteLength", bytes.size()}};
    if (target != 0) view["target"] = target;
    binary.insert(binary.end(), bytes.begin(), bytes.end());
    binary.resize((binary.size() + 3) / 4 * 4);
    return add("bufferViews", view);
  }

  template <class Value>
  std::size_t add_accessor(const std::vector<Value>& values) {
    constexpr bool is_index = std::is_integral_v<Value>;
    const std::size_t view =
        add_view({reinterpret_cast<const std::uint8_t*>(values.data()), values.size() * sizeof(Value)},
                 is_index ? 34963 : 34962);
    return add("accessors", {{"bufferView", view},
                             {"count", values.size()},
                             {"componentType", is_index ? 5125 : 5126},
                             {"type", is_index ? "SCALAR" : fmt::format("VEC{}", sizeof(Value) / 4)}});
  }

  Gltf primitive_of(Mesh mesh) {
    Gltf attributes{{"POSITION", add_accessor(mesh.positions)}};
    Bounds box;
    for (const vec3& position : mesh.positions) box.add(position);
    root["accessors"].back().update({{"min", list_of(box.low)}, {"max", list_of(box.high)}});
    attributes["NORMAL"] = add_accessor(mesh.normals);
    for (vec2& uv : mesh.uvs) uv.y = 1 - uv.y;
    if (!mesh.uvs.empty()) attributes["TEXCOORD_0"] = add_accessor(mesh.uvs);
    if (!mesh.tangents.empty()) attributes["TANGENT"] = add_accessor(mesh.tangents);
    return {{"attributes", attributes}, {"indices", add_accessor(mesh.indices)}};
  }

  std::size_t add_texture(const std::string& name, const Image& image) {
    const bool is_color = name == "color" || name == "emissive" || name == "specular" || name == "sheen";
    const Bytes file = encode(image, is_color);
    constexpr int clamp_to_edge = 33071;
    root["samplers"] = Gltf::array({{{"wrapS", clamp_to_edge}, {"wrapT", clamp_to_edge}}});
    const std::size_t source = add("images", {{"name", name},
                                              {"bufferView", add_view(file)},
                                              {"mimeType", file[0] == 0xff ? "image/jpeg" : "image/png"}});
    return add("textures", {{"source", source}, {"sampler", 0}});
  }

  /// Adds the textures, and returns the JSON for each `GltfSlot::parent`. A factor is the slot's value or, if the
  /// slot has a map, the map's multiplier.
  std::map<std::string, Gltf> add_slots(BakedSet& set) {
    std::map<std::string, Gltf> parents;
    std::map<std::string, std::pair<Image, std::vector<const GltfSlot*>>> images;
    for (const GltfSlot& place : gltf_slots) {
      const std::string name = place.slot;
      vec3 factor = std::ranges::find(baked_slots(), name, &BakedSlot::name)->value_in(set.constants);
      const bool is_unbounded =
          name == "emissive" || name == "volume" || name == "iridescence_thickness" || name == "specular_color";
      if (const auto map = set.maps.extract(name)) {
        const Image& values = map.mapped();
        factor = vec3(is_unbounded ? std::max(greatest_in(values), 1e-6F) : 1);
        auto& [image, users] = images[place.image];
        if (users.empty()) {
          image = Image(values.width, values.height, 4, SampleType::F32);
          std::fill_n(image.row<vec4>(0), image.pixel_count(), vec4(1));
        }
        users.push_back(&place);
        for (std::size_t i = 0; i < image.pixel_count(); ++i) {
          const vec3 value = values.row<vec3>(0)[i] / factor;
          vec4& texel = image.row<vec4>(0)[i];
          place.channel < 0 ? void(texel = vec4(value, texel.a)) : void(texel[place.channel] = value.r);
        }
      }
      if (name == "volume") factor *= set.glass_scale;
      factor = glm::clamp(factor, 0.0F, is_unbounded ? 1e30F : 1);
      if (name == "opacity") parents["base"]["baseColorFactor"].push_back(factor.r);
      if (place.factor != nullptr)
        parents[place.parent][place.factor] = place.channel < 0 ? list_of(factor) : Gltf(factor.r);
    }
    for (const auto& [name, image] : images) {
      const std::size_t texture = add_texture(name, image.first);
      for (const GltfSlot* user : image.second) parents[user->parent][user->texture] = {{"index", texture}};
    }
    return parents;
  }

  std::size_t add_material(BakedSet& set) {
    const Material& given = *set.material;
    const MaterialValues& constants = set.constants;
    std::map<std::string, Gltf> parents = add_slots(set);
    Gltf material = parents[""];
    material["pbrMetallicRoughness"] = parents["base"];
    if (!set.name.empty()) material["name"] = printable(set.name);
    if (given.double_sided) material["doubleSided"] = true;
    if (set.has_alpha) material["alphaMode"] = given.alpha_cutoff ? "MASK" : "BLEND";
    const auto extend = [&](bool is_needed, const std::string& name, const Gltf& more = Gltf::object()) {
      if (!is_needed) return;
      parents[name].update(more);
      material["extensions"][*extensions.insert("KHR_materials_" + name).first] = parents[name];
    };
    const float strength = std::ranges::max(material["emissiveFactor"].get<std::vector<float>>());
    for (Gltf& channel : material["emissiveFactor"]) channel = channel.get<float>() / std::max(strength, 1.0F);
    extend(strength > 1, "emissive_strength", {{"emissiveStrength", strength}});
    const bool is_unlit = std::holds_alternative<UnlitSurface>(given.surface);
    extend(is_unlit, "unlit");
    const auto is_above_zero = [&](const char* parent, const char* key) {
      const Gltf& factor = parents[parent][key];
      return factor != 0 && factor != Gltf{0, 0, 0};
    };
    const float ior = as_pbr(given).ior;
    extend(ior != PbrSurface().ior, "ior", {{"ior", ior >= 1e6F ? 0 : std::max(ior, 1.0F)}});
    extend(parents["specular"] != Gltf{{"specularFactor", 1}, {"specularColorFactor", {1, 1, 1}}}, "specular");
    extend(is_above_zero("clearcoat", "clearcoatFactor"), "clearcoat");
    extend(is_above_zero("sheen", "sheenColorFactor"), "sheen");
    extend(is_above_zero("anisotropy", "anisotropyStrength"), "anisotropy");
    if (parents["iridescence"].contains("iridescenceThicknessTexture") ||
        parents["iridescence"]["iridescenceThicknessMaximum"] < 100)
      parents["iridescence"]["iridescenceThicknessMinimum"] = 0;
    extend(is_above_zero("iridescence", "iridescenceFactor"), "iridescence",
           {{"iridescenceIor", std::max(constants.iridescence_ior, 1.0F)}});
    const bool is_glass = is_above_zero("transmission", "transmissionFactor");
    const bool is_solid = is_glass && is_above_zero("volume", "thicknessFactor");
    extend(is_glass, "transmission");
    extend(is_solid, "volume",
           {{"attenuationColor", list_of(glm::clamp(constants.attenuation, 0.0F, 1.0F))},
            {"attenuationDistance", std::max(constants.attenuation_distance, 1e-20F)}});
    extend(is_solid && constants.dispersion > 0, "dispersion", {{"dispersion", constants.dispersion}});
    return add("materials", material);
  }

  /// Writes the object's transform into the node.
  static void place_node(const Object& object, Gltf& node) {
    dvec3 position = object.position;
    dmat3 rotation = rotation_matrix(object.rotation);
    dvec3 scale = object.scale;
    if (object.matrix) {
      rotation = *object.matrix;
      if (!has_right_angles(rotation))
        throw input_error(
            R"(glTF cannot hold an object whose "matrix" shears or flattens it; bake maps into a folder)");
      position = (*object.matrix)[3];
      const double sign = glm::determinant(rotation) < 0 ? -1 : 1;
      for (int i = 0; i < 3; ++i) rotation[i] /= scale[i] = sign * glm::length(rotation[i]);
    }
    const glm::dquat turn = glm::normalize(glm::quat_cast(rotation));
    if (position != dvec3(0)) node["translation"] = list_of(position);
    if (rotation != dmat3(1)) node["rotation"] = {turn.x, turn.y, turn.z, turn.w};
    if (scale != dvec3(1)) node["scale"] = list_of(scale);
  }

  /// Returns the indices of the new nodes. `id` numbers the shapes as `set_stage` does.
  Gltf add_nodes(const std::vector<Object>& all, int& id) {
    Gltf indices = Gltf::array();
    for (const Object& object : all) {
      const auto baked = object.shape ? objects.find(++id) : objects.end();
      Gltf node = Gltf::object();
      Gltf children = add_nodes(object.children, id);
      if (baked != objects.end()) {
        const auto& [primitives, origin] = baked->second;
        if (!meshes.contains(primitives)) meshes[primitives] = add("meshes", {{"primitives", primitives}});
        if (origin == dvec3(0)) node["mesh"] = meshes[primitives];
        if (origin != dvec3(0))
          children.push_back(add("nodes", {{"mesh", meshes[primitives]}, {"translation", list_of(origin)}}));
      }
      if (!children.empty()) node["children"] = children;
      if (node.empty()) continue;
      if (!object.name.empty()) node["name"] = printable(object.name);
      place_node(object, node);
      indices.push_back(add("nodes", node));
    }
    return indices;
  }
};

GlbWriter::GlbWriter(std::function<Bytes(const Image&, bool)> encode) : parts_(std::make_unique<Parts>()) {
  parts_->encode = std::move(encode);
}

GlbWriter::~GlbWriter() = default;

std::map<std::string, Image> GlbWriter::add(BakedSet set) {
  Gltf primitive = parts_->primitive_of(std::move(set.mesh));
  primitive["material"] = parts_->add_material(set);
  for (const int id : set.object_ids) {
    parts_->objects[id].first.push_back(primitive);
    parts_->objects[id].second = set.origin;
  }
  return std::move(set.maps);
}

Bytes GlbWriter::finish(const std::vector<Object>& objects) {
  Gltf& root = parts_->root;
  int id = 0;
  parts_->add("scenes", {{"nodes", parts_->add_nodes(objects, id)}});
  parts_->add("buffers", {{"byteLength", parts_->binary.size()}});
  if (!parts_->extensions.empty()) root["extensionsUsed"] = parts_->extensions;
  std::string json = root.dump();
  json.resize((json.size() + 3) / 4 * 4, ' ');
  const std::uint64_t length = 28 + json.size() + parts_->binary.size();
  if (length > UINT32_MAX) throw input_error("a .glb holds at most 4 GB; give a smaller --size, or --simplify");
  Bytes file{'g', 'l', 'T', 'F', 2, 0, 0, 0};
  append_little_endian(file, length);
  for (const auto& [type, chunk] : {std::pair("JSON", as_bytes(json)), {"BIN", ByteView(parts_->binary)}}) {
    append_little_endian(file, chunk.size());
    file.insert(file.end(), type, type + 4);
    file.insert(file.end(), chunk.begin(), chunk.end());
  }
  return file;
}

}  // namespace texrender
