#include "render/raster/thinning.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <glm/common.hpp>

#include "base/parallel.hpp"

namespace texrender {
namespace {

/// In pixels: more than the driver's snapping to 1/256 and its rounding can move a corner.
constexpr float corner_doubt = 0.008F;
constexpr float widest_looked_at = 4;

/// Without std::floor, which is a call on baseline x86-64.
int rounded_up(float value) {
  const int whole = static_cast<int>(value);
  return whole + (static_cast<float>(whole) < value ? 1 : 0);
}

/// Pixel centres are at whole numbers.
bool may_cover_a_sample(const std::array<vec2, 3>& corners, std::span<const vec2> samples) {
  const auto [a, b, c] = corners;
  const vec2 low(std::min({a.x, b.x, c.x}) - corner_doubt, std::min({a.y, b.y, c.y}) - corner_doubt);
  const vec2 high(std::max({a.x, b.x, c.x}) + corner_doubt, std::max({a.y, b.y, c.y}) + corner_doubt);
  if (high.x - low.x > widest_looked_at || high.y - low.y > widest_looked_at) return true;
  for (const vec2 sample : samples) {
    for (int y = rounded_up(low.y - sample.y); static_cast<float>(y) + sample.y <= high.y; ++y) {
      for (int x = rounded_up(low.x - sample.x); static_cast<float>(x) + sample.x <= high.x; ++x) {
        // Inside, a point is on the same side of all three edges.
        bool is_left = false;
        bool is_right = false;
        for (int i = 0; i < 3; ++i) {
          const vec2 edge = corners[(i + 1) % 3] - corners[i];
          const vec2 to_point = vec2(x, y) + sample - corners[i];
          const float side = edge.x * to_point.y - edge.y * to_point.x;
          const float doubt = corner_doubt * (std::abs(edge.x) + std::abs(edge.y) + corner_doubt);
          is_left |= side > doubt;
          is_right |= side < -doubt;
        }
        if (!is_left || !is_right) return true;
      }
    }
  }
  return false;
}

}  // namespace

bool is_dense(const IndexRange& range, std::size_t samples_per_pixel) {
  constexpr std::size_t fewest_indices = std::size_t{3} * 20'000;
  const std::size_t samples = samples_per_pixel * range.box.size().x * range.box.size().y;
  return range.count >= std::max(fewest_indices, samples / 2);
}

std::vector<std::uint32_t> triangles_on_samples(const Geometry& geometry, const IndexRange& range,
                                                const dmat4& clip_from_mesh, ivec2 viewport,
                                                std::span<const vec2> samples) {
  constexpr std::size_t per_task = std::size_t{3} * 8192;
  const Mesh& mesh = *geometry.mesh;
  const vec3 origin = geometry.bounds.local_origin();
  const glm::mat4 matrix(clip_from_mesh);
  const vec2 half_viewport = vec2(viewport) / 2.0F;
  // Nearer than this, or further to the side, floats cannot place a corner well enough.
  const vec4 extent(
      glm::max(glm::abs(geometry.bounds.low - dvec3(origin)), glm::abs(geometry.bounds.high - dvec3(origin))), 1);
  vec4 largest_terms(0);
  for (int i = 0; i < 4; ++i) largest_terms += glm::abs(matrix[i]) * extent[i];
  const float least_w = 4 * FLT_EPSILON / corner_doubt * std::max(half_viewport.x, half_viewport.y) *
                        (std::max(largest_terms.x, largest_terms.y) + largest_terms.w);
  std::vector<std::vector<std::uint32_t>> parts((range.count + per_task - 1) / per_task);
  parallel_for(parts.size(), [&](std::size_t task) {
    std::vector<std::uint32_t> kept;
    const std::size_t end = range.first + std::min(range.count, (task + 1) * per_task);
    for (std::size_t first = range.first + task * per_task; first < end; first += 3) {
      std::array<vec2, 3> corners{};
      bool is_sure = true;
      for (std::size_t i = 0; i < 3; ++i) {
        const vec4 clip = matrix * vec4(mesh.positions[mesh.indices[first + i]] - origin, 1);
        is_sure &= clip.w > least_w && std::max(std::abs(clip.x), std::abs(clip.y)) < 2 * clip.w;
        corners[i] = (vec2(clip) / clip.w + 1.0F) * half_viewport - 0.5F;
      }
      if (!is_sure || may_cover_a_sample(corners, samples))
        kept.insert(kept.end(), &mesh.indices[first], &mesh.indices[first] + 3);
    }
    parts[task] = std::move(kept);
  });
  std::vector<std::uint32_t> indices;
  for (const auto& part : parts) indices.insert(indices.end(), part.begin(), part.end());
  return indices;
}

}  // namespace texrender
