#pragma once

#include <algorithm>
#include <vector>

#include "scene/vectors.hpp"

namespace texrender {

/// The lowest and the highest of some heights, for each cell of 4x4 texels of a shadow map.
class HeightCells {
public:
  static constexpr int cell_texels = 4;

  explicit HeightCells(ivec2 map_size);

  void add(int x, int y, float height) {
    vec2& span = spans_[y / cell_texels * size_.x + x / cell_texels];
    span = {std::min(span.x, height), std::max(span.y, height)};
  }
  /// Two words for each cell, which take in its eight neighbours: all that a filter within it can reach.
  std::vector<float> words() const;

private:
  ivec2 size_;
  std::vector<vec2> spans_;
};

}  // namespace texrender
