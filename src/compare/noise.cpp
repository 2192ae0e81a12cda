#include "compare/noise.hpp"

#include <algorithm>
#include <cmath>

namespace texrender {
namespace {

constexpr int noise_cell_side = 8;

int cells_along(int pixels, int side = noise_cell_side) {
  return (pixels + side - 1) / side;
}

}  // namespace

NoiseMap::Cell& NoiseMap::Cell::operator+=(const Cell& other) {
  for (int c = 0; c < 4; ++c) {
    difference[c] += other.difference[c];
    variance[c] += other.variance[c];
  }
  flip += other.flip;
  return *this;
}

double NoiseMap::Cell::excess(double pixels) const {
  constexpr double deviations = 5;
  // A denoiser leaves blotches with no scatter in them. The wider they are, the fainter.
  const double blotch_levels = std::max(96 / std::sqrt(pixels), 1.0);
  double most = 0;
  for (int c = 0; c < 4; ++c)
    most = std::max(most, std::abs(difference[c]) / (deviations * std::sqrt(variance[c]) + blotch_levels * pixels));
  return most;
}

NoiseMap::NoiseMap(int width, int height)
    : width_(width), height_(height), cells_(static_cast<std::size_t>(cells_along(width)) * cells_along(height)) {}

void NoiseMap::add(const Tile& expected, const Tile& actual, const TilePlane& errors, int left, int top) {
  const auto difference = [&](int c, int i) {
    return c == 3 ? actual.alpha[i] - expected.alpha[i]
                  : (actual.color[c][i] * actual.alpha[i] - expected.color[c][i] * expected.alpha[i]) / 255;
  };
  for (int y = 0; y < std::min(tile_side, height_ - top); ++y) {
    for (int x = 0; x < std::min(tile_side, width_ - left); ++x) {
      Cell& cell = cells_[(top + y) / noise_cell_side * cells_along(width_) + (left + x) / noise_cell_side];
      const int i = plane_index(x, y);
      cell.flip += errors[i];
      for (int c = 0; c < 4; ++c) {
        // This is as large as the noise, and 0 for a smooth change or one with a level or upright edge.
        const double twist = (difference(c, i) - difference(c, i + 1) - difference(c, i + plane_width) +
                              difference(c, i + plane_width + 1)) /
                             2;
        cell.difference[c] += difference(c, i);
        cell.variance[c] += twist * twist;
      }
    }
  }
}

// Each round looks at all windows of 2x2 cells, and keeps every second one as the cells of the next.
WorstRegion NoiseMap::worst_region(const OnRegion& on_region) const {
  WorstRegion worst;
  double most = 0;
  const auto consider = [&](const Cell& sums, int x, int y, int side) {
    const Rectangle area{x, y, std::min(side, width_ - x), std::min(side, height_ - y)};
    const double pixels = 1.0 * area.width * area.height;
    const double excess = sums.excess(pixels);
    const WorstRegion region{.area = area, .flip = sums.flip / pixels, .change = excess > 1 ? "color" : ""};
    if (region.flip > 0) on_region(region);
    if (excess <= most) return;
    most = excess;
    worst = region;
  };
  std::vector<Cell> cells = cells_;
  for (int side = noise_cell_side; side == noise_cell_side || side < std::max(width_, height_); side *= 2) {
    const int columns = cells_along(width_, side);
    const int rows = cells_along(height_, side);
    std::vector<Cell> coarser;
    for (int y = 0; y < rows; ++y) {
      for (int x = 0; x < columns; ++x) {
        Cell window;
        for (int i = 0; i < 4; ++i) {
          if (x + i % 2 < columns && y + i / 2 < rows) window += cells[(y + i / 2) * columns + x + i % 2];
        }
        consider(cells[y * columns + x], x * side, y * side, side);
        consider(window, x * side, y * side, 2 * side);
        if (x % 2 == 0 && y % 2 == 0) coarser.push_back(window);
      }
    }
    cells = std::move(coarser);
  }
  return worst;
}

}  // namespace texrender
