#include "render/shadows/height_cells.hpp"

#include <algorithm>

#include "render/shadows/depth_map.hpp"

namespace texrender {

HeightCells::HeightCells(ivec2 map_size)
    : size_((map_size + cell_texels - 1) / cell_texels),
      spans_(static_cast<std::size_t>(size_.x) * size_.y, {-DepthMap::nothing, DepthMap::nothing}) {}

std::vector<float> HeightCells::words() const {
  std::vector<float> words;
  words.reserve(2 * spans_.size());
  for (int y = 0; y < size_.y; ++y) {
    for (int x = 0; x < size_.x; ++x) {
      vec2 all = spans_[y * size_.x + x];
      for (int row = std::max(y - 1, 0); row <= std::min(y + 1, size_.y - 1); ++row) {
        for (int column = std::max(x - 1, 0); column <= std::min(x + 1, size_.x - 1); ++column) {
          const vec2& span = spans_[row * size_.x + column];
          all = {std::min(all.x, span.x), std::max(all.y, span.y)};
        }
      }
      words.insert(words.end(), {all.x, all.y});
    }
  }
  return words;
}

}  // namespace texrender
