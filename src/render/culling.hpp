#pragma once

#include "render/draw_list.hpp"
#include "render/tiles.hpp"

namespace texrender {

/// llvmpipe holds about half a kilobyte for each triangle that it has not drawn yet.
constexpr std::size_t most_queued_indices = std::size_t{3} * 400'000;

/// Consecutive indices of one draw, and the pixels that they can touch.
struct Run {
  std::size_t draw;
  std::size_t first;
  std::size_t count;
  PixelBox box;
};

/// In the order of their draws.
struct Runs {
  std::vector<Run> opaque;
  std::vector<Run> in_contact;  ///< Opaque too.
  std::vector<Run> translucent;
  std::vector<Run> layered;  ///< The translucent ones, and the opaque ones that may lie on them.
  PixelBox box;

  /// Those that touch the tile, with neighbours joined.
  Runs within(const PixelBox& tile) const;
};

/// What one view draws of a list. Large meshes are cut into runs, so that a tile draws only its own part of them.
struct CulledView {
  CulledView(const DrawList& list, const View& view);

  dmat4 picture_from_render{1};  ///< To pixels from the centre, and a depth from 1 at the near plane to 0.
  dvec2 coplanar_depth{0};       ///< The difference in depth that rounding may make: absolute, and relative.
  Runs runs;
  bool needs_peeling = false;  ///< A pixel may hold more than one translucent surface.
};

/// Runs of `indices`, which replace those of the meshes.
struct SortedTriangles {
  std::vector<Run> runs;
  std::vector<std::uint32_t> indices;
};

/// The triangles of the runs, from far to near.
SortedTriangles sort_triangles(const DrawList& list, const View& view, const std::vector<Run>& runs);

}  // namespace texrender
