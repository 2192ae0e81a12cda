#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "scene/vectors.hpp"

// What shaders/common/faults.glsl marks: loops that the driver cut short and, when asked, values that are no
// numbers.
namespace texrender {

inline bool has_fault(std::span<const vec4> pixels) {
  return std::any_of(pixels.begin(), pixels.end(), [](const vec4& pixel) { return std::isnan(pixel.a); });
}

inline Error loops_cut_off() {
  return input_error(
      "a shader's loops are past the limit of {} rounds for one sample, at which the driver ends them; shorten the "
      "loops of your GLSL, or let fewer lights cast shadows",
      with_commas(limits::shader_loop_rounds));
}

constexpr const char* nan_warning =
    "a shader gave values that are no numbers (NaN), and 0 was used for them; in your GLSL, look for 0 / 0, or the "
    "root, logarithm or power of a negative number";

}  // namespace texrender
