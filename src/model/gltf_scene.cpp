// Nodes, lights, cameras, skins and animations.
#include <tiny_gltf.h>

#include <algorithm>
#include <cmath>

#include "model/formats.hpp"
#include "model/gltf.hpp"

namespace texrender::models {
namespace {

/// Calls `work` with each item and its index, and names the item in any Error.
template <class Items, class Work>
void for_each_item(const Items& items, std::string_view kind, const Work& work) {
  for (std::size_t index = 0; index < items.size(); ++index) {
    within(fmt::format("{} {}", kind, index), [&] { work(items[index], static_cast<int>(index)); });
  }
}

template <class Number>
dmat4 matrix_from(const Number* columns) {
  dmat4 matrix;
  for (int i = 0; i < 16; ++i) matrix[i / 4][i % 4] = columns[i];
  return matrix;
}

Light light_of(const tinygltf::Light& written) {
  // glTF's unit is lux, under which a white matte surface shows 1 / pi.
  Light light{.color = linear_color(vector_of(written.color, dvec3(1), "color")),
              .intensity = finite_number(written.intensity / pi, "intensity")};
  if (written.type == "directional") return light;
  if (written.type != "point" && written.type != "spot")
    throw input_error("unknown type {}", excerpt(written.type));
  light.kind = written.type == "point" ? LightKind::Point : LightKind::Spot;
  light.falloff = Falloff::InverseSquare;
  if (written.range > 0) light.range = written.range;
  if (light.kind == LightKind::Spot) {
    const double outer = std::clamp(written.spot.outerConeAngle, 1e-4, pi / 2);
    light.angle = outer * 180 / pi;
    light.softness = std::clamp(1 - written.spot.innerConeAngle / outer, 0.0, 1.0);
  }
  return light;
}

class SceneReader {
public:
  SceneReader(GltfFile& file, Rig& rig) : file_(file), json_(file.json()), rig_(rig) {}

  void read() {
    for (const Extension& variant : Extension(json_.extensions, "KHR_materials_variants")["variants"].items())
      rig_.variants.push_back(variant["name"].text());
    for (const tinygltf::Material& material : json_.materials) rig_.material_names.push_back(material.name);
    for_each_item(json_.lights, "light", [&](const auto& light, int) { rig_.lights.push_back(light_of(light)); });
    rig_.cameras = file_.cameras();
    for_each_item(json_.skins, "skin", [&](const auto& skin, int) { rig_.skins.push_back(read_skin(skin)); });
    rig_.nodes.resize(json_.nodes.size());
    for_each_item(json_.nodes, "node", [&](const auto& node, int index) { read_node(node, index); });
    sort_nodes();
    hide_other_scenes();
    read_shapes();
    for_each_item(json_.nodes, "node",
                  [&](const auto& node, int index) { prepare_deforming(node, rig_.nodes[index]); });
    for_each_item(json_.animations, "animation", [&](const tinygltf::Animation& animation, int) {
      Clip& clip = rig_.clips.emplace_back(Clip{.name = animation.name});
      for (const tinygltf::AnimationChannel& channel : animation.channels) {
        read_track(channel, item(animation.samplers, channel.sampler, "sampler"), clip);
      }
    });
  }

private:
  /// What a mesh asks of each node that shows it.
  struct Demands {
    std::uint64_t elements = 0;
    std::uint64_t deformed_values = 0;
    std::size_t morph_targets = 0;
    std::size_t joints = 0;
  };

  Numbers numbers(int index, int components) {
    const Accessor& accessor = file_.accessor(index);
    if (accessor.components != components) throw input_error("accessor {} needs {} components", index, components);
    Numbers& known = numbers_[index];
    if (known) return known;
    file_.source().spend(accessor.count, components * sizeof(float));
    std::vector<float> values(accessor.count * components);
    for (std::size_t i = 0; i < accessor.count; ++i) accessor.read(i, &values[i * components]);
    if (!std::all_of(values.begin(), values.end(), [](float value) { return std::isfinite(value); })) {
      throw input_error("accessor {} holds a NaN or an infinity", index);
    }
    return known = std::make_shared<std::vector<float>>(std::move(values));
  }

  Skin read_skin(const tinygltf::Skin& written) {
    const Numbers matrices = written.inverseBindMatrices == -1 ? nullptr : numbers(written.inverseBindMatrices, 16);
    if (matrices && matrices->size() < 16 * written.joints.size()) {
      throw input_error("has fewer inverse bind matrices than joints");
    }
    Skin skin;
    for (const int node : written.joints) {
      item(json_.nodes, node, "node");
      skin.push_back({node, matrices ? matrix_from(&(*matrices)[16 * skin.size()]) : dmat4(1)});
    }
    return skin;
  }

