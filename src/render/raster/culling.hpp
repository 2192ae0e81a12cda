#pragma once

#include "render/raster/draw_list.hpp"
#include "render/raster/tiles.hpp"

namespace texrender {

/// llvmpipe holds about half a kilobyte for each triangle that it has not drawn yet.
constexpr std::size_t most_queued_indices = std::size_t{3} * 400'000;

/// Consecutive indices of one draw, and the pixels that they can touch.
struct IndexRange {
  std::size_t draw;
  std::size_t first;
  std::size_t count;
  PixelBox box;
};

/// In the order of their draws.
struct IndexRanges {
  std::vector<IndexRange> opaque;
  std::vector<IndexRange> in_contact;  ///< Opaque too.
  std::vector<IndexRange> translucent;
  std::vector<IndexRange> layered;  ///< The translucent ones, and the opaque ones that may lie on them.
  PixelBox box;

  /// The ranges that touch the tile, with neighbours joined.
  IndexRanges within(const PixelBox& tile) const;
};

/// What one view draws of a list. Large meshes are cut into ranges, so that a tile draws only its own part of them.
struct CulledView {
  CulledView(const DrawList& list, const ProjectiveCamera& view);

  dmat4 picture_from_render{1};  ///< To pixels from the centre, and a depth from 1 at the near plane to 0.
  dvec2 coplanar_depth{0};       ///< The difference in depth that rounding may make: absolute, and relative.
  IndexRanges ranges;
  bool has_layers = false;     ///< Translucent triangles may overlap.
  bool needs_peeling = false;  ///< Sorting them may not be enough.
};

}  // namespace texrender
