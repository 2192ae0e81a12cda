#include <algorithm>
#include <glm/geometric.hpp>

#include "render/culling.hpp"

namespace texrender {

SortedTriangles sort_triangles(const DrawList& list, const View& view, const std::vector<Run>& runs) {
  struct Entry {
    double depth;
    std::size_t draw;
    const std::uint32_t* corners;
  };
  std::vector<Entry> triangles;
  for (const Run& run : runs) {
    const Instance& instance = *list.draws[run.draw].instance;
    const Mesh& mesh = *instance.geometry->mesh;
    const dvec4 half_depth = half_space(-view.axes[2], view.position) * instance.world_from_mesh() / 2.0;
    for (std::size_t first = run.first; first + 2 < run.first + run.count; first += 3) {
      // Midway between the nearest and the farthest corner, which is the same for both halves of a rectangle.
      const auto corner = [&](int k) {
        return glm::dot(half_depth, dvec4(mesh.positions[mesh.indices[first + k]], 1));
      };
      const auto [least, most] = std::minmax({corner(0), corner(1), corner(2)});
      triangles.push_back({least + most, run.draw, &mesh.indices[first]});
    }
  }
  std::stable_sort(triangles.begin(), triangles.end(),
                   [](const Entry& a, const Entry& b) { return a.depth > b.depth; });

  // Each run costs a draw call, so objects that are tangled up take turns only between slices of depth.
  constexpr std::size_t slices = 1024;
  const std::size_t per_slice = triangles.size() / slices + 1;
  std::vector<std::size_t> first_seen(list.draws.size());
  for (std::size_t begin = 0; begin < triangles.size(); begin += per_slice) {
    const std::size_t end = std::min(begin + per_slice, triangles.size());
    for (std::size_t i = end; i-- > begin;) first_seen[triangles[i].draw] = i;
    std::stable_sort(&triangles[begin], triangles.data() + end,
                     [&](const Entry& a, const Entry& b) { return first_seen[a.draw] < first_seen[b.draw]; });
  }
  SortedTriangles sorted;
  for (const Entry& triangle : triangles) {
    if (sorted.runs.empty() || sorted.runs.back().draw != triangle.draw)
      sorted.runs.push_back({triangle.draw, sorted.indices.size(), 0});
    sorted.runs.back().count += 3;
    sorted.indices.insert(sorted.indices.end(), triangle.corners, triangle.corners + 3);
  }
  return sorted;
}

}  // namespace texrender
