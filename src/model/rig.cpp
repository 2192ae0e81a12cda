#include "model/rig.hpp"

#include <algorithm>
#include <glm/geometric.hpp>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "model/source.hpp"
#include "scene/origin.hpp"

namespace texrender::models {
namespace {

const Clip* find_clip(const std::vector<Clip>& clips, const std::string& wanted) {
  if (wanted.empty()) return clips.empty() ? nullptr : clips.data();
  for (const Clip& clip : clips) {
    if (clip.name == wanted) return &clip;
  }
  std::vector<std::string> choices;
  for (const Clip& clip : clips) {
    const std::string index = std::to_string(choices.size());
    if (index == wanted) return &clip;
    choices.push_back(clip.name.empty() ? index : index + " " + excerpt(clip.name));
  }
  throw input_error("no animation {}; it has {}", excerpt(wanted), clips.empty() ? "none" : join(choices, ", "));
}

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most = 30;
  std::vector<std::string> shown;
  for (const std::string& name : names) {
    if (shown.size() > most) break;
    if (!name.empty() && !std::ranges::contains(shown, excerpt(name)))
      shown.push_back(shown.size() < most ? excerpt(name) : "...");
  }
  return shown.empty() ? "none with a name" : join(shown, ", ");
}

/// With no variant wanted, returns an index that no piece has.
std::size_t find_variant(const std::vector<std::string>& variants, const std::string& wanted) {
  if (wanted.empty()) return SIZE_MAX;
  const auto found = std::find(variants.begin(), variants.end(), wanted);
  if (found == variants.end()) throw input_error("no variant {}; it has {}", excerpt(wanted), listed(variants));
  return found - variants.begin();
}

Light placed(Light light, const dmat4& model_from_node, const std::string& node_name) {
  if (light.name.empty()) light.name = node_name;
  const dvec3 back(model_from_node[2]);
  if (glm::length(back) > 0) light.from = glm::normalize(back);
  light.position = model_from_node[3];
  if (light.kind == LightKind::Spot) light.direction = -light.from;
  return light;
}

std::vector<dmat4> node_matrices(const Rig& rig, const std::vector<NodeState>& states) {
  std::vector<dmat4> matrices(rig.nodes.size());
  for (const int index : rig.order) {
    const Node& node = rig.nodes[index];
    dmat4& matrix = matrices[index];
    matrix = node.matrix ? *node.matrix : matrix_of(states[index]);
    if (node.parent >= 0) matrix = matrices[node.parent] * matrix;
    for (int column = 0; column < 4; ++column) {
      if (!is_finite(vec4(matrix[column]))) throw input_error("node {}: its transform is too large", index);
    }
  }
  return matrices;
}

struct SkinnedPart {
  std::size_t place;  ///< In the pose's parts.
  const Piece* piece;
  const NodeState* state;
};

/// If a skin has put its parts far away, skins them again about an origin, which they share so that no seam opens.
void keep_detail(Pose& pose, const std::vector<SkinnedPart>& parts, std::vector<dmat4> joints) {
  OriginFinder finder;
  for (const SkinnedPart& part : parts) {
    for (const vec3& position : pose.parts[part.place].mesh->positions) finder.add(position);
  }
  const dvec3 origin = finder.origin();
  if (origin == dvec3(0)) return;
  for (dmat4& joint : joints) joint[3] -= dvec4(origin, 0);
  for (const SkinnedPart& part : parts) {
    pose.parts[part.place].mesh = deform(*part.piece, part.state->morph_weights, joints);
    pose.parts[part.place].model_from_mesh[3] = dvec4(origin, 1);
  }
}

Pose pose_at(const Rig& rig, std::optional<double> time, const Clip* clip, std::size_t variant,
             const std::vector<std::string>& hide) {
  std::vector<NodeState> states;
  states.reserve(rig.nodes.size());
  for (const Node& node : rig.nodes) states.push_back(node.rest);
  PointedValues pointed;
  if (time && clip != nullptr) {
    for (const Track& track : clip->tracks) play(track, *time, states[track.node], pointed);
  }
  const std::vector<dmat4> matrices = node_matrices(rig, states);

  const Appearance look = pointed.empty() ? Appearance{rig.lights, rig.cameras} : rig.appearance_with(pointed);
  Pose pose{.cameras = look.cameras};
  std::map<int, std::vector<dmat4>> joints_by_skin;
  std::map<int, std::vector<SkinnedPart>> parts_by_skin;
  const auto is_named = [&](const std::string& name) {
    return !name.empty() &&
           std::ranges::any_of(hide, [&](const std::string& glob) { return matches_glob(name, glob); });
  };
  std::vector<bool> is_hidden(rig.nodes.size());
  for (const int index : rig.order) {
    const Node& node = rig.nodes[index];
    if (node.camera >= 0) pose.cameras[node.camera].model_from_camera = matrices[index];
    is_hidden[index] =
        is_named(node.name) || states[index].visible == 0 || (node.parent >= 0 && is_hidden[node.parent]);
    if (is_hidden[index]) continue;
    if (node.light >= 0) pose.lights.push_back(placed(look.lights[node.light], matrices[index], node.name));
    if (node.shape < 0) continue;
    std::vector<dmat4>& joints = joints_by_skin[node.skin];
    if (node.skin >= 0 && joints.empty()) {
      for (const Joint& joint : rig.skins[node.skin])
        joints.push_back(matrices[joint.node] * joint.joint_from_mesh);
    }
    for (const Piece& piece : rig.shapes[node.shape]) {
      const auto varied = piece.material_by_variant.find(variant);
      const NamedMaterial& chosen = varied != piece.material_by_variant.end() ? varied->second : piece.material;
      if (is_named(chosen.name) || std::ranges::any_of(piece.names, is_named)) continue;
      // Joints alone place a skinned mesh.
      const bool skinned = !joints.empty() && !piece.influences.empty();
      if (skinned) parts_by_skin[node.skin].push_back({pose.parts.size(), &piece, &states[index]});
      const MeshPtr mesh = deform(piece, states[index].morph_weights, joints);
      const MaterialPtr animated = look.material ? look.material(chosen.index, *piece.mesh) : nullptr;
      const auto add = [&](const dmat4& matrix) {
        // A scale of zero is how glTF hides a node.
        if (dmat3(matrix) != dmat3(0))
          pose.parts.push_back({mesh, animated ? animated : chosen.material, matrix, chosen.name});
      };
      if (skinned || node.copies.empty()) {
        add(skinned ? dmat4(1) : matrices[index]);
      } else {
        for (const dmat4& copy : node.copies) add(matrices[index] * copy);
      }
    }
  }
  for (const auto& [skin, parts] : parts_by_skin) keep_detail(pose, parts, std::move(joints_by_skin[skin]));
  return pose;
}

template <class Item>
std::size_t size_of(const std::vector<Item>& items) {
  return items.size() * sizeof(Item);
}

std::size_t size_of(const Mesh& mesh) {
  std::size_t size = size_of(mesh.indices);
  for_each_attribute([&](auto attribute) { size += size_of(mesh.*attribute); });
  return size;
}

void find_embedded_images(const Texture& texture, std::set<const Bytes*>& found) {
  const auto* image = std::get_if<ImageTexture>(&texture.kind);
  const auto* file = image == nullptr ? nullptr : std::get_if<ImageFile>(&image->source);
  if (file != nullptr && file->embedded) found.insert(file->embedded.get());
  for (const TexturePtr& input : inputs_of(texture)) find_embedded_images(*input, found);
}

}  // namespace

