#include "geometry/islands.hpp"

#include "geometry/point_table.hpp"

namespace texrender {

std::vector<std::uint32_t> uv_islands(const std::vector<vec2>& uvs, const std::vector<std::uint32_t>& indices) {
  PointTable table(uvs.size());
  std::vector<std::uint32_t> firsts(uvs.size());
  for (std::size_t i = 0; i < uvs.size(); ++i) firsts[i] = table.number_of(vec3(uvs[i], 0));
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
