#include "render/shadows/depth_map.hpp"

#include <epoxy/gl.h>

#include "render/raster/faults.hpp"
#include "render/raster/visibility.hpp"

namespace texrender {

DepthMap draw_depth_map(const RenderContext& context, const DrawList& list, const ShadowMap& map,
                        bool with_slopes) {
  const ivec2 size = map.view.size;
  const int stride = with_slopes ? 3 : 1;
  DepthMap depths{size, std::vector<float>(static_cast<std::size_t>(size.x) * size.y * stride)};
  for (std::size_t i = 0; i < depths.opaque.size(); i += stride) depths.opaque[i] = DepthMap::nothing;

  SurfaceDrawer drawer(context, list, map.view, {{0, 0}, size}, map.map_from_world());
  std::vector<vec4> pixels;
  const auto for_each_hit = [&](const PixelBox& box, const auto& work) {
    read_pixels(drawer.tile, box, pixels);
    if (has_fault(pixels)) throw loops_cut_off();
    const vec4* pixel = pixels.data();
    for (int y = box.low.y; y < box.high.y; ++y) {
      for (int x = box.low.x; x < box.high.x; ++x, ++pixel) {
        if (pixel->a > 0) work(static_cast<std::uint32_t>(y * size.x + x), *pixel / vec4(vec3(pixel->a), 1));
      }
    }
  };
  for (const PixelBox& tile : drawer.tiling.tiles) {
    drawer.begin_tile(tile);
    if (drawer.ranges.box.empty()) continue;
    const GpuTarget& target = context.gpu.target(TargetSlot::Scratch, {drawer.tiling.size});
    clear(target, vec4(0));
    draw_opaque(drawer, 0);
    for_each_hit(drawer.ranges.box, [&](std::uint32_t texel, const vec4& plane) {
      for (int i = 0; i < stride; ++i) depths.opaque[std::size_t{texel} * stride + i] = plane[i];
    });

    PixelBox translucent;
    for (const IndexRange& range : drawer.ranges.translucent) translucent = translucent.joined(range.box);
    TranslucentLayers layers(drawer, target, 0);
    for (int layer = 0; layer < layers.count(); ++layer) {
      glClear(GL_COLOR_BUFFER_BIT);
      layers.draw(layer);
      for_each_hit(translucent, [&](std::uint32_t texel, const vec4& plane) {
        depths.layers.push_back({texel, plane.x, plane.a});
      });
    }
  }
  std::stable_sort(depths.layers.begin(), depths.layers.end(),
                   [](const auto& a, const auto& b) { return a.texel < b.texel; });
  context.stopwatch.lap("draw");
  return depths;
}

}  // namespace texrender
