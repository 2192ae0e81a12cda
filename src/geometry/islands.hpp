#pragma once

#include <algorithm>
#include <numeric>

#include "scene/mesh.hpp"

namespace texrender {

/// Union-find over the numbers from 0.
class DisjointSets {
public:
  explicit DisjointSets(std::size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

  /// The lowest member of its set.
  std::uint32_t root_of(std::uint32_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  void join(std::uint32_t first, std::uint32_t second) {
    const auto [low, high] = std::minmax({root_of(first), root_of(second)});
    parents_[high] = low;
  }

private:
  std::vector<std::uint32_t> parents_;
};

constexpr std::uint32_t no_index = UINT32_MAX;

/// The corner that follows this one in its triangle.
constexpr std::uint32_t next_corner(std::uint32_t corner) {
  return corner % 3 == 2 ? corner - 2 : corner + 1;
}

/// For each point, a number from 0 that it shares with those that are equal to it.
std::vector<std::uint32_t> welded(const std::vector<vec3>& points);
/// The same for pairs of such numbers.
std::vector<std::uint32_t> paired(const std::vector<std::uint32_t>& firsts,
                                  const std::vector<std::uint32_t>& seconds);
/// The `numbers` of the vertices that `indices` name.
std::vector<std::uint32_t> renumbered(std::vector<std::uint32_t> indices,
                                      const std::vector<std::uint32_t>& numbers);

/// Where more than two triangles share an edge, they get no twins, or are paired in the order of the file.
enum class CrowdedEdges { Cut, Paired };

/// An edge is named by the corner that it starts from. Gives each edge's twin, which runs the other way between the
/// same vertices; `no_index` if it has none.
std::vector<std::uint32_t> twin_edges(const std::vector<std::uint32_t>& indices,
                                      CrowdedEdges crowded = CrowdedEdges::Cut);

/// For each triangle, its island's number, from 0. Triangles with a uv in common are on one island.
std::vector<std::uint32_t> uv_islands(const std::vector<vec2>& uvs, const std::vector<std::uint32_t>& indices);

}  // namespace texrender
