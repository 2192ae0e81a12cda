#include <tiny_gltf.h>

#include <glm/geometric.hpp>

#include "model/gltf.hpp"

namespace texrender::models {
namespace {

std::size_t element_count(int mode, std::size_t corners) {
  switch (mode) {
    case TINYGLTF_MODE_POINTS: return corners;
    case TINYGLTF_MODE_LINE: return corners / 2;
    case TINYGLTF_MODE_LINE_LOOP: return corners < 2 ? 0 : corners;
    case TINYGLTF_MODE_LINE_STRIP: return corners < 2 ? 0 : corners - 1;
    case TINYGLTF_MODE_TRIANGLES: return corners / 3;
    case TINYGLTF_MODE_TRIANGLE_STRIP:
    case TINYGLTF_MODE_TRIANGLE_FAN: return corners < 3 ? 0 : corners - 2;
    default: throw input_error("primitive mode {} is not one of glTF's", mode);
  }
}

/// Separate triangles, lines or points, with strips, loops and fans spelled out.
Mesh connect(int mode, const Accessors& accessors, Source& source) {
  const std::size_t vertices = accessors.at("POSITION").count;
  const Accessor* given = accessors.contains("indices") ? &accessors.at("indices") : nullptr;
  const std::size_t corners = given != nullptr ? given->count : vertices;
  const std::size_t elements = element_count(mode, corners);
  const std::size_t sides = mode == TINYGLTF_MODE_POINTS ? 1 : mode < TINYGLTF_MODE_TRIANGLES ? 2 : 3;
  Mesh mesh{.primitive = sides == 1 ? Primitive::Points : sides == 2 ? Primitive::Lines : Primitive::Triangles};
  source.spend(elements * sides, sizeof(std::uint32_t));
  mesh.indices.reserve(elements * sides);
  const auto add = [&](std::initializer_list<std::size_t> places) {
    for (const std::size_t place : places) {
      const std::size_t index = given != nullptr ? given->index(place) : place;
      if (index >= vertices) throw input_error("index {} is out of range: there are {} vertices", index, vertices);
      mesh.indices.push_back(index);
    }
  };
  for (std::size_t i = 0; i < elements; ++i) {
    switch (mode) {
      case TINYGLTF_MODE_POINTS: add({i}); break;
      case TINYGLTF_MODE_LINE: add({2 * i, 2 * i + 1}); break;
      case TINYGLTF_MODE_TRIANGLES: add({3 * i, 3 * i + 1, 3 * i + 2}); break;
      case TINYGLTF_MODE_TRIANGLE_STRIP: add({i, i + 1 + i % 2, i + 2 - i % 2}); break;
      case TINYGLTF_MODE_TRIANGLE_FAN: add({i + 1, i + 2, 0}); break;
      default: add({i, (i + 1) % corners});
    }
  }
  return mesh;
}

/// Reads attributes for just the vertices that a primitive uses: many primitives may share one long accessor.
struct VertexReader {
  Source& source;
  std::vector<std::uint32_t> used;
  std::size_t vertex_count;

  /// Empty if there is no such attribute. With a `fourth`, three components will do for four.
  template <int Size>
  std::vector<glm::vec<Size, float>> read(const Accessors& accessors, const std::string& name,
                                          std::optional<float> fourth = {}) const {
    if (!accessors.contains(name)) return {};
    const Accessor& accessor = accessors.at(name);
    if (accessor.components != Size && !(fourth && accessor.components == 3)) {
      throw input_error("{} needs {} components, not {}", name, Size, accessor.components);
    }
    if (accessor.count < vertex_count) {
      throw input_error("{} has {} values for {} vertices", name, accessor.count, vertex_count);
    }
    source.spend(used.size(), Size * sizeof(float));
    std::vector values(used.size(), glm::vec<Size, float>(fourth.value_or(0)));
    for (std::size_t i = 0; i < used.size(); ++i) {
      accessor.read(used[i], &values[i][0]);
      if (is_finite(values[i])) continue;
      if (name == "POSITION") throw input_error("the position of vertex {} is NaN or infinite", used[i]);
      values[i] = {};  // Exporters write such normals and tangents for faces with no area.
    }
    return values;
  }

  /// `one` is 1 for a mesh, and 0 for the differences that make a morph target.
  void fill(Mesh& mesh, const Accessors& accessors, float one) const {
    mesh.positions = read<3>(accessors, "POSITION");
    mesh.normals = read<3>(accessors, "NORMAL");
    mesh.tangents = read<4>(accessors, "TANGENT", one);
    mesh.uvs = read<2>(accessors, "TEXCOORD_0");
    mesh.second_uvs = read<2>(accessors, "TEXCOORD_1");
    mesh.colors = read<4>(accessors, "COLOR_0", one);
    for (std::vector<vec2>* set : {&mesh.uvs, &mesh.second_uvs}) {
      for (vec2& uv : *set) uv.y = one - uv.y;
    }
  }

