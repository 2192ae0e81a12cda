#pragma once

#include <cstdint>
#include <string>

#include "image/image.hpp"
#include "scene/tolerance.hpp"

namespace texrender {

/// Just above the 0.07 that one level in every channel of every pixel can reach.
constexpr double default_flip_mean = 0.08;
/// Below the 0.03 of one grey level: hardly any change that is not driver noise passes.
constexpr double default_flip_local = 0.02;

/// How two pictures of one size differ.
struct Difference {
  double flip_mean = 0;
  double flip_max = 0;
  double flip_local = 0;         ///< The mean error of `worst_region`, or 0 if there is no `change`.
  double max_channel_error = 0;  ///< In 8-bit levels.
  std::int64_t differing_pixels = 0;
  Rectangle worst_region;  ///< Empty for equal pictures.
  std::string change;      ///< What kind of change `worst_region` shows; empty if it is only driver noise.
  std::vector<Rectangle> failed_regions;  ///< Each place that is past the tolerance, the worst first.
};

/// The pictures may differ in channels and sample type. Pixels that the tolerance ignores count as equal.
/// `errors` receives each pixel's FLIP error as a grey byte, or is left empty if the pictures are the same bytes.
Difference measure_difference(const Image& expected, const Image& actual, const Tolerance& tolerance,
                              Image& errors);

}  // namespace texrender
