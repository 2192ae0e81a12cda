#include "render/raster/samples.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace texrender {

std::vector<vec2> sample_offsets(int count) {
  if (count == std::ssize(standard_samples)) return {standard_samples.begin(), standard_samples.end()};
  // Of the lattices (i, i * stride mod count), the one whose nearest points are farthest apart.
  int best_stride = 1;
  int best_spacing = 0;
  for (int stride = 1; stride < count; ++stride) {
    int spacing = count * count;
    for (int i = 1; i < count; ++i) {
      const int x = std::min(i, count - i);
      const int y = std::min(i * stride % count, count - i * stride % count);
      spacing = std::min(spacing, x * x + y * y);
    }
    if (std::gcd(stride, count) == 1 && spacing > best_spacing)
      std::tie(best_stride, best_spacing) = std::pair(stride, spacing);
  }
  std::vector<vec2> offsets(count);
  for (int i = 0; i < count; ++i) {
    offsets[i] = (vec2(i, (i * best_stride + best_stride / 2) % count) + 0.5F) / static_cast<float>(count) - 0.5F;
  }
  return offsets;
}

}  // namespace texrender
