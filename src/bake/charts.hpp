#pragma once

#include <optional>

#include "scene/mesh.hpp"

// Cutting a surface into pieces that lie flat, and fitting those into a map.
namespace texrender {

/// A piece of a surface, laid flat with its own area and with no overlap.
struct Chart {
  std::vector<std::uint32_t> triangles;
  std::vector<std::uint32_t> corners;  ///< Three for each of those, into `points`.
  std::vector<dvec2> points;
};

/// `indices` must be welded by position. Every triangle is in one chart.
std::vector<Chart> find_charts(const std::vector<vec3>& positions, const std::vector<std::uint32_t>& indices);

/// The chart with corners and points for its triangles. A few that would overlap go to `left_over`. If there are
/// many, there is no chart.
std::optional<Chart> flatten(Chart chart, const std::vector<vec3>& positions,
                             const std::vector<std::uint32_t>& indices, std::vector<std::uint32_t>& left_over);

/// Takes the marked triangles out of a flat chart.
Chart split_off(Chart& chart, const std::vector<bool>& marks);

/// Turns, scales and moves the charts into the unit square, all by one scale, with gaps of about four texels in
/// 1024. False if there are too many for such gaps.
bool pack(std::vector<Chart>& charts, ivec2 map_size);

}  // namespace texrender