dmat4 matrix_of(const NodeState& state) {
  const dvec3 axis(state.rotation);
  const double squared_length = glm::dot(state.rotation, state.rotation);
  dmat4 matrix(1);
  for (int column = 0; column < 3; ++column) {
    // q v q* / |q|^2, which forgives a quaternion that was rounded off unit length.
    dvec3 turned(matrix[column]);
    if (squared_length > 0) {
      turned += 2 / squared_length * glm::cross(axis, glm::cross(axis, turned) + state.rotation.w * turned);
    }
    matrix[column] = dvec4(turned * state.scale[column], 0);
  }
  matrix[3] = dvec4(state.translation, 1);
  return matrix;
}

Pose Rig::pose(std::optional<double> time, const std::string& animation, const std::string& variant,
               const std::vector<std::string>& hide) const {
  return within(path, [&] {
    return pose_at(*this, time, find_clip(clips, animation), find_variant(variants, variant), hide);
  });
}

void Rig::check_material_name(const std::string& name) const {
  if (name.empty() || !std::ranges::contains(material_names, name))
    throw input_error("{}: no material {}; it has {}", path, excerpt(name), listed(material_names));
}

std::vector<ModelAnimation> Rig::animations() const {
  std::vector<ModelAnimation> all;
  for (const Clip& clip : clips) {
    double& duration = all.emplace_back(ModelAnimation{clip.name}).duration;
    for (const Track& track : clip.tracks) duration = std::max<double>(duration, track.times->back());
  }
  return all;
}

std::size_t Rig::byte_size() const {
  std::size_t size = size_of(nodes);
  std::set<const Bytes*> images;
  for (const std::vector<Piece>& shape : shapes) {
    for (const Piece& piece : shape) {
      size += size_of(*piece.mesh);
      for (const Mesh& target : piece.morph_targets) size += size_of(target);
      for (const std::vector<Influence>& set : piece.influences) size += size_of(set);
      for (const TexturePtr& texture : textures_of(*piece.material.material))
        find_embedded_images(*texture, images);
      for (const auto& [variant, varied] : piece.material_by_variant) {
        for (const TexturePtr& texture : textures_of(*varied.material)) find_embedded_images(*texture, images);
      }
    }
  }
  for (const Bytes* image : images) size += image->size();
  for (const Clip& clip : clips) {
    for (const Track& track : clip.tracks) size += size_of(*track.values);
  }
  return size;
}

}  // namespace texrender::models
