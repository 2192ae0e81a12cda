#include "compare/strokes.hpp"

#include <algorithm>
#include <cmath>

#include "compare/vector_math.hpp"

namespace texrender {
namespace {

/// Below this many levels, the shading of an edge can pass for ink.
constexpr float faintest_ink = 10.5F;
constexpr float ink_rounding = 2.5F;

template <class Visit>
void each_around(int reach, const Visit& visit) {
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) visit(y * plane_width + x);
  }
}

template <class Test>
int count_around(int reach, const Test& test) {
  int count = 0;
  each_around(reach, [&](int i) { count += test(i) ? 1 : 0; });
  return count;
}

/// Takes one picture to have ink at a pixel, and the other to show the ground there.
class Inking {
public:
  Inking(const ColorPlanes& inked, const ColorPlanes& bare, int index, int channel)
      : inked_(&inked[channel][index]),
        bare_(&bare[channel][index]),
        inked_planes_(inked),
        bare_planes_(bare),
        index_(index),
        change_(*inked_ - *bare_) {}

  bool is_stroke() const {
    const bool is_thin = has_ground_on_both_sides(1) || has_ground_on_both_sides(plane_width);
    const float least_move = (ink_rounding / std::abs(change_)) + 0.04F;
    const int moved = count_around(2, [&](int i) { return std::abs(ink(i) - ground(i)) > least_move; });
    // One pixel alone may be a crack. A thick stroke shows by the number of pixels that change along with it.
    if (moved < (is_thin ? 2 : 8)) return false;
    int barest = 0;
    each_around(2, [&](int i) { barest = ground(i) < ground(barest) ? i : barest; });
    float strongest = 1;
    each_around(3, [&](int i) { strongest = std::max({strongest, ink(i), ground(i)}); });
    return lies_on_plain_ground(ground(barest), strongest) && has_one_ink(barest) &&
           !is_beside_a_solid_area(barest);
  }

private:
  /// In units of the change: at the pixel itself, the ink is 1 and the ground 0.
  float ink(int offset) const { return (inked_[offset] - *bare_) / change_; }
  float ground(int offset) const { return (bare_[offset] - *bare_) / change_; }

  bool has_ground_on_both_sides(int step) const {
    return std::min(ink(step), ink(2 * step)) < 0.5F && std::min(ink(-step), ink(-2 * step)) < 0.5F;
  }

  bool lies_on_plain_ground(float low, float high) const {
    const float rounding = ink_rounding / std::abs(change_);
    // More than one sample in four of the strongest ink nearby, whether samples are averaged as levels or as light.
    const auto light = [&](float share) { return vector_math::rough_light(*bare_ + share * change_); };
    if (1 - rounding < 0.28F * (high - low) || low < -1.5F ||
        std::abs(light(1 - rounding) - light(0)) < 0.28F * std::abs(light(high) - light(low)))
      return false;
    return count_around(5, [&](int i) { return std::abs(ground(i) - low) <= rounding + 0.05F; }) > 0.3 * 11 * 11;
  }

  /// In both pictures, the pixel is a mixture of the ground and the same ink.
  bool has_one_ink(int barest) const {
    for (int c = 0; c < 3; ++c) {
      const float bare = bare_planes_[c][index_];
      const float without_ink = bare + ground(barest) * (inked_planes_[c][index_] - bare);
      if (std::abs(without_ink - bare_planes_[c][index_ + barest]) > ink_rounding + 0.3F * std::abs(change_))
        return false;
    }
    return true;
  }

  /// Four by four pixels, none of which is like the ground.
  bool is_beside_a_solid_area(int barest) const {
    const auto is_ground = [&](int offset) {
      return std::ranges::all_of(bare_planes_, [&](const TilePlane& plane) {
        return std::abs(plane[index_ + offset] - plane[index_ + barest]) <= 0.5F * std::abs(change_);
      });
    };
    const auto is_solid = [&](int corner) {
      for (int i = 0; i < 16; ++i) {
        if (is_ground(corner + i / 4 * plane_width + i % 4)) return false;
      }
      return true;
    };
    for (int i = 0; i < 36; ++i) {
      if (is_solid((i / 6 - 4) * plane_width + i % 6 - 4)) return true;
    }
    return false;
  }

  const float* inked_;
  const float* bare_;
  const ColorPlanes& inked_planes_;
  const ColorPlanes& bare_planes_;
  int index_;
  float change_;
};

}  // namespace

bool changes_a_stroke(const ColorPlanes& a, const ColorPlanes& b, int index) {
  const auto gap = [&](int channel) { return std::abs(a[channel][index] - b[channel][index]); };
  const int channel = gap(0) >= std::max(gap(1), gap(2)) ? 0 : gap(1) >= gap(2) ? 1 : 2;
  return gap(channel) > faintest_ink &&
         (Inking(a, b, index, channel).is_stroke() || Inking(b, a, index, channel).is_stroke());
}

}  // namespace texrender
