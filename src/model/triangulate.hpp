#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scene/vectors.hpp"

namespace texrender::models {

/// Triangulating takes time quadratic in the number of corners.
constexpr std::size_t most_polygon_corners = 10'000;

/// The triangles that a face makes. Refuses a polygon with too many corners.
std::uint64_t triangles_in_face(std::uint64_t corners);

/// Replaces `triangles` with places in the outline, in threes and in its winding. It may be concave, and may run to
/// its holes and back along one edge. One that crosses itself gets triangles all the same.
void triangulate(std::span<const dvec3> outline, std::vector<std::uint32_t>& triangles);

}  // namespace texrender::models
