#include "reference/differences.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace texrender::reference {

double Margin::excess(dvec3 found, dvec3 expected) const {
  const dvec3 ratio = glm::abs(found - expected) / (absolute + relative * glm::abs(expected));
  return glm::any(glm::isnan(ratio)) ? HUGE_VAL : std::max({ratio.r, ratio.g, ratio.b});
}

void Differences::check(ivec2 pixel, dvec3 found, dvec3 expected) {
  const double excess = margin_.excess(found, expected);
  mask_[pixel] = excess > 1 ? dvec3(1, 0, 0) : dvec3(0.2);
  if (excess <= 1) return;
  ++count_;
  if (excess <= worst_excess_) return;
  worst_excess_ = excess;
  worst_ = fmt::format("({}, {}) from the top left, is ({:.4f} {:.4f} {:.4f}), not ({:.4f} {:.4f} {:.4f})", pixel.x,
                       pixel.y, found.r, found.g, found.b, expected.r, expected.g, expected.b);
}

std::string Differences::summary() const {
  return count_ == 0 ? "no pixel is wrong" : fmt::format("{} pixels are wrong; the worst, at {}", count_, worst_);
}

}  // namespace texrender::reference
