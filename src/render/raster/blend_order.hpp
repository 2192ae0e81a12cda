#pragma once

#include <optional>

#include "render/raster/culling.hpp"

// Translucent triangles that are sorted from far to near blend rightly in most pixels. This finds the others.
namespace texrender {

/// Ranges of `indices`, which replace those of the meshes.
struct TriangleList {
  std::vector<IndexRange> ranges;
  std::vector<std::uint32_t> indices;
  std::vector<std::uint32_t> places;  ///< Where each triangle begins among its mesh's own indices.

  void add(const DrawList& list, std::size_t draw, std::size_t place, const PixelBox& box);
};

/// The triangles of the ranges, from far to near wherever they overlap.
TriangleList sort_triangles(const DrawList& list, const ProjectiveCamera& view,
                            const std::vector<IndexRange>& ranges);

/// One sample of each pixel of a tile, with its opaque surfaces drawn.
struct SampleGrid {
  PixelBox tile;
  dmat4 picture_from_render;
  dvec2 origin;          ///< Where the first pixel's sample lies in that picture.
  dvec3 coplanar_depth;  ///< As in shaders/common/uniforms.inc.
  std::vector<float> opaque_depths;
};

/// Where sorted triangles might blend in another order than depth peeling gives them.
struct Doubts {
  std::vector<bool> pixels;
  /// The triangles that touch those pixels. Within one band of rows, which is their `box`, they keep their order.
  TriangleList triangles;
};

/// `layered` is as in IndexRanges. None if so much is in doubt that the whole tile is better peeled.
std::optional<Doubts> find_doubts(const DrawList& list, const SampleGrid& grid, const TriangleList& sorted,
                                  const std::vector<IndexRange>& layered);

}  // namespace texrender
