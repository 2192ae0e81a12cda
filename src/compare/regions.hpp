#pragma once

#include <map>

#include "compare/changes.hpp"

namespace texrender {

/// Joins failed blocks that lie close together into regions.
class FailedRegions {
public:
  /// A large block is left out if it holds an earlier one, which tells the place better.
  void add(const WorstRegion& block);
  /// The worst first.
  std::vector<Rectangle> joined() &&;

private:
  /// By row and column of a coarse grid: the blocks that touch the cell, as one.
  std::map<std::pair<int, int>, WorstRegion> cells_;
};

}  // namespace texrender
