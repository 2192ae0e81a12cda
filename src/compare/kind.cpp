#include "compare/kind.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

namespace texrender {
namespace {

template <class Visit>
void each_pixel(const Rectangle& area, const Visit& visit) {
  for (int y = area.y; y < area.y + area.height; ++y) {
    for (int i = plane_index(area.x, y); i < plane_index(area.x + area.width, y); ++i) visit(i);
  }
}

float move_at(const ColorPlanes& a, const ColorPlanes& b, int i) {
  return std::max({std::abs(a[0][i] - b[0][i]), std::abs(a[1][i] - b[1][i]), std::abs(a[2][i] - b[2][i])});
}

/// The pixels that moved by more than rounding.
struct Extent {
  Rectangle box;
  int pixels = 0;
  float mean_move = 0;
};

Extent extent_of_change(const ColorPlanes& a, const ColorPlanes& b) {
  int left = tile_side, right = 0, top = tile_side, bottom = 0, pixels = 0;
  float moves = 0;
  for (int y = 0; y < tile_side; ++y) {
    for (int x = 0; x < tile_side; ++x) {
      const float move = move_at(a, b, plane_index(x, y));
      if (move < 2) continue;
      left = std::min(left, x);
      right = std::max(right, x + 1);
      top = std::min(top, y);
      bottom = y + 1;
      ++pixels;
      moves += move;
    }
  }
  return {{left, top, right - left, bottom - top}, pixels, moves / static_cast<float>(std::max(pixels, 1))};
}

/// Two series of numbers, for a least-squares fit of one to the other.
struct Fit {
  double xx = 0, xy = 0, yy = 0;

