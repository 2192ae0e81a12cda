#include "geometry/islands.hpp"

#include "geometry/point_table.hpp"

namespace texrender {

std::vector<std::uint32_t> welded(const std::vector<vec3>& points) {
  PointTable table(points.size());
  std::vector<std::uint32_t> numbers(points.size());
  std::ranges::transform(points, numbers.begin(), [&](const vec3& point) { return table.number_of(point); });
  return numbers;
}

std::vector<std::uint32_t> paired(const std::vector<std::uint32_t>& firsts,
                                  const std::vector<std::uint32_t>& seconds) {
  // A float holds 24 bits exactly.
  std::vector<vec3> points(firsts.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = vec3(firsts[i] & 0xffffff, seconds[i] & 0xffffff, firsts[i] >> 24 << 8 | seconds[i] >> 24);
  return welded(points);
}

std::vector<std::uint32_t> renumbered(std::vector<std::uint32_t> indices,
                                      const std::vector<std::uint32_t>& numbers) {
  for (std::uint32_t& index : indices) index = numbers[index];
  return indices;
}

std::vector<std::uint32_t> twin_edges(const std::vector<std::uint32_t>& indices, CrowdedEdges crowded) {
  std::vector<std::pair<std::uint64_t, std::uint32_t>> edges(indices.size());
  for (std::uint32_t edge = 0; edge < edges.size(); ++edge) {
    const auto [low, high] = std::minmax(indices[edge], indices[next_corner(edge)]);
    edges[edge] = {std::uint64_t{low} << 32 | high, edge};
  }
  std::ranges::sort(edges);
  std::vector<std::uint32_t> twins(indices.size(), no_index);
  for (std::size_t first = 0, end = 0; first < edges.size(); first = end) {
    while (end < edges.size() && edges[end].first == edges[first].first) ++end;
    if (end - first > 2 && crowded == CrowdedEdges::Cut) continue;
    const auto runs_as_first = [&](std::size_t i) {
      return indices[edges[i].second] == indices[edges[first].second];
    };
    for (std::size_t forth = first, back = first;; ++forth, ++back) {
      while (forth < end && !runs_as_first(forth)) ++forth;
      while (back < end && runs_as_first(back)) ++back;
      if (forth == end || back == end) break;
      twins[edges[forth].second] = edges[back].second;
      twins[edges[back].second] = edges[forth].second;
    }
  }
  return twins;
}

std::vector<std::uint32_t> uv_islands(const std::vector<vec2>& uvs, const std::vector<std::uint32_t>& indices) {
  std::vector<vec3> points(uvs.size());
  std::ranges::transform(uvs, points.begin(), [](const vec2& uv) { return vec3(uv, 0); });
  const std::vector<std::uint32_t> firsts = welded(points);
  DisjointSets sets(uvs.size());
  for (std::size_t i = 0; i < indices.size(); ++i) sets.join(firsts[indices[i]], firsts[indices[i - i % 3]]);
  std::vector<std::uint32_t> numbers(uvs.size());
  std::vector<std::uint32_t> islands(indices.size() / 3);
  std::uint32_t count = 0;
  for (std::size_t i = 0; i < islands.size(); ++i) {
    std::uint32_t& number = numbers[sets.root_of(firsts[indices[3 * i]])];
    if (number == 0) number = ++count;
    islands[i] = number - 1;
  }
  return islands;
}

}  // namespace texrender
