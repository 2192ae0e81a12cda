#pragma once

#include "render/raster/surface_drawer.hpp"

// Deciding which surfaces one sample of each pixel shows, and in which order. Surfaces whose depths differ by no
// more than rounding are drawn in the order of their list.
namespace texrender {

/// The translucent surfaces that are put in exact order at each sample; those behind them are sorted by triangle.
constexpr int most_layers = 32;

/// Makes the target current, with one colour and nothing in its depth.
void clear(const GpuTarget& target, const vec4& color);

void draw_opaque(SurfaceDrawer& drawer, int sample);

/// Over what the target holds, from far to near.
void draw_translucent(SurfaceDrawer& drawer, const GpuTarget& target, int sample);

/// The translucent surfaces in front of the target's depth, in layers from near to far (Everitt, "Interactive
/// Order-Independent Transparency", 2001). Only depths are peeled, so each fragment is still shaded once.
class TranslucentLayers {
public:
  /// With `only`, just those of the tile's triangles are peeled.
  TranslucentLayers(SurfaceDrawer& drawer, const GpuTarget& target, int sample, const TriangleList* only = nullptr);

  int count() const { return count_; }
  /// Over what the target holds.
  void draw(int layer);

private:
  SurfaceDrawer& drawer_;
  const std::vector<IndexRange>& layered_;
  std::optional<GpuIndices> indices_;
  DrawMode mode_;
  int count_ = 0;
};

}  // namespace texrender
