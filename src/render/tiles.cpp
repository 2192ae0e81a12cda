#include "render/tiles.hpp"

#include <algorithm>
#include <glm/common.hpp>

namespace texrender {

PixelBox PixelBox::within(const PixelBox& other) const {
  return {glm::max(low, other.low), glm::min(high, other.high)};
}

PixelBox PixelBox::joined(const PixelBox& other) const {
  if (empty() || other.empty()) return empty() ? other : *this;
  return {glm::min(low, other.low), glm::max(high, other.high)};
}

Tiling::Tiling(ivec2 picture, bool on_a_cpu) {
  // On a CPU, tiles that stay in its caches; on a GPU, few round trips.
  const int budget = on_a_cpu ? 1 << 18 : 1 << 22;
  const auto even_share = [](int length, int longest) {
    const int count = (length + longest - 1) / longest;
    return ((length + count - 1) / count + 1) / 2 * 2;
  };
  size.x = even_share(picture.x, 2048);
  size.y = even_share(picture.y, std::min(budget / size.x, 2048));
  for (int y = 0; y < picture.y; y += size.y) {
    for (int x = 0; x < picture.x; x += size.x) tiles.push_back({{x, y}, glm::min(ivec2(x, y) + size, picture)});
  }
}

}  // namespace texrender
