// Nodes, lights, cameras, skins and animations.
#include <algorithm>
#include <cmath>
#include <glm/gtc/type_ptr.hpp>

#include "model/formats.hpp"
#include "model/gltf/gltf.hpp"

namespace texrender::models::gltf {
namespace {

std::string name_of(const Value& written) {
  return std::string(written["name"].text(""));
}

Light light_of(const Value& written) {
  const std::string_view type = written["type"].text();
  const Value intensity = written["intensity"];
  // glTF's unit is lux, under which a white matte surface shows 1 / pi.
  Light light{.color = linear_color(written["color"].vector(dvec3(1))),
              .intensity = intensity.narrow(intensity.number(1) / pi),
              .name = name_of(written)};
  if (type == "directional") return light;
  if (type != "point" && type != "spot") throw written["type"].error("must be directional, point or spot");
  light.kind = type == "point" ? LightKind::Point : LightKind::Spot;
  light.falloff = Falloff::InverseSquare;
  if (const double range = written["range"].number(0); range > 0) light.range = range;
  if (light.kind == LightKind::Spot) {
    const Value spot = written["spot"].object();
    const double outer = std::clamp(spot["outerConeAngle"].number(0.7853981634), 1e-4, pi / 2);
    light.angle = outer * 180 / pi;
    light.softness = std::clamp(1 - spot["innerConeAngle"].number(0) / outer, 0.0, 1.0);
  }
  return light;
}

class SceneReader {
public:
  SceneReader(File& file, Rig& rig) : file_(file), root_(file.root()), rig_(rig) {}

  void read() {
    for (const Value& variant : root_.extension("KHR_materials_variants")["variants"].items())
      rig_.variants.emplace_back(variant["name"].text(""));
    for (const Value& material : root_["materials"].items())
      rig_.material_names.emplace_back(material.object()["name"].text(""));
    rig_.lights = read_lights(root_);
    for (const Value& camera : root_["cameras"].members()) {
      cameras_.push_back(static_cast<int>(cameras_.size()));
      rig_.cameras.push_back(read_camera(camera));
    }
    is_camera_placed_.resize(rig_.cameras.size());
    for (const Value& skin : root_["skins"].items()) rig_.skins.push_back(read_skin(skin));
    rig_.shapes.resize(root_["meshes"].length());
    rig_.nodes.resize(nodes_.size());
    for (std::size_t index = 0; index < nodes_.size(); ++index) read_node(nodes_[index].object(), index);
    sort_nodes();
    hide_other_scenes();
    read_shapes(file_, rig_);
    for (const Value& mesh : root_["meshes"].items()) {
      for (Piece& piece : rig_.shapes[rig_.mesh_names.size()]) piece.names = {name_of(mesh)};
      rig_.mesh_names.push_back(name_of(mesh));
    }
    for (const Value& animation : root_["animations"].items()) {
      Clip& clip = rig_.clips.emplace_back(Clip{.name = std::string(animation.object()["name"].text(""))});
      for (const Value& channel : animation["channels"].items()) read_track(channel, animation["samplers"], clip);
    }
    keep_animated_json(file_, rig_, cameras_);
  }

private:
  Numbers numbers(const Value& index, int components) {
    const Accessor& accessor = file_.accessor(index);
    if (accessor.components != components)
      throw index.error(fmt::format("needs {} components, not {}", components, accessor.components));
    Numbers& known = numbers_[index.integer()];
    if (known) return known;
    file_.source().spend(accessor.count, components * sizeof(float));
    std::vector<float> values(accessor.count * components);
    for (std::size_t i = 0; i < accessor.count; ++i) accessor.read(i, &values[i * components]);
    if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
      throw index.error("holds a NaN or an infinity");
    return known = std::make_shared<std::vector<float>>(std::move(values));
  }

