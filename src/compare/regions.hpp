#pragma once

#include <optional>
#include <vector>

#include "compare/changes.hpp"

namespace texrender {

/// Joins failed blocks that lie close together into regions.
class FailedRegions {
public:
  FailedRegions(int width, int height);

  /// A large block is left out if it holds an earlier one, which tells the place better.
  void add(const WorstRegion& block);
  /// The worst first.
  std::vector<Rectangle> joined() &&;

private:
  using Cell = std::optional<WorstRegion>;  ///< The blocks that touch it, as one.

  int row_length_;
  int row_count_;
  std::vector<Cell> cells_;  ///< A coarse grid with an empty rim, made when the first block fails.
};

}  // namespace texrender
