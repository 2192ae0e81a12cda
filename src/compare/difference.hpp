#pragma once

#include <cstdint>
#include <string>

#include "image/image.hpp"
#include "scene/tolerance.hpp"

namespace texrender {

/// How two pictures of one size differ.
struct Difference {
  double flip_mean = 0;
  double flip_max = 0;
  double flip_local = 0;         ///< The mean error of `worst_region`, or 0 if there is no `change`.
  double max_channel_error = 0;  ///< In 8-bit levels.
  std::int64_t differing_pixels = 0;
  Rectangle worst_region;  ///< Empty for equal pictures.
  std::string change;      ///< What kind of change `worst_region` shows; empty if it is only driver noise.
};

/// The pictures may differ in channels and sample type. Pixels that the tolerance ignores count as equal.
/// `errors` receives each pixel's FLIP error as a grey byte, or is left empty if the pictures are the same bytes.
Difference measure_difference(const Image& expected, const Image& actual, const Tolerance& tolerance,
                              Image& errors);

}  // namespace texrender
