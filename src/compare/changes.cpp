#include "compare/changes.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "compare/strokes.hpp"
#include "compare/vector_math.hpp"

namespace texrender {
namespace {

using namespace vector_math;

/// In levels: what rounding can do to a whole area, and to a single pixel.
constexpr float area_rounding = 1.5F;
constexpr float pixel_rounding = 2.5F;
/// The share of an edge's contrast by which a pixel may be off: one sample in four, and a little more.
constexpr float edge_share = 0.3F;
/// A pixel is detail if it is this many levels from the mean of its four neighbours.
constexpr float detail_levels = 6;
/// Detail has softened if it went this share of the way to that mean, as under a Gaussian of 0.4 pixels.
constexpr float softening_share = 0.15F;

constexpr int cell_side = 4;
constexpr int block_side = 8;
constexpr int neighborhood_side = 32;

enum Mark : std::int32_t {
  Recolored = 1,  ///< It and all eight neighbours moved the same way.
  Jumped = 2,     ///< It moved by more than rounding and one sample explain.
  Stray = 4,      ///< It jumped to a value that is nowhere near it in the other picture.
  Detailed = 8,
  Softened = 16,
  Sharpened = 32,
  Stroke = 64,
};

struct Range {
  float low, high;
};

/// Over a pixel and its eight neighbours; `value` takes an offset in a TilePlane.
template <class Value>
Range range_of(const Value& value) {
  const auto row = [&](int i) {
    return Range{lesser(lesser(value(i - 1), value(i)), value(i + 1)),
                 greater(greater(value(i - 1), value(i)), value(i + 1))};
  };
  const Range above = row(-plane_width), level = row(0), below = row(plane_width);
  return {lesser(lesser(above.low, level.low), below.low), greater(greater(above.high, level.high), below.high)};
}

inline float distance_to_neighbors(const float* p) {
  return (p[-1] + p[1] + p[-plane_width] + p[plane_width]) * 0.25F - p[0];
}

inline std::int32_t mark_if(bool condition, std::int32_t mark) {
  return condition ? mark : 0;
}

/// How far a pixel moved, and how strong an edge it lies on.
struct Move {
  float levels, light;             ///< Beyond rounding.
  float contrast, light_contrast;  ///< The mean of the two pictures'.
  float shared_contrast;           ///< The lower of the two.
  float outside;                   ///< From the values around it in the other picture.
};

inline Move move_of(const float* a, const float* b) {
  const auto [a_low, a_high] = range_of([&](int i) { return a[i]; });
  const auto [b_low, b_high] = range_of([&](int i) { return b[i]; });
  const float low = lesser(*a, *b);
  const float high = greater(*a, *b) - pixel_rounding;
  return {.levels = high - low,
          .light = rough_light(high) - rough_light(low),
          .contrast = (a_high - a_low + b_high - b_low) * 0.5F,
          .light_contrast =
              (rough_light(a_high) - rough_light(a_low) + rough_light(b_high) - rough_light(b_low)) * 0.5F,
          .shared_contrast = lesser(a_high - a_low, b_high - b_low),
          .outside = greater(greater(*b - a_high, a_low - *b), greater(*a - b_high, b_low - *a))};
}

/// Judges a pixel by the channel that moved most, against the channel with the strongest edge.
inline std::int32_t jump_marks(const ColorPlanes& a, const ColorPlanes& b, int i) {
  const Move red = move_of(&a[0][i], &b[0][i]);
  const Move green = move_of(&a[1][i], &b[1][i]);
  const Move blue = move_of(&a[2][i], &b[2][i]);
  const auto most = [&](float Move::* part) { return greater(greater(red.*part, green.*part), blue.*part); };
  const bool stray = most(&Move::outside) > pixel_rounding + most(&Move::shared_contrast);
  // Samples may be averaged as light or as levels.
  return mark_if(most(&Move::levels) > edge_share * most(&Move::contrast), Jumped | mark_if(stray, Stray)) &
         mark_if(most(&Move::light) > edge_share * most(&Move::light_contrast), Jumped | Stray);
}

inline std::int32_t channel_marks(const float* a, const float* b) {
  const auto [least_move, most_move] = range_of([&](int i) { return b[i] - a[i]; });
  const float detail = (distance_to_neighbors(a) + distance_to_neighbors(b)) * 0.5F;
  const float softening = detail > 0 ? *b - *a : *a - *b;
  const float least_softening = greater(softening_share * std::abs(detail), area_rounding);
  const std::int32_t detail_marks =
      Detailed | mark_if(softening > least_softening, Softened) | mark_if(-softening > least_softening, Sharpened);
  return mark_if(greater(least_move, -most_move) > area_rounding, Recolored) |
         mark_if(std::abs(detail) >= detail_levels, detail_marks);
}

/// Marks the tile and a ring of one pixel around it.
TEXRENDER_VECTORISED void mark_pixels(const ColorPlanes& a, const ColorPlanes& b, std::int32_t* marks) {
  constexpr int begin = plane_index(-1, -1);
  constexpr int end = plane_index(tile_side, tile_side) + 1;
#pragma omp simd
  for (int i = begin; i < end; ++i) marks[i] |= jump_marks(a, b, i);
  for (int channel = 0; channel < 3; ++channel) {
#pragma omp simd
    for (int i = begin; i < end; ++i) marks[i] |= channel_marks(&a[channel][i], &b[channel][i]);
  }
}

/// Packs a pixel's part in each count into a byte of its own, so that one addition sums them all.
TEXRENDER_VECTORISED void add_counts(const std::int32_t* marks, std::int32_t* counts, std::int32_t* softened) {
#pragma omp simd
  for (int x = 0; x < tile_side; ++x) {
    const auto has = [&](int offset, Mark mark) { return (marks[x + offset] & mark) / mark; };
    const auto jumps_in_row = [&](int i) { return has(i - 1, Jumped) + has(i, Jumped) + has(i + 1, Jumped); };
    // A jump with fewer than two others beside it is an edge that passed a pixel's centre.
    const int jumps = jumps_in_row(-plane_width) + jumps_in_row(0) + jumps_in_row(plane_width);
    const int reshaped = jumps >= 3 ? has(0, Jumped) : 0;
    counts[x] += has(0, Recolored) | reshaped << 8 | has(0, Stray) << 16 | has(0, Detailed) << 24;
    softened[x] += has(0, Softened) - has(0, Sharpened);
  }
}

std::string_view change_in_block(const ChangeMap::Sums<int>& sums, int pixels) {
  const int enough = std::min(5, (pixels + 1) / 2);
  if (sums.recolored >= enough) return "color";
  return sums.reshaped >= enough || sums.strokes > 0 ? "shape" : "";
}

std::string_view change_in_neighborhood(const ChangeMap::Sums<int>& sums) {
  // Edge noise moves detail either way, or on one side of an edge only; a blur moves nearly all of it one way.
  if (sums.detailed >= 40 && std::abs(sums.softened) >= 0.6 * sums.detailed) return "sharpness";
  return sums.strays >= 8 ? "speckle" : "";
}

int cells_in(int pixels) {
  return (pixels + cell_side - 1) / cell_side;
}

}  // namespace

void Evidence::gather(const ColorPlanes& expected, const ColorPlanes& actual) {
  mark_pixels(expected, actual, marks_.data());
  for (int y = 0; y < tile_side; ++y) {
    for (int i = plane_index(0, y); i < plane_index(tile_side, y); ++i) {
      // Where colours have changed wholesale there is proof enough, and the search would be slow.
      if ((marks_[i] & (Jumped | Recolored)) == Jumped && changes_a_stroke(expected, actual, i))
        marks_[i] |= Stroke;
    }
  }
}

ChangeMap::ChangeMap(int width, int height)
    : width_(width),
      height_(height),
      columns_(cells_in(width)),
      cells_(static_cast<std::size_t>(columns_) * cells_in(height)) {}

void ChangeMap::add(const Evidence& evidence, const TilePlane& errors, int left, int top) {
  const int width = std::min(tile_side, width_ - left);
  const int height = std::min(tile_side, height_ - top);
  for (int first_row = 0; first_row < height; first_row += cell_side) {
    std::array<std::int32_t, tile_side> counts{}, softened{}, strokes{};
    std::array<float, tile_side> flip{};
    for (int y = first_row; y < std::min(first_row + cell_side, height); ++y) {
      add_counts(&evidence.marks_[plane_index(0, y)], counts.data(), softened.data());
      for (int x = 0; x < tile_side; ++x) flip[x] += errors[plane_index(x, y)];
      // On the picture's border, which is repeated outwards, one pixel looks like a stroke.
      if (top + y == 0 || top + y == height_ - 1) continue;
      for (int x = left == 0 ? 1 : 0; x < std::min(tile_side, width_ - left - 1); ++x)
        strokes[x] += (evidence.marks_[plane_index(x, y)] & Stroke) / Stroke;
    }
    for (int x = 0; x < width; ++x) {
      auto& cell = cells_[(top + first_row) / cell_side * columns_ + (left + x) / cell_side];
      cell.flip += flip[x];
      cell.recolored += counts[x] & 0xff;
      cell.reshaped += counts[x] >> 8 & 0xff;
      cell.strays += counts[x] >> 16 & 0xff;
      cell.detailed += counts[x] >> 24;
      cell.softened += softened[x];
      cell.strokes += strokes[x];
    }
  }
}

ChangeMap::Sums<int> ChangeMap::sum(const Rectangle& area) const {
  Sums<int> sums;
  for (int y = area.y / cell_side; y < cells_in(area.y + area.height); ++y) {
    for (int x = area.x / cell_side; x < cells_in(area.x + area.width); ++x) {
      const auto& cell = cells_[y * columns_ + x];
      sums.flip += cell.flip;
      sums.recolored += cell.recolored;
      sums.reshaped += cell.reshaped;
      sums.strays += cell.strays;
      sums.detailed += cell.detailed;
      sums.softened += cell.softened;
      sums.strokes += cell.strokes;
    }
  }
  return sums;
}

template <class Visit>
void ChangeMap::each_window(const Rectangle& area, int side, const Visit& visit) const {
  const int step = side / 2;
  for (int y = 0; y == 0 || y + step < area.height; y += step) {
    for (int x = 0; x == 0 || x + step < area.width; x += step) {
      const Rectangle window{area.x + x, area.y + y, std::min(side, area.width - x),
                             std::min(side, area.height - y)};
      visit(window, sum(window));
    }
  }
}

WorstRegion ChangeMap::worst_region(const OnRegion& on_region) const {
  WorstRegion worst;
  const auto consider = [&](const Rectangle& block, const Sums<int>& sums, std::string_view change) {
    const double flip = sums.flip / (block.width * block.height);
    if (flip > 0) on_region({block, flip, change});
    if (std::pair(!change.empty(), flip) > std::pair(!worst.change.empty(), worst.flip)) {
      worst = {block, flip, change};
    }
  };
  const Rectangle picture{0, 0, width_, height_};
  each_window(picture, block_side, [&](const Rectangle& block, const Sums<int>& sums) {
    consider(block, sums, change_in_block(sums, block.width * block.height));
  });
  each_window(picture, neighborhood_side, [&](const Rectangle& neighborhood, const Sums<int>& all) {
    const std::string_view change = change_in_neighborhood(all);
    if (change.empty()) return;
    each_window(neighborhood, block_side,
                [&](const Rectangle& block, const Sums<int>& sums) { consider(block, sums, change); });
  });
  return worst;
}

}  // namespace texrender
