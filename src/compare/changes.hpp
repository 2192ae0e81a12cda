#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "compare/tile.hpp"

// Tells real changes from what two correct drivers disagree on: rounding, and which samples an edge covers.
// FLIP cannot: it rates one flipped edge pixel above a tint of the whole picture.
namespace texrender {

/// What each pixel of a tile says about a change. The object is reusable working memory.
class Evidence {
public:
  void clear() { marks_.fill(0); }
  /// Adds what one more view of the tile shows.
  void gather(const ColorPlanes& expected, const ColorPlanes& actual);

private:
  friend class ChangeMap;
  alignas(64) std::array<std::int32_t, plane_size> marks_;
};

struct WorstRegion {
  Rectangle area;
  double flip = 0;  ///< The mean over the area.
  /// "color", "shape", "speckle" or "sharpness"; empty if driver noise explains every difference.
  std::string_view change;
};

/// Is told of each region that has any error.
using OnRegion = std::function<void(const WorstRegion&)>;

/// Evidence and FLIP errors over a whole picture, summed in small cells.
class ChangeMap {
public:
  ChangeMap(int width, int height);

  /// Different tiles may be added at the same time.
  void add(const Evidence& evidence, const TilePlane& errors, int left, int top);
  /// The 8x8 block with the highest error among those that really changed, or among all if none did.
  WorstRegion worst_region(const OnRegion& on_region) const;

  template <class Count>
  struct Sums {
    float flip = 0;
    Count recolored = 0, reshaped = 0, strays = 0, detailed = 0, softened = 0, strokes = 0;
  };

private:
  Sums<int> sum(const Rectangle& area) const;
  /// Calls `visit` with squares of `side` pixels that cover `area` and overlap by half.
  template <class Visit>
  void each_window(const Rectangle& area, int side, const Visit& visit) const;

  int width_;
  int height_;
  int columns_;
  std::vector<Sums<std::int8_t>> cells_;
};

}  // namespace texrender
