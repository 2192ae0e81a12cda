#pragma once

#include <array>
#include <unordered_map>
#include <vector>

#include "image/image.hpp"

// Reducing U8 RGB or RGBA pictures to one palette. Pixels of less than half alpha are left out.
namespace texrender {

using PaletteColor = std::array<std::uint8_t, 3>;

class ColorHistogram {
public:
  ColorHistogram();

  void add(const Image& image);
  /// The exact colours, if there are at most `most_colors`. A colour that fills large areas is always kept.
  std::vector<PaletteColor> palette(std::size_t most_colors) const;

private:
  /// Of the colours that share their first six bits.
  struct Cell {
    double count = 0;
    std::array<double, 3> sum{};
    PaletteColor commonest{};
    double lead = 0;  ///< Boyer and Moore's majority vote.
  };

  std::vector<Cell> cells_;
  std::vector<PaletteColor> first_colors_;  ///< Sorted, and no more than 257.
};

/// Dithers with a fixed pattern, so that a pixel which keeps its colour from frame to frame keeps its index.
class Ditherer {
public:
  explicit Ditherer(std::vector<PaletteColor> palette) : palette_(std::move(palette)) {}

  /// A pixel that is left out gets the index after the palette's last.
  void index_row(const Image& image, int y, std::uint8_t* indices);

private:
  struct Mix {
    std::uint8_t nearest, other;
    float share;  ///< The share of `other`.
  };

  Mix mix_for(const PaletteColor& color) const;

  std::vector<PaletteColor> palette_;
  std::unordered_map<std::uint32_t, Mix> known_;
};

}  // namespace texrender