  std::vector<std::vector<Influence>> influences(const Accessors& accessors) const {
    std::vector<std::vector<Influence>> sets;
    while (true) {
      const auto joints = read<4>(accessors, fmt::format("JOINTS_{}", sets.size()));
      const auto weights = read<4>(accessors, fmt::format("WEIGHTS_{}", sets.size()));
      if (joints.empty() || weights.empty()) return sets;
      std::vector<Influence>& set = sets.emplace_back(used.size());
      for (std::size_t i = 0; i < used.size(); ++i) set[i] = {glm::clamp(joints[i], 0.0F, 65535.0F), weights[i]};
    }
  }
};

}  // namespace

std::uint64_t GltfMeshes::count_elements(const tinygltf::Mesh& mesh) const {
  std::uint64_t count = 0;
  for (const tinygltf::Primitive& primitive : mesh.primitives) {
    const auto& attributes = primitive.attributes;
    if (!attributes.contains("POSITION")) continue;
    const int corners = attributes.at(attributes.contains("indices") ? "indices" : "POSITION");
    count += element_count(primitive.mode, file_.describe(corners).count);
  }
  return count;
}

/// Numbers the vertices that `indices` use in the order of first use, and returns their old numbers.
std::vector<std::uint32_t> GltfMeshes::renumber(std::vector<std::uint32_t>& indices, std::size_t vertex_count) {
  if (new_numbers_.size() < vertex_count) new_numbers_.resize(vertex_count);
  std::vector<std::uint32_t> used;
  for (std::uint32_t& index : indices) {
    if (new_numbers_[index] == 0) {
      used.push_back(index);
      new_numbers_[index] = used.size();
    }
    index = new_numbers_[index] - 1;
  }
  for (const std::uint32_t index : used) new_numbers_[index] = 0;
  return used;
}

std::optional<Piece> GltfMeshes::read(const tinygltf::Primitive& primitive) {
  if (!primitive.attributes.contains("POSITION")) {
    file_.source().warn("a primitive has no positions, and is left out");
    return std::nullopt;
  }
  Accessors accessors;
  const Extension draco(primitive.extensions, "KHR_draco_mesh_compression");
  if (draco) {
    for (const auto& [name, index] : primitive.attributes) accessors[name] = file_.describe(index);
    decode_draco(file_, draco, primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP, accessors);
  }
  for (const auto& [name, index] : primitive.attributes) {
    if (!accessors[name].storage) accessors[name] = file_.accessor(index);
  }

  // Draco decodes a strip into separate triangles.
  Mesh mesh = connect(draco ? TINYGLTF_MODE_TRIANGLES : primitive.mode, accessors, file_.source());
  if (mesh.indices.empty()) return std::nullopt;
  const std::size_t vertex_count = accessors.at("POSITION").count;
  const VertexReader reader{file_.source(), renumber(mesh.indices, vertex_count), vertex_count};
  reader.fill(mesh, accessors, 1);
  if (mesh.normals.empty()) mesh.tangents.clear();
  for (vec3& normal : mesh.normals) normal = glm::length(normal) > 0 ? glm::normalize(normal) : vec3(0, 0, 1);

  Piece piece{.material = materials_.get(primitive.material, mesh), .influences = reader.influences(accessors)};
  for (const Extension& mapping : Extension(primitive.extensions, "KHR_materials_variants")["mappings"].items()) {
    for (const Extension& variant : mapping["variants"].items())
      piece.material_by_variant[variant.integer(0)] = materials_.get(mapping["material"].integer(-1), mesh);
  }
  for (const auto& attributes : primitive.targets) {
    Accessors changes;
    for (const auto& [name, index] : attributes) changes[name] = file_.accessor(index);
    Mesh& target = piece.morph_targets.emplace_back();
    reader.fill(target, changes, 0);
    for_each_attribute([&](auto attribute) {
      if ((mesh.*attribute).empty()) (target.*attribute).clear();
    });
  }
  piece.mesh = std::make_shared<Mesh>(std::move(mesh));
  return piece;
}

std::vector<Piece> GltfMeshes::read(const tinygltf::Mesh& mesh) {
  std::vector<Piece> pieces;
  for (const tinygltf::Primitive& primitive : mesh.primitives) {
    if (auto piece = read(primitive)) pieces.push_back(std::move(*piece));
  }
  return pieces;
}

}  // namespace texrender::models
