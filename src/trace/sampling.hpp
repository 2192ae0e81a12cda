#pragma once

#include <cstdint>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <vector>

#include "scene/vectors.hpp"

namespace texrender {

constexpr auto pi_f = static_cast<float>(pi);

/// The numbers of one sample of one pixel. Each pair of them is a shuffled and scrambled Sobol' sequence of its own
/// (Burley, "Practical Hash-based Owen Scrambling", 2020).
class Sampler {
public:
  Sampler() = default;
  Sampler(ivec2 pixel, std::uint32_t seed, std::uint32_t sample);

  std::uint32_t sample() const { return sample_; }
  /// Another sample of the same pixel.
  void go_to(std::uint32_t sample);
  /// From 0 to below 1. Over a pixel's samples, the pairs of one `dimension` are spread evenly.
  vec2 pair(std::uint32_t dimension) const;

private:
  std::uint32_t key_ = 0;
  std::uint32_t sample_ = 0;
  std::uint32_t reversed_sample_ = 0;
};

/// Picks among items in proportion to their weights.
class Distribution {
public:
  Distribution() = default;
  explicit Distribution(const std::vector<float>& weights);

  double total() const { return total_; }
  /// Needs a total above 0. `u` is stretched to run from 0 to 1 again, so that it can be used once more.
  std::size_t pick(float& u) const;

private:
  std::vector<double> ends_;          ///< Of each item's part of the range from 0 to 1.
  std::vector<std::uint32_t> guide_;  ///< Where `pick` starts its search, for each equal part of the range.
  double total_ = 0;
};

/// Unit vectors at right angles, with z along the normal.
struct Basis {
  vec3 x{1, 0, 0};
  vec3 y{0, 1, 0};
  vec3 z{0, 0, 1};

  static Basis around(const vec3& normal);
  vec3 to_local(const vec3& v) const { return {glm::dot(v, x), glm::dot(v, y), glm::dot(v, z)}; }
  vec3 from_local(const vec3& v) const { return x * v.x + y * v.y + z * v.z; }
};

/// The point of the unit circle that lies so many turns round it.
vec2 on_circle(float turns);
/// About z, with a density of cosine / pi.
vec3 cosine_direction(vec2 u);
/// Evenly within a cone about z. `height` is 1 minus the cosine at its rim.
vec3 cone_direction(vec2 u, float height);

/// The weight of a sample that was drawn with the density `own`, where another technique has `other` (Veach, 1997).
inline float power_heuristic(float own, float other) {
  const float ratio = other / own;
  return 1 / (1 + ratio * ratio);
}

/// Rescales `u` from [start, start + width) to [0, 1), so that a random number can be used again.
inline float stretched(float u, float start, float width) {
  return glm::clamp((u - start) / width, 0.0F, 0x1.fffffep-1F);
}

}  // namespace texrender
