// Mikkelsen, "Simulation of Wrinkled Surfaces Revisited", 2008. The corners around a vertex form a group if their
// triangles share edges and are mirrored alike. The group's tangent is the mean of theirs, weighted by their
// angles.
#include "geometry/mikktspace.hpp"

#include <cfloat>
#include <glm/geometric.hpp>

#include "geometry/geometry.hpp"
#include "geometry/islands.hpp"

namespace texrender {
namespace {

struct TangentFace {
  vec3 along_u{0};  ///< Zero if its uvs have no area.
  int side = 0;     ///< -1 if the uvs are mirrored. A face with no uv area takes a neighbour's side.
};

TangentFace tangent_face(const Mesh& mesh, const std::uint32_t* corners) {
  const vec3 first = mesh.positions[corners[1]] - mesh.positions[corners[0]];
  const vec3 second = mesh.positions[corners[2]] - mesh.positions[corners[0]];
  const vec2 first_uv = mesh.uvs[corners[1]] - mesh.uvs[corners[0]];
  const vec2 second_uv = mesh.uvs[corners[2]] - mesh.uvs[corners[0]];
  const float area = first_uv.x * second_uv.y - first_uv.y * second_uv.x;
  if (!(std::abs(area) > FLT_MIN)) return {};
  const int side = area > 0 ? 1 : -1;
  return {unit_or((second_uv.y * first - first_uv.y * second) * static_cast<float>(side), vec3(0)), side};
}

/// Numbers the corners, so that corners which are alike in every attribute share a number.
std::vector<std::uint32_t> like_vertices(const Mesh& mesh) {
  std::vector<vec3> uvs(mesh.uvs.size());
  std::ranges::transform(mesh.uvs, uvs.begin(), [](const vec2& uv) { return vec3(uv, 0); });
  return renumbered(mesh.indices, paired(paired(welded(mesh.positions), welded(mesh.normals)), welded(uvs)));
}

DisjointSets groups_of(const std::vector<std::uint32_t>& twins, std::vector<TangentFace>& faces) {
  DisjointSets groups(twins.size());
  std::vector<std::uint32_t> open;
  for (std::uint32_t face = faces.size(); face-- > 0;) {
    if (faces[face].side != 0) open.push_back(face);
  }
  while (!open.empty()) {
    const std::uint32_t face = open.back();
    open.pop_back();
    for (std::uint32_t edge = 3 * face; edge < 3 * face + 3; ++edge) {
      if (twins[edge] == no_index) continue;
      int& side = faces[twins[edge] / 3].side;
      if (side == 0) open.push_back(twins[edge] / 3);
      if (side == 0) side = faces[face].side;
      if (side == faces[face].side) groups.join(edge, next_corner(twins[edge]));
    }
  }
  return groups;
}

}  // namespace

Mesh with_mikktspace(const Mesh& mesh) {
  if (mesh.normals.empty()) return with_mikktspace(with_flat_normals(mesh));
  const std::vector<std::uint32_t> vertices = like_vertices(mesh);
  // Triangles with two corners in one place take no part, and borrow from the others afterwards.
  std::vector<std::uint32_t> joined = vertices;
  std::vector<TangentFace> faces(vertices.size() / 3);
  for (std::uint32_t first = 0; first < vertices.size(); first += 3) {
    const auto at = [&](int k) { return mesh.positions[mesh.indices[first + k]]; };
    const bool is_collapsed = at(0) == at(1) || at(1) == at(2) || at(2) == at(0);
    if (is_collapsed) std::fill_n(&joined[first], 3, no_index);
    if (!is_collapsed) faces[first / 3] = tangent_face(mesh, &mesh.indices[first]);
  }
  DisjointSets groups = groups_of(twin_edges(joined, CrowdedEdges::Paired), faces);
  std::vector<dvec3> sums(vertices.size(), dvec3(0));
  std::vector<std::uint32_t> lenders(mesh.positions.size(), no_index);
  for (std::uint32_t corner = 0; corner < vertices.size(); ++corner) {
    if (joined[corner] == no_index) continue;
    lenders[vertices[corner]] = std::min(lenders[vertices[corner]], corner);
    const dvec3 normal = mesh.normals[mesh.indices[corner]];
    const auto across = [&](const dvec3& v) { return dvec3(unit_or(v - normal * glm::dot(normal, v), vec3(0))); };
    const auto edge_to = [&](std::uint32_t other) {
      return across(mesh.positions[mesh.indices[other]] - mesh.positions[mesh.indices[corner]]);
    };
    const double cosine = glm::dot(edge_to(next_corner(corner)), edge_to(next_corner(next_corner(corner))));
    sums[groups.root_of(corner)] += across(faces[corner / 3].along_u) * std::acos(std::clamp(cosine, -1.0, 1.0));
  }
  std::vector<std::uint32_t> kinds(vertices.size());
  for (std::uint32_t corner = 0; corner < kinds.size(); ++corner)
    kinds[corner] = groups.root_of(
        joined[corner] == no_index && lenders[vertices[corner]] != no_index ? lenders[vertices[corner]] : corner);
  Mesh result = with_vertices_split(mesh, kinds);
  result.is_mikktspace = true;
  result.tangents.resize(result.positions.size());
  for (std::size_t corner = 0; corner < kinds.size(); ++corner) {
    const dvec3 normal = result.normals[result.indices[corner]];
    const dvec3 any = std::abs(normal.x) < 0.9 ? dvec3(1, 0, 0) : dvec3(0, 1, 0);
    result.tangents[result.indices[corner]] = {
        unit_or(sums[kinds[corner]], glm::normalize(any - normal * glm::dot(normal, any))),
        faces[kinds[corner] / 3].side > 0 ? 1 : -1};
  }
  return result;
}

}  // namespace texrender
