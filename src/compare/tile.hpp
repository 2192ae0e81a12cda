#pragma once

#include <array>
#include <span>

#include "image/image.hpp"
#include "scene/tolerance.hpp"

// Pictures are compared a tile at a time, so that the work stays in the cache and equal tiles cost nothing.
namespace texrender {

constexpr int tile_side = 128;
/// How far beyond a tile its pixels' neighbours reach: the radius of FLIP's widest filter.
constexpr int tile_margin = 10;
/// Rows are longer than the tile and its margins, to be a whole number of vectors.
constexpr int plane_width = 160;
constexpr int plane_height = tile_side + 2 * tile_margin;
constexpr int plane_size = plane_width * plane_height;

/// One number for each pixel of a tile and its margins.
struct alignas(64) TilePlane : std::array<float, plane_size> {};

/// The place in a TilePlane of the tile's pixel (x, y).
constexpr int plane_index(int x, int y) {
  return (y + tile_margin) * plane_width + x + (plane_width - tile_side) / 2;
}

/// Red, green and blue, sRGB-encoded, where 0 is black and 255 is white.
using ColorPlanes = std::array<TilePlane, 3>;

/// Any kind of picture in one form. Colour is 0 under zero alpha, and above 255 where a float is above 1.
struct Tile {
  ColorPlanes color;
  TilePlane alpha;  ///< From 0 to 255.

  /// Reads the tile whose first pixel is (left, top). Beyond the picture, its border is repeated.
  void load(const Image& image, int left, int top);
  /// Takes the pixels inside `areas` from `other`, a tile at the same place in a picture of the same size.
  void copy_areas(const Tile& other, std::span<const Rectangle> areas, const Image& image, int left, int top);
  bool is_opaque() const;
  /// What a display shows of the tile: its light is scaled by `gain` and clipped, and it is laid over a grey.
  void show(float gain, float backdrop, ColorPlanes& shown) const;

  bool operator==(const Tile&) const = default;
};

/// Whether the pictures hold the same bytes in a tile and its margins. False if they are stored differently.
bool same_bytes(const Image& a, const Image& b, int left, int top);

}  // namespace texrender
