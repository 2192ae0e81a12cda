#include "compare/regions.hpp"

#include <algorithm>
#include <utility>

namespace texrender {
namespace {

constexpr int region_cell_side = 16;

void take_in(WorstRegion& region, const WorstRegion& block) {
  region = {united(region.area, block.area), std::max(region.flip, block.flip)};
}

}  // namespace

FailedRegions::FailedRegions(int width, int height)
    : row_length_(width / region_cell_side + 3), row_count_(height / region_cell_side + 3) {}

void FailedRegions::add(const WorstRegion& block) {
  cells_.resize(static_cast<std::size_t>(row_length_) * row_count_);
  const Rectangle& area = block.area;
  const auto for_each_cell = [&](const auto& work) {
    for (int row = area.y / region_cell_side; row * region_cell_side < area.y + area.height; ++row) {
      for (int column = area.x / region_cell_side; column * region_cell_side < area.x + area.width; ++column)
        work(cells_[(row + 1) * row_length_ + column + 1]);
    }
  };
  bool is_taken = false;
  if (std::max(area.width, area.height) > region_cell_side)
    for_each_cell([&](const Cell& cell) { is_taken = is_taken || cell; });
  if (!is_taken) for_each_cell([&](Cell& cell) { take_in(cell ? *cell : cell.emplace(block), block); });
}

std::vector<Rectangle> FailedRegions::joined() && {
  std::vector<WorstRegion> regions;
  for (int first = 0; first < std::ssize(cells_); ++first) {
    const Cell start = cells_[first];
    if (!start) continue;
    regions.push_back(*start);
    for (std::vector open{first}; !open.empty();) {
      const int index = open.back();
      open.pop_back();
      const Cell cell = std::exchange(cells_[index], std::nullopt);
      if (!cell) continue;
      take_in(regions.back(), *cell);
      for (int i = 0; i < 9; ++i) open.push_back(index + (i / 3 - 1) * row_length_ + i % 3 - 1);
    }
  }
  std::ranges::stable_sort(regions, std::greater(), &WorstRegion::flip);
  std::vector<Rectangle> areas(regions.size());
  std::ranges::transform(regions, areas.begin(), &WorstRegion::area);
  return areas;
}

}  // namespace texrender
