// Key frames, morph targets and skins, as sections 3.7 and C of the glTF 2.0 specification define them.
#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "geometry/geometry.hpp"
#include "model/rig.hpp"

namespace texrender::models {
namespace {

/// What to multiply two quaternions by, to go the short way from one to the other at an even speed.
dvec2 slerp_weights(const float* from, const float* to, double fraction) {
  double cosine = 0;
  for (int i = 0; i < 4; ++i) cosine += static_cast<double>(from[i]) * to[i];
  const double angle = std::acos(std::min(std::abs(cosine), 1.0));
  const dvec2 weights = angle < 1e-6
                            ? dvec2(1 - fraction, fraction)
                            : dvec2(std::sin((1 - fraction) * angle), std::sin(fraction * angle)) / std::sin(angle);
  return {weights.x, cosine < 0 ? -weights.y : weights.y};
}

void sample(const Track& track, double time, std::span<double> result) {
  const std::vector<float>& times = *track.times;
  // Keys are floats, so a time typed as 0.1 must be rounded as the key at 0.1 was.
  const auto now = static_cast<float>(std::clamp<double>(time, times.front(), times.back()));
  const std::size_t key = std::upper_bound(times.begin(), times.end(), now) - times.begin() - 1;
  const bool spline = track.interpolation == Interpolation::CubicSpline;
  const std::size_t width = result.size();
  const std::size_t stride = spline ? 3 * width : width;
  const float* from = track.values->data() + key * stride + (spline ? width : 0);
  if (track.interpolation == Interpolation::Step || key + 1 == times.size()) {
    std::copy_n(from, width, result.begin());
    return;
  }
  const float* to = from + stride;
  const double duration = static_cast<double>(times[key + 1]) - times[key];
  const double t = std::clamp((time - times[key]) / duration, 0.0, 1.0);
  const double eased = t * t * (3 - 2 * t);
  const dvec2 weights = spline                                 ? dvec2(1 - eased, eased)
                        : track.property == Property::Rotation ? slerp_weights(from, to, t)
                                                               : dvec2(1 - t, t);
  for (std::size_t i = 0; i < width; ++i) {
    result[i] = weights.x * from[i] + weights.y * to[i];
    if (spline) result[i] += duration * t * (1 - t) * ((1 - t) * from[width + i] - t * (to - width)[i]);
  }
}

void morph(Mesh& mesh, const std::vector<Mesh>& targets, const std::vector<double>& weights) {
  for (std::size_t target = 0; target < std::min(targets.size(), weights.size()); ++target) {
    if (weights[target] == 0) continue;
    for_each_attribute([&](auto attribute) {
      const auto& changes = targets[target].*attribute;
      auto& values = mesh.*attribute;
      for (std::size_t i = 0; i < changes.size(); ++i)
        values[i] += changes[i] * static_cast<float>(weights[target]);
    });
  }
  for (vec3& normal : mesh.normals) normal = unit_or(normal, {0, 0, 1});
}

/// Returns whether the vertex was mirrored.
bool skin_vertex(Mesh& mesh, std::size_t vertex, const Piece& piece, const std::vector<dmat4>& joints) {
  dmat4 blend(0);
  double total = 0;
  for (const std::vector<Influence>& set : piece.influences) {
    for (int i = 0; i < 4; ++i) {
      const double weight = set[vertex].weights[i];
      if (weight <= 0) continue;
      blend += joints[set[vertex].joints[i]] * weight;
      total += weight;
    }
  }
  blend = total > 0 ? blend / total : joints.front();
  mesh.positions[vertex] = blend * dvec4(mesh.positions[vertex], 1);

  const dmat3 linear(blend);
  const dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                        glm::cross(linear[0], linear[1]));
  const double handedness = glm::dot(linear[0], cofactors[0]) < 0 ? -1 : 1;
  if (!mesh.normals.empty()) {
    vec3& normal = mesh.normals[vertex];
    normal = unit_or(cofactors * dvec3(normal) * handedness, normal);
  }
  if (!mesh.tangents.empty()) {
    vec4& tangent = mesh.tangents[vertex];
    tangent = vec4(unit_or(linear * dvec3(tangent), tangent), tangent.w * handedness);
  }
  return handedness < 0;
}

void skin(Mesh& mesh, const Piece& piece, const std::vector<dmat4>& joints) {
  Bytes mirrored(mesh.positions.size());
  parallel_ranges(static_cast<int>(mirrored.size()), 16'384, [&](int begin, int end) {
    for (int vertex = begin; vertex < end; ++vertex) mirrored[vertex] = skin_vertex(mesh, vertex, piece, joints);
  });
  if (mesh.primitive != Primitive::Triangles) return;
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
    if (mirrored[mesh.indices[i]] != 0) std::swap(mesh.indices[i + 1], mesh.indices[i + 2]);
  }
}

}  // namespace

void play(const Track& track, double time, NodeState& state, PointedValues& pointed) {
  switch (track.property) {
    case Property::Translation: return sample(track, time, {&state.translation[0], 3});
    case Property::Rotation: return sample(track, time, {&state.rotation[0], 4});
    case Property::Scale: return sample(track, time, {&state.scale[0], 3});
    case Property::MorphWeights: return sample(track, time, state.morph_weights);
    case Property::MorphWeight: return sample(track, time, {&state.morph_weights[track.morph_target], 1});
    case Property::Visible: return sample(track, time, {&state.visible, 1});
    case Property::Pointer: return sample(track, time, pointed[track.pointer] = std::vector<double>(track.width));
  }
}

MeshPtr deform(const Piece& piece, const std::vector<double>& morph_weights, const std::vector<dmat4>& joints) {
  const bool morphs = !piece.morph_targets.empty() &&
                      std::any_of(morph_weights.begin(), morph_weights.end(), [](double w) { return w != 0; });
  const bool skinned = !joints.empty() && !piece.influences.empty();
  if (!morphs && !skinned) return piece.mesh;
  auto mesh = std::make_shared<Mesh>(*piece.mesh);
  if (morphs) morph(*mesh, piece.morph_targets, morph_weights);
  if (skinned) skin(*mesh, piece, joints);
  if (!std::all_of(mesh->positions.begin(), mesh->positions.end(), is_finite<3, float>)) {
    throw input_error("a skin or a morph target moves a position to infinity");
  }
  return mesh;
}

}  // namespace texrender::models