  void add(double x, double y) {
    xx += x * x;
    xy += x * y;
    yy += y * y;
  }
  /// The square of their correlation.
  double agreement() const { return xx * yy > 0 ? xy * xy / (xx * yy) : 0; }
};

/// Adds a variance of reach² / 2 along each axis.
void blur_plane(TilePlane& plane, TilePlane& scratch, int reach) {
  for (int y = 0; y < plane_height; ++y) {
    const float* row = &plane[y * plane_width];
    for (int x = 0; x < plane_width; ++x) {
      scratch[y * plane_width + x] =
          (row[std::max(x - reach, 0)] + 2 * row[x] + row[std::min(x + reach, plane_width - 1)]) / 4;
    }
  }
  for (int y = 0; y < plane_height; ++y) {
    const auto row = [&](int step) { return &scratch[std::clamp(y + step, 0, plane_height - 1) * plane_width]; };
    const float *above = row(-reach), *level = row(0), *below = row(reach);
    for (int x = 0; x < plane_width; ++x) plane[y * plane_width + x] = (above[x] + 2 * level[x] + below[x]) / 4;
  }
}

/// The share of the difference that the best blur of `sharp` accounts for.
double share_of_blur(const ColorPlanes& sharp, const ColorPlanes& soft, const Rectangle& area) {
  const auto blurred = std::make_unique<ColorPlanes>(sharp);
  const auto scratch = std::make_unique<TilePlane>();
  double best = 0;
  for (const int reach : {1, 1, 2, 3, 5, 8}) {
    Fit fit;
    for (int c = 0; c < 3; ++c) {
      blur_plane((*blurred)[c], *scratch, reach);
      each_pixel(area, [&](int i) { fit.add((*blurred)[c][i] - sharp[c][i], soft[c][i] - sharp[c][i]); });
    }
    if (fit.xy > 0) best = std::max(best, fit.agreement());
  }
  return best;
}

/// The share that a change of each channel's gain and offset accounts for, where there is a difference.
double share_of_gain(const ColorPlanes& a, const ColorPlanes& b, const Rectangle& area) {
  double explained = 0, total = 0;
  for (int c = 0; c < 3; ++c) {
    Fit fit;
    double count = 0, levels = 0, moves = 0;
    each_pixel(area, [&](int i) {
      if (a[c][i] == b[c][i]) return;
      fit.add(a[c][i], b[c][i] - a[c][i]);
      ++count;
      levels += a[c][i];
      moves += b[c][i] - a[c][i];
    });
    if (count == 0) continue;
    const Fit centered{fit.xx - levels * levels / count, fit.xy - levels * moves / count,
                       fit.yy - moves * moves / count};
    // A gain near or below zero would also explain two colours that have changed places.
    const double slope = centered.xx > 0 ? std::max(centered.xy / centered.xx, -0.6) : 0;
    explained += moves * moves / count + slope * (2 * centered.xy - slope * centered.xx);
    total += fit.yy;
  }
  return total > 0 ? explained / total : 0;
}

enum class Edges { Undecided, Recolored, Moved };

/// A new colour makes the edges in a block stronger or weaker, and leaves them where they are.
Edges edges_in_block(const ColorPlanes& a, const ColorPlanes& b, const Rectangle& block) {
  const auto each_step = [&](const auto& visit) {
    each_pixel(block, [&](int i) {
      visit(i, i + 1);
      visit(i, i + plane_width);
    });
  };
  std::array<Fit, 3> channels;
  float largest_move = 0, largest_new_step = 0;
  for (int c = 0; c < 3; ++c) {
    each_step([&](int i, int next) {
      channels[c].add(a[c][next] - a[c][i], b[c][next] - b[c][i]);
      largest_move = std::max(largest_move, std::abs(b[c][i] - a[c][i]));
      largest_new_step = std::max(largest_new_step, std::abs(b[c][next] - a[c][next] - b[c][i] + a[c][i]));
    });
  }
  if (largest_move < 2) return Edges::Undecided;
  const auto in_a = std::ranges::max_element(channels, {}, &Fit::xx) - channels.begin();
  const auto in_b = std::ranges::max_element(channels, {}, &Fit::yy) - channels.begin();
  Fit fit;
  each_step([&](int i, int next) { fit.add(a[in_a][next] - a[in_a][i], b[in_b][next] - b[in_b][i]); });
  const double unexplained = std::max(fit.xx, fit.yy) * (1 - fit.agreement());
  const bool is_small_move =
      largest_new_step > largest_move / 2 && unexplained > 0.7 * (fit.xx - 2 * fit.xy + fit.yy);
  if (largest_new_step > 5 && (fit.agreement() < 0.5 || is_small_move)) return Edges::Moved;
  return fit.agreement() >= 0.5 && std::min(fit.xx, fit.yy) > 4 * block.width * block.height ? Edges::Recolored
                                                                                             : Edges::Undecided;
}

}  // namespace

std::string_view kind_of_change(const ColorPlanes& a, const ColorPlanes& b, std::string_view found) {
  const auto [box, pixels, mean_move] = extent_of_change(a, b);
  const bool is_blot = std::max(box.width, box.height) <= 24 && pixels > 0.7 * box.width * box.height;
  if (pixels == 0 || found == "speckle" || (found == "color" && is_blot)) return found;

  const Rectangle around{box.x - 2, box.y - 2, box.width + 4, box.height + 4};
  const double blur = std::max(share_of_blur(a, b, around), share_of_blur(b, a, around));
  const double gain = share_of_gain(a, b, box);
  if (blur > (found == "sharpness" ? 0.35 : 0.65) && blur > gain) return "sharpness";
  if (found == "color" && gain > 0.9 && mean_move < 32) return found;

  constexpr int side = 8;
  int moved_blocks = 0;
  for (int top = 0; top < tile_side; top += side) {
    for (int left = 0; left < tile_side; left += side) {
      const Edges edges = edges_in_block(a, b, {left, top, side, side});
      moved_blocks += edges == Edges::Moved ? 1 : edges == Edges::Recolored ? -1 : 0;
    }
  }
  return moved_blocks > 0 ? "shape" : found;
}

}  // namespace texrender
