#include "geometry/displace.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "geometry/bounds.hpp"

namespace texrender {
namespace {

struct BorderVertex {
  double order;  ///< Along a slanted line, so that those which lie together sort together.
  dvec3 position;
  DisplacedPart* part;
  std::uint32_t index;
};

/// Finds the vertices that triangles do not surround. Around an inner vertex, each neighbour comes once before it
/// and once after it in a triangle, so their hashes cancel.
void add_border_vertices(DisplacedPart& part, std::vector<BorderVertex>& border) {
  const Mesh& mesh = *part.mesh;
  std::vector<std::uint64_t> balance(mesh.positions.size());
  const auto hash = [](std::uint64_t index) {
    return (index + 1) * (index + 0x9e3779b97f4a7c15ULL) * (index ^ 0x5bd1e995);
  };
  for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
    const std::size_t first = i - i % 3;
    balance[mesh.indices[i]] += hash(mesh.indices[first + (i + 1) % 3]) - hash(mesh.indices[first + (i + 2) % 3]);
  }
  for (std::uint32_t index = 0; index < balance.size(); ++index) {
    if (balance[index] == 0) continue;
    const dvec3 position(part.object_from_mesh * dvec4(mesh.positions[index], 1));
    border.push_back({glm::dot(position, {0.5477, 0.3742, 0.7483}), position, &part, index});
  }
}

/// The mitre: for two faces at equal heights, the corner in which both of their moved planes meet.
vec3 common_offset(const std::vector<const BorderVertex*>& together) {
  // Each side counts once, however many triangles it has here.
  constexpr std::size_t most_sides = 64;
  struct Side {
    vec3 normal;
    vec3 offsets;
    float count;
  };
  std::vector<Side> sides;
  for (const BorderVertex* vertex : together) {
    const vec3 offset = vertex->part->offsets[vertex->index];
    const std::vector<vec3>& normals = vertex->part->mesh->normals;
    const vec3 turned = normals.empty()
                            ? vec3(0)
                            : vec3(normal_matrix(vertex->part->object_from_mesh) * dvec3(normals[vertex->index]));
    if (turned == vec3(0)) continue;
    const vec3 normal = glm::normalize(turned);
    auto side =
        std::find_if(sides.begin(), sides.end(), [&](const Side& s) { return glm::dot(s.normal, normal) > 0.99F; });
    if (side != sides.end()) {
      *side = {side->normal, side->offsets + offset, side->count + 1};
    } else if (sides.size() < most_sides) {
      sides.push_back({normal, offset, 1});
    }
  }
  vec3 normal(0);
  vec3 offset(0);
  for (const Side& side : sides) {
    normal += side.normal / static_cast<float>(sides.size());
    offset += side.offsets / (side.count * static_cast<float>(sides.size()));
  }
  // A corner sharper than a cube's would grow a spike.
  return offset / std::max(glm::dot(normal, normal), 1 / 3.0F);
}

void join_borders(std::vector<DisplacedPart>& parts) {
  std::vector<BorderVertex> border;
  Bounds bounds;
  for (DisplacedPart& part : parts) {
    part.offsets.resize(part.mesh->positions.size(), vec3(0));
    if (part.is_surface) add_border_vertices(part, border);
    for (const vec3& position : part.mesh->positions) bounds.add(dvec3(part.object_from_mesh * dvec4(position, 1)));
  }
  std::stable_sort(border.begin(), border.end(), [](const auto& a, const auto& b) { return a.order < b.order; });
  const double rounding = 1e-6 * bounds.radius();
  std::vector<bool> is_done(border.size());
  std::vector<const BorderVertex*> together;
  for (std::size_t first = 0; first < border.size(); ++first) {
    if (is_done[first]) continue;
    together.clear();
    for (std::size_t i = first; i < border.size() && border[i].order <= border[first].order + rounding; ++i) {
      if (is_done[i] || glm::distance(border[i].position, border[first].position) > rounding) continue;
      is_done[i] = true;
      together.push_back(&border[i]);
    }
    if (together.size() < 2) continue;
    const vec3 offset = common_offset(together);
    for (const BorderVertex* vertex : together) vertex->part->offsets[vertex->index] = offset;
  }
}

}  // namespace

std::vector<MeshPtr> displace(std::vector<DisplacedPart> parts) {
  join_borders(parts);
  std::vector<MeshPtr> meshes;
  for (const DisplacedPart& part : parts) {
    const dmat3 linear(part.object_from_mesh);
    const bool moves = std::any_of(part.offsets.begin(), part.offsets.end(), [](vec3 v) { return v != vec3(0); });
    if (!moves || !std::isnormal(glm::determinant(linear))) {
      meshes.emplace_back();
      continue;
    }
    const dmat3 mesh_from_object = glm::inverse(linear);
    Mesh mesh = *part.mesh;
    mesh.rest_positions = mesh.positions;
    for (std::size_t i = 0; i < mesh.positions.size(); ++i)
      mesh.positions[i] += mesh_from_object * dvec3(part.offsets[i]);
    meshes.push_back(std::make_shared<const Mesh>(std::move(mesh)));
  }
  return meshes;
}

}  // namespace texrender
