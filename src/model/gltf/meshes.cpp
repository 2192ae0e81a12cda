#include <algorithm>
#include <glm/geometric.hpp>

#include "model/gltf/gltf.hpp"

namespace texrender::models::gltf {
namespace {

enum class Mode { Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan };

/// A primitive before its data is read.
struct WrittenPrimitive {
  Value json;
  Mode mode;
  std::map<std::string, Value> sources;  ///< Where it names each of its `Accessors`.
};

/// A mesh that is shown, and what it asks of each node that shows it.
struct ShownMesh {
  std::vector<WrittenPrimitive> primitives;
  std::vector<double> weights;
  std::uint64_t elements = 0;  ///< The triangles, lines and points that it claims.
  std::uint64_t deformed_values = 0;
  std::size_t morph_targets = 0;
  std::size_t joints = 0;
};

std::size_t element_count(Mode mode, std::size_t corners) {
  switch (mode) {
    case Mode::Points: return corners;
    case Mode::Lines: return corners / 2;
    case Mode::LineLoop: return corners < 2 ? 0 : corners;
    case Mode::LineStrip: return corners < 2 ? 0 : corners - 1;
    case Mode::Triangles: return corners / 3;
    case Mode::TriangleStrip:
    case Mode::TriangleFan: return corners < 3 ? 0 : corners - 2;
    default: throw input_error("primitive mode {} is not one of glTF's", static_cast<int>(mode));
  }
}

/// Separate triangles, lines or points, with strips, loops and fans spelled out.
Mesh connect(Mode mode, const Accessors& accessors, Source& source) {
  const std::size_t vertices = accessors.at("POSITION").count;
  const Accessor* given = accessors.contains("indices") ? &accessors.at("indices") : nullptr;
  const std::size_t corners = given != nullptr ? given->count : vertices;
  const std::size_t elements = element_count(mode, corners);
  const std::size_t sides = mode == Mode::Points ? 1 : mode < Mode::Triangles ? 2 : 3;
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
      case Mode::Points: add({i}); break;
      case Mode::Lines: add({2 * i, 2 * i + 1}); break;
      case Mode::Triangles: add({3 * i, 3 * i + 1, 3 * i + 2}); break;
      case Mode::TriangleStrip: add({i, i + 1 + i % 2, i + 2 - i % 2}); break;
      case Mode::TriangleFan: add({i + 1, i + 2, 0}); break;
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

class ShapeReader {
public:
  ShapeReader(File& file, Rig& rig) : file_(file), rig_(rig) {}

  void read() {
    const std::vector<Value> nodes = file_.root()["nodes"].items();
    std::uint64_t parts = 0;
    std::uint64_t elements = 0;
    for (const Node& node : rig_.nodes) {
      if (node.light != -1) check_part_count(++parts);
      if (node.shape == -1) continue;
      if (!shown_meshes_.contains(node.shape)) shown_meshes_[node.shape] = describe(meshes_[node.shape].object());
      const ShownMesh& mesh = shown_meshes_[node.shape];
      const std::size_t copies = std::max<std::size_t>(node.copies.size(), 1);
      check_part_count(parts += copies * mesh.primitives.size());
      check_triangle_count(mesh.elements);
      check_triangle_count(elements += copies * mesh.elements);
    }
    for (auto& [index, mesh] : shown_meshes_) {
      for (const WrittenPrimitive& primitive : mesh.primitives) {
        std::optional<Piece> piece = within(fmt::format("mesh {}", index), [&] { return read_piece(primitive); });
        if (piece) add_demands(rig_.shapes[index].emplace_back(std::move(*piece)), mesh);
      }
    }
    for (std::size_t index = 0; index < nodes.size(); ++index) prepare_deforming(nodes[index], rig_.nodes[index]);
  }

private:
  /// Reads no data, so that a mesh past the limits is refused first.
  ShownMesh describe(const Value& written) const {
    ShownMesh mesh{.weights = written["weights"].numbers()};
    for (const Value& primitive : written["primitives"].members()) {
      const std::vector<Value> attributes = primitive["attributes"].object().members();
      if (!std::ranges::all_of(attributes, &Value::is_integer)) continue;
      const Mode mode{primitive["mode"].integer(static_cast<int>(Mode::Triangles))};
      auto& sources = mesh.primitives.emplace_back(WrittenPrimitive{primitive, mode}).sources;
      for (const Value& attribute : attributes) sources.emplace(attribute.key(), attribute);
      if (const Value indices = primitive["indices"]) sources.insert_or_assign("indices", indices);
      if (!sources.contains("POSITION")) continue;
      const Value& corners = sources.at(sources.contains("indices") ? "indices" : "POSITION");
      mesh.elements += element_count(mode, file_.describe(corners).count);
    }
    return mesh;
  }

  NamedMaterial material(const Value& index, const Mesh& mesh) {
    const Value written = index.entry_of(file_.root()["materials"], "material", -1);
    const MeshTraits traits(mesh);
    MaterialPtr& made = materials_[{index.integer(-1), traits}];
    if (!made) made = read_material(file_.material_source(), written, traits);
    return {made, std::string(written["name"].text("")), index.integer(-1)};
  }

  /// Numbers the vertices that `indices` use in the order of first use, and returns their old numbers.
  std::vector<std::uint32_t> renumber(std::vector<std::uint32_t>& indices, std::size_t vertex_count) {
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

  std::optional<Piece> read_piece(const WrittenPrimitive& primitive) {
    if (!primitive.sources.contains("POSITION")) {
      file_.source().warn("a primitive has no positions, and is left out");
      return std::nullopt;
    }
    Accessors accessors;
    const Value draco = primitive.json.extension("KHR_draco_mesh_compression");
    if (draco) {
      for (const auto& [name, index] : primitive.sources) accessors[name] = file_.describe(index);
      decode_draco(file_, draco, primitive.mode == Mode::TriangleStrip, accessors);
    }
    for (const auto& [name, index] : primitive.sources) {
      if (!accessors[name].storage) accessors[name] = file_.accessor(index);
    }

    // Draco decodes a strip into separate triangles.
    Mesh mesh = connect(draco ? Mode::Triangles : primitive.mode, accessors, file_.source());
    if (mesh.indices.empty()) return std::nullopt;
    const std::size_t vertex_count = accessors.at("POSITION").count;
    const VertexReader reader{file_.source(), renumber(mesh.indices, vertex_count), vertex_count};
    reader.fill(mesh, accessors, 1);
    if (mesh.normals.empty()) mesh.tangents.clear();
    const Value extras = file_.root()["asset"]["extras"];  // Our own bakes say so.
    mesh.is_mikktspace = extras.is_object() && extras["mikktspace"].is_true();
    for (vec3& normal : mesh.normals) normal = glm::length(normal) > 0 ? glm::normalize(normal) : vec3(0, 0, 1);

    Piece piece{.material = material(primitive.json["material"], mesh), .influences = reader.influences(accessors)};
    for (const Value& mapping : primitive.json.extension("KHR_materials_variants")["mappings"].items()) {
      for (const Value& variant : mapping["variants"].items())
        piece.material_by_variant[variant.integer(0)] = material(mapping["material"], mesh);
    }
    for (const Value& attributes : primitive.json["targets"].items()) {
      if (!attributes.is_object()) continue;
      Accessors changes;
      for (const Value& index : attributes.members()) {
        if (index.is_integer()) changes[index.key()] = file_.accessor(index);
      }
      Mesh& target = piece.morph_targets.emplace_back();
      reader.fill(target, changes, 0);
      for_each_attribute([&](auto attribute) {
        if ((mesh.*attribute).empty()) (target.*attribute).clear();
      });
    }
    piece.mesh = std::make_shared<Mesh>(std::move(mesh));
    return piece;
  }

  static void add_demands(const Piece& piece, ShownMesh& mesh) {
    mesh.morph_targets = std::max(mesh.morph_targets, piece.morph_targets.size());
    mesh.deformed_values += (piece.morph_targets.size() + piece.influences.size()) * piece.mesh->positions.size();
    for (const std::vector<Influence>& set : piece.influences) {
      for (const Influence& influence : set) {
        for (int i = 0; i < 4; ++i) {
          if (influence.weights[i] > 0) mesh.joints = std::max<std::size_t>(mesh.joints, influence.joints[i] + 1);
        }
      }
    }
  }

  void prepare_deforming(const Value& written, Node& node) {
    if (node.shape == -1) return;
    const ShownMesh& mesh = shown_meshes_[node.shape];
    if (node.skin != -1 && mesh.joints > rig_.skins[node.skin].size())
      throw written["skin"].error(fmt::format("is too short: joint {} is out of range", mesh.joints - 1));
    file_.source().spend(mesh.deformed_values, sizeof(double));
    const std::vector<double> own = written["weights"].numbers();
    const std::vector<double>& weights = own.empty() ? mesh.weights : own;
    node.rest.morph_weights.resize(mesh.morph_targets);
    std::copy_n(weights.begin(), std::min(weights.size(), mesh.morph_targets), node.rest.morph_weights.begin());
  }

  File& file_;
  Rig& rig_;
  const std::vector<Value> meshes_ = file_.root()["meshes"].items();
  std::map<int, ShownMesh> shown_meshes_;
  std::map<std::pair<int, MeshTraits>, MaterialPtr> materials_;
  std::vector<std::uint32_t> new_numbers_;  ///< Scratch for `renumber`, all zero between calls.
};

}  // namespace

void read_shapes(File& file, Rig& rig) {
  ShapeReader(file, rig).read();
}

}  // namespace texrender::models::gltf
