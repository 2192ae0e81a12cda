#pragma once

#include <vector>

#include "reference/scene.hpp"

namespace texrender::reference {

/// One value for each pixel, from the top left.
template <class Value>
class Grid {
public:
  explicit Grid(ivec2 size) : size_(size), values_(size.x * size.y) {}

  ivec2 size() const { return size_; }
  Value& operator[](ivec2 pixel) { return values_[pixel.y * size_.x + pixel.x]; }
  const Value& operator[](ivec2 pixel) const { return values_[pixel.y * size_.x + pixel.x]; }

private:
  ivec2 size_;
  std::vector<Value> values_;
};

/// Linear RGB.
using Picture = Grid<dvec3>;

inline std::vector<ivec2> pixels_of(ivec2 size) {
  std::vector<ivec2> pixels;
  for (int y = 0; y < size.y; ++y) {
    for (int x = 0; x < size.x; ++x) pixels.emplace_back(x, y);
  }
  return pixels;
}

inline dvec2 center_of(ivec2 pixel) {
  return dvec2(pixel) + 0.5;
}

}  // namespace texrender::reference
