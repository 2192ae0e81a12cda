#pragma once

#include <span>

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

/// Fills in the chart's corners and points from its triangles, which all face along `axis`. False if they overlap.
bool flatten(Chart& chart, const std::vector<vec3>& positions, const std::vector<std::uint32_t>& indices,
             const dvec3& axis);

/// Turns, scales and moves the charts into the unit square, all by one scale, with gaps of about four texels in
/// 1024. False if there are too many for such gaps.
bool pack(std::vector<Chart>& charts, ivec2 map_size);

}  // namespace texrender
