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

/// For each triangle, its island's number, from 0. Triangles with a uv in common are on one island.
std::vector<std::uint32_t> uv_islands(const std::vector<vec2>& uvs, const std::vector<std::uint32_t>& indices);

}  // namespace texrender
