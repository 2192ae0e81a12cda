#pragma once

#include <glm/common.hpp>
#include <span>

#include "render/raster/draw_list.hpp"

// Where the driver will draw a triangle, worked out on the CPU with room for the driver's rounding.
namespace texrender {

struct ScreenTriangle {
  std::array<dvec3, 3> corners{};  ///< x, y and w before the division, after which samples lie at whole numbers.
  PixelBox box;                    ///< Empty if it surely shows in no sample; then what follows is not set.
  std::array<dvec3, 3> edges{};    ///< Each is positive at (x, y, 1) inside it, counted from the box's corner.
  dvec3 depth_plane{0};            ///< Gives the depth at (x, y, 1), counted from the same corner.
  double nearest = 0;              ///< No depth in it is greater.
  double rounding = 0;             ///< How far floats may move it, in pixels.
  bool is_clockwise = false;
  bool is_sliver = false;  ///< So thin that neither its facing nor its slope is certain.

  /// Whether the two triangles lie on the two sides of an edge that they share, so that no sample is in both.
  bool lies_beside(const ScreenTriangle& other) const;

  /// Calls `work(y, first, end)` for each row's run of samples that it may cover.
  template <class Work>
  void for_each_span(const PixelBox& bounds, const Work& work) const {
    const PixelBox rows = box.within(bounds);
    for (int y = rows.low.y; y < rows.high.y && !rows.empty(); ++y) {
      const ivec2 span = glm::clamp(span_of_row(y), rows.low.x, rows.high.x);
      if (span.x < span.y) work(y, span.x, span.y);
    }
  }
  ivec2 span_of_row(int y) const;
};

class TriangleProjector {
public:
  /// `origin` is where the first of `size` samples lies in the picture.
  TriangleProjector(const Draw& draw, const RenderSpace& space, const dmat4& picture_from_render, dvec2 origin,
                    ivec2 size);

  /// The triangle that begins at this place among the mesh's indices.
  ScreenTriangle operator()(std::size_t place) const;

  /// The indices of a range of triangles, less those that surely fall between the samples. Each point of the grid
  /// has a sample at each of `offsets`.
  std::vector<std::uint32_t> indices_on_samples(std::size_t first, std::size_t count,
                                                std::span<const vec2> offsets) const;

private:
  dvec4 on_grid(std::uint32_t vertex) const;
  bool misses_samples(std::size_t place, std::span<const vec2> offsets) const;
  /// As shaders/programs/surface.vert has it, in pixels.
  dvec2 sprite_offset(std::uint32_t vertex, const dvec4& center) const;

  const Instance& instance_;
  const Mesh& mesh_;
  dvec3 mesh_origin_;
  dmat4 grid_from_mesh_;
  dvec2 size_;
  double rounding_ = 0;                  ///< How far floats may move a corner, in pixels at a w of 1.
  std::optional<bool> culls_clockwise_;  ///< None if back faces are drawn too.
};

}  // namespace texrender
