#include "compare/regions.hpp"

#include <algorithm>

namespace texrender {
namespace {

constexpr int region_cell_side = 16;

void take_in(WorstRegion& region, const WorstRegion& block) {
  region = {united(region.area, block.area), std::max(region.flip, block.flip)};
}

}  // namespace

void FailedRegions::add(const WorstRegion& block) {
  const Rectangle& area = block.area;
  std::vector<std::pair<int, int>> touched;
  for (int row = area.y / region_cell_side; row * region_cell_side < area.y + area.height; ++row) {
    for (int column = area.x / region_cell_side; column * region_cell_side < area.x + area.width; ++column)
      touched.emplace_back(row, column);
  }
  const auto is_taken = [&](const auto& cell) { return cells_.contains(cell); };
  if (std::max(area.width, area.height) > region_cell_side && std::ranges::any_of(touched, is_taken)) return;
  for (const auto& cell : touched) take_in(cells_.try_emplace(cell, block).first->second, block);
}

std::vector<Rectangle> FailedRegions::joined() && {
  std::vector<WorstRegion> regions;
  while (!cells_.empty()) {
    regions.push_back(cells_.begin()->second);
    for (std::vector<std::pair<int, int>> open{cells_.begin()->first}; !open.empty();) {
      const auto cell = cells_.extract(open.back());
      open.pop_back();
      if (!cell) continue;
      take_in(regions.back(), cell.mapped());
      for (int i = 0; i < 9; ++i) open.emplace_back(cell.key().first + i / 3 - 1, cell.key().second + i % 3 - 1);
    }
  }
  std::ranges::stable_sort(regions, std::greater(), &WorstRegion::flip);
  std::vector<Rectangle> areas(regions.size());
  std::ranges::transform(regions, areas.begin(), &WorstRegion::area);
  return areas;
}

}  // namespace texrender
