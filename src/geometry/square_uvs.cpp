#include "geometry/square_uvs.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <map>
#include <numeric>

namespace texrender {
namespace {

/// For each vertex, a vertex that represents its connected patch of triangles.
std::vector<std::uint32_t> patches_of(const Mesh& mesh) {
  std::vector<std::uint32_t> parents(mesh.positions.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](std::uint32_t vertex) {
    while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
    const std::uint32_t first = root(mesh.indices[i - i % 3]);
    parents[root(mesh.indices[i])] = first;
  }
  for (std::uint32_t vertex = 0; vertex < parents.size(); ++vertex) parents[vertex] = root(vertex);
  return parents;
}

}  // namespace

Mesh with_square_uvs(Mesh mesh) {
  const std::vector<std::uint32_t> patches = patches_of(mesh);
  std::map<std::uint32_t, dvec3> sums;  // The lengths of a unit of u and of v, weighted by area; and the area.
  for (std::size_t i = 0; i + 2 < mesh.indices.size(); i += 3) {
    const std::uint32_t* corners = &mesh.indices[i];
    const auto edge = [&](int k) { return dvec3(mesh.positions[corners[k]] - mesh.positions[corners[0]]); };
    const dvec2 a = mesh.uvs[corners[1]] - mesh.uvs[corners[0]];
    const dvec2 b = mesh.uvs[corners[2]] - mesh.uvs[corners[0]];
    const double uv_area = std::abs(a.x * b.y - a.y * b.x);
    const dvec2 lengths(glm::length(edge(1) * b.y - edge(2) * a.y), glm::length(edge(2) * a.x - edge(1) * b.x));
    if (uv_area > 0)
      sums[patches[corners[0]]] += dvec3(lengths / uv_area, 1) * glm::length(glm::cross(edge(1), edge(2)));
  }
  dvec3 largest(0);
  for (const auto& [patch, sum] : sums) largest = sum.z > largest.z ? sum : largest;
  mesh.second_uvs = mesh.uvs;
  for (std::size_t vertex = 0; vertex < patches.size(); ++vertex) {
    const dvec3& sum = sums[patches[vertex]];
    for (int axis = 0; axis < 2 && sum.z > 0; ++axis) {
      const double count = sum[axis] / sum.z / (std::min(largest.x, largest.y) / largest.z);
      mesh.second_uvs[vertex][axis] *= static_cast<float>(count > 0.75 ? std::round(count) : count);
    }
  }
  return mesh;
}

}  // namespace texrender
