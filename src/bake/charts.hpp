#pragma once

#include <optional>

#include "scene/mesh.hpp"

// Cutting a surface into pieces that lie flat, and fitting those into a map.
namespace texrender {

/// A piece of a surface, laid flat with its own area and with no overlap.
struct Chart {
  std::vector<std::uint32_t> triangles;
  std::vector<std::uint32_t> corners;  ///< Three indices into `points` for each triangle.
  std::vector<dvec2> points;
};

/// `indices` must be welded by position. Every triangle is in one chart.
std::vector<Chart> find_charts(const std::vector<vec3>& positions, const std::vector<std::uint32_t>& indices);

/// Fills in the chart's corners and points. A few triangles that would overlap go to `left_over`; if many would, no
/// chart is returned.
std::optional<Chart> flatten(Chart chart, const std::vector<vec3>& positions,
                             const std::vector<std::uint32_t>& indices, std::vector<std::uint32_t>& left_over);

/// Takes the marked triangles out of a flat chart.
Chart split_off(Chart& chart, const std::vector<bool>& marks);

/// Turns, scales and moves the charts into the unit square, all by one scale, with gaps of about four texels in
/// 1024. False if the charts are too many for such gaps.
bool pack(std::vector<Chart>& charts, ivec2 map_size);

}  // namespace texrender
