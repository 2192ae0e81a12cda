#pragma once

#include <array>
#include <vector>

#include "shading/shader.hpp"

namespace texrender {

/// The positions of 4x multisampling, from the pixel's centre.
constexpr std::array<vec2, 4> standard_samples{
    {{-0.125F, -0.375F}, {0.375F, -0.125F}, {-0.375F, 0.125F}, {0.125F, 0.375F}}};

/// Where a pixel's samples lie, from its centre. No two share a row or a column.
std::vector<vec2> sample_offsets(int count);

/// At four samples, a shader with no hard edges runs once in a pixel, as multisampling does it.
inline bool is_shaded_per_sample(int count, const Shader& shader) {
  return count > 1 && (count != 4 || shader.has_hard_edges);
}

}  // namespace texrender
