// The verdict on traced pictures, whose noise must not count.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "compare/compare.hpp"

namespace texrender::testing {
namespace {

/// Grey, with noise of this deviation, and `step` levels more in the area.
Image noisy_grey(unsigned seed, double deviation, const Rectangle& area = {}, double step = 0) {
  std::mt19937 engine(seed);
  std::normal_distribution noise(0.0, deviation);
  Image picture(203, 150, 3);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      const bool is_inside = x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
      std::fill_n(picture.row(y) + 3 * x, 3, std::clamp(120 + noise(engine) + (is_inside ? step : 0), 0.0, 255.0));
    }
  }
  return picture;
}

TEST(NoisyVerdict, PassesOtherNoiseOfAnyStrength) {
  for (const double deviation : {1, 10, 40}) {
    EXPECT_TRUE(compare(noisy_grey(1, deviation), noisy_grey(2, deviation), {.is_noisy = true}).verdict.match())
        << deviation;
  }
  EXPECT_FALSE(compare(noisy_grey(1, 10), noisy_grey(2, 10)).verdict.match());
  EXPECT_FALSE(compare(noisy_grey(1, 1), noisy_grey(2, 1), {.exact = true, .is_noisy = true}).verdict.match());
}

TEST(NoisyVerdict, FindsASmallStrongChangeAndAWideFaintOne) {
  const Rectangle spot{133, 91, 10, 10};
  const Verdict verdict = compare(noisy_grey(1, 10), noisy_grey(2, 10, spot, 60), {.is_noisy = true}).verdict;
  EXPECT_FALSE(verdict.match());
  EXPECT_NEAR(verdict.difference.value_or(Difference()).worst_region.x, spot.x, 8);
  EXPECT_TRUE(compare(noisy_grey(1, 10), noisy_grey(2, 10, spot, 60), {.ignore = {spot}, .is_noisy = true})
                  .verdict.match());
  EXPECT_FALSE(
      compare(noisy_grey(1, 10), noisy_grey(2, 10, {0, 0, 203, 150}, 3), {.is_noisy = true}).verdict.match());
}

}  // namespace
}  // namespace texrender::testing
