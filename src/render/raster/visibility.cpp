#include "render/raster/visibility.hpp"

#include <epoxy/gl.h>

#include <algorithm>

namespace texrender {
namespace {

void begin_blending(const GpuTarget& target) {
  target.draw_into();
  glDepthMask(GL_FALSE);
  glEnable(GL_BLEND);
}

DrawMode all_layers(SurfaceDrawer& drawer, DrawMode mode) {
  mode.layers = DrawMode::Layers::All;
  mode.layer = &drawer.gpu.layer(1, drawer.tiling.size);  // Not read, but a sampler must have a texture.
  return mode;
}

/// Peeling discards a fragment's neighbours that lie in another layer, and Mesa 22 ends their anisotropic filtering
/// at once. That moves a few pixels by a few levels, too few to be worth breaking users' exact goldens for.
bool depends_on_layers(const Draw& draw) {
  const Shader& shader = *draw.shader;
  return shader.coverage != Coverage::Opaque && shader.has_loops && !shader.has_pattern_loops &&
         shader.differentiates_textures();
}

void draw_sorted(SurfaceDrawer& drawer, DrawMode mode) {
  const GpuIndices indices(drawer.sorted_triangles().indices);
  mode.indices = &indices;
  drawer.draw(drawer.sorted_triangles().ranges, mode);
}

}  // namespace

void clear(const GpuTarget& target, const vec4& color) {
  color == vec4(0) ? target.draw_packed() : target.draw_into();  // Opaque surfaces mostly follow.
  glDepthMask(GL_TRUE);
  glClearColor(color.r, color.g, color.b, color.a);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glClearColor(0, 0, 0, 0);
}

void draw_opaque(SurfaceDrawer& drawer, int sample) {
  const IndexRanges& ranges = drawer.ranges;
  glEnable(GL_DEPTH_TEST);
  glDisable(GL_BLEND);
  if (!ranges.in_contact.empty()) {
    // Lay down the nearest depth first. All coplanar surfaces then pass the test, so the last one drawn wins.
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    drawer.draw(ranges.in_contact, {.sample = sample, .depth_only = true});
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_FALSE);
    drawer.draw(ranges.in_contact, {.sample = sample, .wins_ties = true});
    glDepthMask(GL_TRUE);
  }
  drawer.draw(ranges.opaque, {.sample = sample});
}

void draw_translucent(SurfaceDrawer& drawer, const GpuTarget& target, int sample) {
  if (drawer.ranges.translucent.empty()) return;
  begin_blending(target);
  DrawMode mode{DrawMode::Part::Translucent, sample, false, true};
  if (!drawer.culled.needs_peeling)
    return drawer.culled.has_layers ? draw_sorted(drawer, mode) : drawer.draw(drawer.ranges.translucent, mode);

  const SampleGrid grid = drawer.sample_grid(sample, target);
  std::optional<Doubts> doubts;
  if (std::ranges::none_of(drawer.list.draws, depends_on_layers))
    doubts = find_doubts(drawer.list, grid, drawer.sorted_triangles(), drawer.ranges.layered);
  if (doubts) {
    // A pixel is kept from being drawn by a depth that nothing can pass.
    const auto keep_to = [&](bool doubtful) {
      std::vector<float> depths = grid.opaque_depths;
      for (std::size_t i = 0; i < depths.size(); ++i) depths[i] = doubts->pixels[i] == doubtful ? depths[i] : 1;
      target.write_depths(grid.tile.size(), depths);
    };
    if (!doubts->triangles.ranges.empty()) keep_to(false);
    draw_sorted(drawer, all_layers(drawer, mode));
    if (doubts->triangles.ranges.empty()) return;
    keep_to(true);
  }
  TranslucentLayers layers(drawer, target, sample, doubts ? &doubts->triangles : nullptr);
  for (int layer = layers.count(); layer-- > 0;) layers.draw(layer);
}

TranslucentLayers::TranslucentLayers(SurfaceDrawer& drawer, const GpuTarget& target, int sample,
                                     const TriangleList* only)
    : drawer_(drawer),
      layered_(only != nullptr ? only->ranges : drawer.ranges.layered),
      mode_{DrawMode::Part::Translucent, sample, false, true} {
  if (only != nullptr) mode_.indices = &indices_.emplace(only->indices);
  std::vector<IndexRange> translucent = layered_;
  std::erase_if(translucent, [&](const IndexRange& range) {
    return drawer.list.draws[range.draw].shader->coverage == Coverage::Opaque;
  });
  if (translucent.empty()) return;
  begin_blending(target);
  DrawMode finding = all_layers(drawer, mode_);
  finding.depth_only = finding.finds_layer = true;
  glBlendEquation(GL_MAX);
  for (; count_ <= most_layers; ++count_) {
    const GpuLayer& next = drawer.gpu.layer(count_, drawer.tiling.size);
    target.draw_into(&next);
    constexpr std::array<float, 4> nothing{-1, -1, 0, 0};
    glClearBufferfv(GL_COLOR, 0, nothing.data());
    if (!any_sample_passes([&] { drawer.draw(translucent, finding); })) break;
    finding.layers = DrawMode::Layers::BehindLayer;
    finding.layer = &next;
  }
  glBlendEquation(GL_FUNC_ADD);
  target.draw_into();
}

void TranslucentLayers::draw(int layer) {
  DrawMode mode = mode_;
  mode.layers = layer < most_layers ? DrawMode::Layers::InLayer : DrawMode::Layers::BehindLayer;
  mode.layer = &drawer_.gpu.layer(std::min(layer, most_layers - 1), drawer_.tiling.size);
  layer < most_layers ? drawer_.draw(layered_, mode) : draw_sorted(drawer_, mode);
}

}  // namespace texrender