  std::vector<dmat4> read_copies(const Extension& attributes) {
    std::vector<NodeState> states;
    const auto read = [&](const char* name, auto property) {
      if (!attributes[name]) return;
      const int length = (NodeState().*property).length();
      const int accessor = static_cast<int>(attributes[name].integer(0));
      const std::size_t count = file_.describe(accessor).count;
      if (!states.empty() && states.size() != count)
        throw input_error("its instances' attributes differ in length");
      check_part_count(count);
      file_.source().spend(count, sizeof(dmat4));
      states.resize(count);
      const Numbers values = numbers(accessor, length);
      for (std::size_t i = 0; i < values->size(); ++i) (states[i / length].*property)[i % length] = (*values)[i];
    };
    read("TRANSLATION", &NodeState::translation);
    read("ROTATION", &NodeState::rotation);
    read("SCALE", &NodeState::scale);
    std::vector<dmat4> copies(states.size());
    std::transform(states.begin(), states.end(), copies.begin(), matrix_of);
    return copies;
  }

  void read_node(const tinygltf::Node& written, int index) {
    Node& node = rig_.nodes[index];
    node.rest.translation = vector_of(written.translation, node.rest.translation, "translation");
    node.rest.rotation = vector_of(written.rotation, node.rest.rotation, "rotation");
    node.rest.scale = vector_of(written.scale, node.rest.scale, "scale");
    if (!written.matrix.empty()) {
      if (written.matrix.size() != 16) throw input_error("matrix needs 16 numbers, not {}", written.matrix.size());
      const dmat4 matrix = matrix_from(written.matrix.data());
      if (matrix != dmat4(1)) node.matrix = matrix;
    }
    if (const Extension instancing{written.extensions, "EXT_mesh_gpu_instancing"})
      node.copies = read_copies(instancing["attributes"]);
    node.shape = written.mesh;
    node.skin = written.skin;
    node.light = Extension(written.extensions, "KHR_lights_punctual")["light"].integer(-1);
    if (node.shape != -1) item(json_.meshes, node.shape, "mesh");
    if (node.skin != -1) item(json_.skins, node.skin, "skin");
    if (node.light != -1) item(json_.lights, node.light, "light");
    if (written.camera >= 0 && written.camera < std::ssize(file_.cameras())) {
      // Each further node that carries a camera makes another of it.
      const bool is_first = placed_cameras_.insert(written.camera).second;
      node.camera = is_first ? written.camera : static_cast<int>(rig_.cameras.size());
      if (!is_first) rig_.cameras.push_back(rig_.cameras[written.camera]);
      rig_.cameras[node.camera].node_name = written.name;
    }
    for (const int child : written.children) {
      int& parent = item(rig_.nodes, child, "node").parent;
      if (parent != -1)
        throw input_error("node {} has two parents, so the nodes are a cycle or a web, not a tree", child);
      parent = index;
    }
  }

  /// Breadth first, so that depth costs no stack.
  void sort_nodes() {
    std::vector<int>& order = rig_.order;
    for (std::size_t index = 0; index < rig_.nodes.size(); ++index) {
      if (rig_.nodes[index].parent == -1) order.push_back(static_cast<int>(index));
    }
    for (std::size_t at = 0; at < order.size(); ++at) {
      for (const int child : json_.nodes[order[at]].children) order.push_back(child);
    }
    if (order.size() < rig_.nodes.size()) throw input_error("the nodes form a cycle: one is its own ancestor");
  }

  /// Nodes outside the scene stay, since they may be joints, but show nothing. Without scenes, all are shown.
  void hide_other_scenes() {
    if (json_.scenes.empty()) return;
    Bytes shown(rig_.nodes.size());
    for (const int root : item(json_.scenes, json_.defaultScene == -1 ? 0 : json_.defaultScene, "scene").nodes) {
      item(shown, root, "node") = 1;
    }
    for (const int index : rig_.order) {
      Node& node = rig_.nodes[index];
      if (node.parent != -1) shown[index] |= shown[node.parent];
      if (shown[index] == 0) node.shape = node.light = node.camera = -1;
    }
  }

