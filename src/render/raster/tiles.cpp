#include "render/raster/tiles.hpp"

#include <algorithm>
#include <glm/common.hpp>

namespace texrender {

Tiling::Tiling(const PixelBox& window, bool on_a_cpu, int samples) {
  const ivec2 picture = window.size();
  // On a CPU, tiles that stay in its caches; on a GPU, few round trips, but so few samples that the
  // system does not take the work for a hang.
  const int budget = on_a_cpu ? 1 << 18 : (1 << 22) / samples;
  const auto even_share = [](int length, int longest) {
    const int count = (length + longest - 1) / longest;
    return ((length + count - 1) / count + 1) / 2 * 2;
  };
  size.x = even_share(picture.x, 2048);
  size.y = even_share(picture.y, std::min(budget / size.x, 2048));
  for (int y = window.low.y; y < window.high.y; y += size.y) {
    for (int x = window.low.x; x < window.high.x; x += size.x)
      tiles.push_back({{x, y}, glm::min(ivec2(x, y) + size, window.high)});
  }
}

}  // namespace texrender