  Skin read_skin(const Value& written) {
    if (!written["joints"].if_all_numbers()) throw written["joints"].error("must be a list of nodes");
    const Value inverses = written["inverseBindMatrices"];
    const Numbers matrices = inverses.integer(-1) == -1 ? nullptr : numbers(inverses, 16);
    if (matrices && matrices->size() < 16 * written["joints"].length())
      throw written.error("has fewer inverse bind matrices than joints");
    Skin skin;
    for (const Value& joint : written["joints"].items()) {
      const dmat4 inverse = matrices ? dmat4(glm::make_mat4(&(*matrices)[16 * skin.size()])) : dmat4(1);
      skin.push_back({joint.index(nodes_.size(), "node"), inverse});
    }
    return skin;
  }

  std::vector<dmat4> read_copies(const Value& attributes) {
    std::vector<NodeState> states;
    const auto read = [&](const char* name, auto property) {
      const Value accessor = attributes[name];
      if (!accessor) return;
      const int length = (NodeState().*property).length();
      const std::size_t count = file_.describe(accessor).count;
      if (!states.empty() && states.size() != count) throw attributes.error("differ in length");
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

  void read_node(const Value& written, int index) {
    Node& node = rig_.nodes[index];
    node.name = name_of(written);
    if (!node.name.empty()) rig_.node_names.push_back(node.name);
    const Value matrix = written["matrix"];
    if (!matrix.if_all_numbers()) {
      node.rest.translation = written["translation"].vector(node.rest.translation);
      node.rest.rotation = written["rotation"].vector(node.rest.rotation);
      node.rest.scale = written["scale"].vector(node.rest.scale);
    }
    if (const std::vector<double> columns = matrix.numbers(); !columns.empty()) {
      if (columns.size() != 16) throw matrix.error(fmt::format("needs 16 numbers, not {}", columns.size()));
      if (const dmat4 given = glm::make_mat4(columns.data()); given != dmat4(1)) node.matrix = given;
    }
    if (const Value visible = written.extension("KHR_node_visibility")["visible"])
      node.rest.visible = visible.is_true() ? 1 : 0;
    node.copies = read_copies(written.extension("EXT_mesh_gpu_instancing")["attributes"]);
    node.shape = written["mesh"].index(rig_.shapes.size(), "mesh", -1);
    node.skin = written["skin"].index(rig_.skins.size(), "skin", -1);
    node.light = written.extension("KHR_lights_punctual")["light"].index(rig_.lights.size(), "light", -1);
    if (const int camera = written["camera"].integer(-1); camera >= 0 && camera < std::ssize(is_camera_placed_)) {
      // A camera that several nodes carry is copied for each node after the first.
      node.camera = is_camera_placed_[camera] ? static_cast<int>(rig_.cameras.size()) : camera;
      if (is_camera_placed_[camera]) rig_.cameras.push_back(rig_.cameras[cameras_.emplace_back(camera)]);
      is_camera_placed_[camera] = true;
      rig_.cameras[node.camera].node_name = node.name;
    }
    for (const Value& child : written["children"].indices()) {
      int& parent = rig_.nodes[child.index(nodes_.size(), "node")].parent;
      if (parent != -1) throw child.error("has two parents, so the nodes are a cycle or a web, not a tree");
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
      for (const Value& child : nodes_[order[at]]["children"].indices()) order.push_back(child.integer());
    }
    if (order.size() < rig_.nodes.size()) throw input_error("the nodes form a cycle: one is its own ancestor");
  }

  /// Nodes outside the scene stay, since they may be joints, but show nothing. Without scenes, all are shown.
  void hide_other_scenes() {
    const std::vector<Value> scenes = root_["scenes"].items();
    if (scenes.empty()) return;
    const Value scene = scenes[std::max(root_["scene"].index(scenes.size(), "scene", -1), 0)].object();
    Bytes shown(rig_.nodes.size());
    for (const Value& node : scene["nodes"].indices()) shown[node.index(shown.size(), "node")] = 1;
    for (const int index : rig_.order) {
      Node& node = rig_.nodes[index];
      if (node.parent != -1) shown[index] |= shown[node.parent];
      if (shown[index] == 0) node.shape = node.light = node.camera = -1;
    }
  }

  void read_track(const Value& channel, const Value& samplers, Clip& clip) {
    static const std::map<std::string_view, Interpolation> interpolations{
        {"STEP", Interpolation::Step},
        {"LINEAR", Interpolation::Linear},
        {"CUBICSPLINE", Interpolation::CubicSpline}};
    const Value target = channel["target"];
    const std::string_view path = target["path"].text("");
    const bool is_pointer = path == "pointer";
    if (!channel["sampler"].is_integer() || (!is_pointer && !target["node"].is_integer())) return;
    const std::string pointer =
        is_pointer ? std::string(target.extension("KHR_animation_pointer")["pointer"].text(""))
                   : fmt::format("/nodes/{}/{}", target["node"].index(rig_.nodes.size(), "node"), path);
    Track track;
    if (!aim_track(file_, rig_, pointer, track))
      return file_.source().warn(
          fmt::format("the animation of {} is not understood, and is left out", excerpt(pointer)));
    const Value sampler = channel["sampler"].entry_of(samplers, "sampler");
    const auto interpolation = interpolations.find(sampler["interpolation"].text("LINEAR"));
    if (interpolation == interpolations.end())
      throw sampler["interpolation"].error("must be STEP, LINEAR or CUBICSPLINE");
    const Node& node = rig_.nodes[track.node];
    const Value input = sampler["input"];
    const Value output = sampler["output"];
    const int components = track.property == Property::Pointer    ? file_.accessor(output).components
                           : track.property == Property::Rotation ? 4
                           : track.property <= Property::Scale    ? 3
                                                                  : 1;
    const std::size_t width = track.width =
        track.property == Property::MorphWeights ? node.rest.morph_weights.size() : components;
    if (width == 0) return;
    if (node.matrix && track.property <= Property::Scale)
      return file_.source().warn(fmt::format("node {} has a matrix, so it cannot be animated", track.node));
    track.interpolation = interpolation->second;
    track.times = numbers(input, 1);
    track.values = numbers(output, components);
    if (track.times->empty()) throw input.error("has no keys");
    if (sorted_times_.insert(input.integer()).second && !std::ranges::is_sorted(*track.times))
      throw input.error("has times that are out of order");
    const std::size_t needed =
        track.times->size() * width * (track.interpolation == Interpolation::CubicSpline ? 3 : 1);
    if (track.values->size() < needed)
      throw output.error(fmt::format("has {} numbers, but its keys need {}", track.values->size(), needed));
    clip.tracks.push_back(track);
  }

  File& file_;
  const Value& root_;
  Rig& rig_;
  const std::vector<Value> nodes_ = root_["nodes"].items();
  std::map<int, Numbers> numbers_;
  std::set<int> sorted_times_;
  std::vector<bool> is_camera_placed_;
  std::vector<int> cameras_;  ///< The index in the file of each of the rig's.
};

}  // namespace

std::vector<Light> read_lights(const Value& root) {
  std::vector<Light> lights;
  // Lights are not reached by `extension`, so that slips in them are forgiven as in the rest of the file.
  for (const Value& light : root["extensions"]["KHR_lights_punctual"]["lights"].items())
    lights.push_back(light_of(light));
  return lights;
}

/// A faulty camera is a fault only once it is looked through.
ModelCamera read_camera(const Value& written) {
  const bool is_orthographic = written["type"].text("") == "orthographic";
  const Value lens = written[is_orthographic ? "orthographic" : "perspective"];
  const dvec2 clip(std::max(lens["znear"].number(0), 0.0), lens["zfar"].number(HUGE_VAL));
  return {name_of(written),
          "",
          is_orthographic,
          std::abs(lens[is_orthographic ? "ymag" : "yfov"].number(0)) * (is_orthographic ? 2 : 180 / pi),
          {clip.x, clip.y > clip.x ? clip.y : HUGE_VAL}};
}

}  // namespace texrender::models::gltf

void texrender::models::load_gltf(Bytes bytes, Source& source, Rig& rig) {
  gltf::File file(std::move(bytes), source);
  gltf::SceneReader(file, rig).read();
}