  void read_shapes() {
    GltfMeshes meshes(file_);
    std::uint64_t parts = 0;
    std::uint64_t elements = 0;
    for (const Node& node : rig_.nodes) {
      if (node.light != -1) check_part_count(++parts);
      if (node.shape == -1) continue;
      const tinygltf::Mesh& mesh = json_.meshes[node.shape];
      const auto [entry, is_new] = demands_.try_emplace(node.shape);
      if (is_new) entry->second.elements = meshes.count_elements(mesh);
      const std::size_t copies = std::max<std::size_t>(node.copies.size(), 1);
      check_part_count(parts += copies * mesh.primitives.size());
      check_triangle_count(entry->second.elements);
      check_triangle_count(elements += copies * entry->second.elements);
    }
    rig_.shapes.resize(json_.meshes.size());
    for_each_item(json_.meshes, "mesh", [&](const tinygltf::Mesh& mesh, int index) {
      if (!demands_.contains(index)) return;
      rig_.shapes[index] = meshes.read(mesh);
      for (const Piece& piece : rig_.shapes[index]) add_demands(piece, demands_[index]);
    });
  }

  static void add_demands(const Piece& piece, Demands& demands) {
    demands.morph_targets = std::max(demands.morph_targets, piece.morph_targets.size());
    demands.deformed_values +=
        (piece.morph_targets.size() + piece.influences.size()) * piece.mesh->positions.size();
    for (const std::vector<Influence>& set : piece.influences) {
      for (const Influence& influence : set) {
        for (int i = 0; i < 4; ++i) {
          if (influence.weights[i] > 0)
            demands.joints = std::max<std::size_t>(demands.joints, influence.joints[i] + 1);
        }
      }
    }
  }

  void prepare_deforming(const tinygltf::Node& written, Node& node) {
    if (node.shape == -1) return;
    const Demands& demands = demands_[node.shape];
    if (node.skin != -1 && demands.joints > 0)
      item(rig_.skins[node.skin], static_cast<std::int64_t>(demands.joints) - 1, "joint");
    file_.source().spend(demands.deformed_values, sizeof(double));
    const std::vector<double>& weights =
        written.weights.empty() ? json_.meshes[node.shape].weights : written.weights;
    node.rest.morph_weights.resize(demands.morph_targets);
    std::copy_n(weights.begin(), std::min(weights.size(), demands.morph_targets), node.rest.morph_weights.begin());
  }

  void read_track(const tinygltf::AnimationChannel& channel, const tinygltf::AnimationSampler& sampler,
                  Clip& clip) {
    static const std::map<std::string, std::pair<Property, int>> properties{
        {"translation", {Property::Translation, 3}},
        {"rotation", {Property::Rotation, 4}},
        {"scale", {Property::Scale, 3}},
        {"weights", {Property::MorphWeights, 1}}};
    static const std::map<std::string, Interpolation> interpolations{{"STEP", Interpolation::Step},
                                                                     {"LINEAR", Interpolation::Linear},
                                                                     {"CUBICSPLINE", Interpolation::CubicSpline}};
    if (!properties.contains(channel.target_path)) return;  // It belongs to an extension.
    if (!interpolations.contains(sampler.interpolation)) {
      throw input_error("unknown interpolation {}", excerpt(sampler.interpolation));
    }
    const auto [property, components] = properties.at(channel.target_path);
    const Node& node = item(rig_.nodes, channel.target_node, "node");
    const std::size_t width = property == Property::MorphWeights ? node.rest.morph_weights.size() : components;
    if (width == 0) return;
    if (node.matrix && property != Property::MorphWeights) {
      file_.source().warn(fmt::format("node {} has a matrix, so it cannot be animated", channel.target_node));
      return;
    }
    const Track track{channel.target_node, property, interpolations.at(sampler.interpolation),
                      numbers(sampler.input, 1), numbers(sampler.output, components)};
    if (track.times->empty()) throw input_error("a sampler has no keys");
    if (sorted_times_.insert(sampler.input).second && !std::is_sorted(track.times->begin(), track.times->end())) {
      throw input_error("the times in accessor {} are out of order", sampler.input);
    }
    const std::size_t needed =
        track.times->size() * width * (track.interpolation == Interpolation::CubicSpline ? 3 : 1);
    if (track.values->size() < needed) {
      throw input_error("accessor {} has {} numbers, but its keys need {}", sampler.output, track.values->size(),
                        needed);
    }
    clip.tracks.push_back(track);
  }

  GltfFile& file_;
  const tinygltf::Model& json_;
  Rig& rig_;
  std::map<int, Demands> demands_;  ///< For each mesh that is shown.
  std::map<int, Numbers> numbers_;
  std::set<int> sorted_times_;
  std::set<int> placed_cameras_;
};

}  // namespace

void load_gltf(Bytes bytes, Source& source, Rig& rig) {
  GltfFile file(std::move(bytes), source);
  SceneReader(file, rig).read();
}

}  // namespace texrender::models
