#include "texels/padding.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

namespace texrender {

// Each texel takes over a neighbour's source if that is nearer (Danielsson, "Euclidean Distance Mapping", 1980).
Padding::Padding(const std::vector<bool>& covered, ivec2 size) : sources_(covered.size()) {
  const auto first = static_cast<std::uint32_t>(std::find(covered.begin(), covered.end(), true) - covered.begin());
  for (std::uint32_t texel = 0; texel < sources_.size(); ++texel) sources_[texel] = covered[texel] ? texel : first;
  const auto squared_gap = [](int a, int b, int side) {
    const int gap = std::min(std::abs(a - b), side - std::abs(a - b));
    return gap * gap;
  };
  const auto offer = [&](int x, int y, int from_x, int from_y) {
    std::uint32_t& source = sources_[y * size.x + x];
    const std::uint32_t offered = sources_[from_y * size.x + from_x];
    const auto distance = [&](std::uint32_t texel) {
      return squared_gap(x, static_cast<int>(texel % size.x), size.x) +
             squared_gap(y, static_cast<int>(texel / size.x), size.y);
    };
    if (offered != source && !covered[y * size.x + x] && distance(offered) < distance(source)) source = offered;
  };
  // Each sweep goes one and a half times round the map, to carry sources over the edges.
  const ivec2 steps = size + size / 2;
  const auto next = [](int at, int way, int side) {
    return at + way == side ? 0 : at + way < 0 ? side - 1 : at + way;
  };
  for (const int down : {1, -1}) {
    for (int row = 0, y = 0; row < steps.y; ++row, y = next(y, down, size.y)) {
      for (int x = 0; x < size.x; ++x) offer(x, y, x, next(y, -down, size.y));
      for (const int across : {1, -1}) {
        for (int column = 0, x = 0; column < steps.x; ++column, x = next(x, across, size.x))
          offer(x, y, next(x, -across, size.x), y);
      }
    }
  }
}

void Padding::apply(Image& map) const {
  const std::size_t bytes = map.pixel_bytes();
  for (std::size_t texel = 0; texel < sources_.size(); ++texel) {
    if (sources_[texel] != texel)
      std::memcpy(&map.bytes[texel * bytes], &map.bytes[sources_[texel] * bytes], bytes);
  }
}

}  // namespace texrender
