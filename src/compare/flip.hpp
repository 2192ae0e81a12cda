#pragma once

#include "compare/tile.hpp"

namespace texrender {

/// LDR-FLIP at 67 pixels per degree: Andersson, Nilsson, Akenine-Moller, Oskarsson, Astrom and Fairchild,
/// "FLIP: A Difference Evaluator for Alternating Images", 2020. The object is reusable working memory.
class Flip {
public:
  /// Raises each of the tile's pixels in `errors` to its FLIP error, from 0 to 1, where that is higher.
  void raise_errors(const ColorPlanes& expected, const ColorPlanes& actual, TilePlane& errors);

  /// One picture after the horizontal half of each separable filter.
  struct RowFiltered {
    TilePlane luminance, red_green, blue_yellow_wide, blue_yellow_narrow;
    TilePlane smooth, slope, curvature;  ///< Luminance under the feature detectors' Gaussian and its derivatives.
  };

private:
  RowFiltered expected_;
  RowFiltered actual_;
};

}  // namespace texrender
