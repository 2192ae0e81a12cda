#pragma once

#include <vector>

#include "compare/changes.hpp"

namespace texrender {

/// Tells a change in a traced picture from its noise. Noise has a mean of 0, so a change is a region whose mean
/// difference is more than the scatter of its pixels explains.
class NoiseMap {
public:
  NoiseMap(int width, int height);

  /// Threads may add different tiles at once.
  void add(const Tile& expected, const Tile& actual, const TilePlane& errors, int left, int top);
  /// Its `change` is empty if noise explains even that region.
  WorstRegion worst_region(const OnRegion& on_region) const;

private:
  /// Sums over a square of pixels, for premultiplied red, green and blue, and alpha.
  struct Cell {
    std::array<double, 4> difference{};
    std::array<double, 4> variance{};
    double flip = 0;

    Cell& operator+=(const Cell& other);
    /// Above 1, it is a change.
    double excess(double pixels) const;
  };

  int width_;
  int height_;
  std::vector<Cell> cells_;
};

}  // namespace texrender
