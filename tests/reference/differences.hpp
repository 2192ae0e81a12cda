#pragma once

#include <string>

#include "reference/grid.hpp"

namespace texrender::reference {

struct Margin {
  double absolute;
  double relative;

  /// How many times the margin the worst channel is off. Above 1, the pixel is wrong.
  double excess(dvec3 found, dvec3 expected) const;
};

/// The wrong pixels of a picture.
class Differences {
public:
  Differences(ivec2 size, Margin margin) : margin_(margin), mask_(size) {}

  /// A pixel that is never checked is left out.
  void check(ivec2 pixel, dvec3 found, dvec3 expected);

  int count() const { return count_; }
  /// The count and the worst pixel.
  std::string summary() const;
  /// Red where a pixel is wrong, grey where it is right, and black where it was left out.
  const Picture& mask() const { return mask_; }

private:
  Margin margin_;
  Picture mask_;
  int count_ = 0;
  double worst_excess_ = 0;
  std::string worst_;
};

}  // namespace texrender::reference
