#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scene/vectors.hpp"

// UDIM numbers the unit squares of uv: 1001 is at the origin, 1002 to its right, and 1011 above it.
namespace texrender {

constexpr int first_tile = 1001;
constexpr const char* udim_mark = "<UDIM>";

inline ivec2 corner_of_tile(int tile) {
  return {(tile - first_tile) % 10, (tile - first_tile) / 10};
}

/// The tile of the square that the point is in, if that has one.
std::optional<int> tile_at(const dvec2& uv);

/// The smallest box of squares around some tiles.
struct TileGrid {
  explicit TileGrid(const std::map<int, std::string>& tiles);

  ivec2 corner;
  ivec2 size;
};

/// Whether the file's name holds the mark, in any letter case.
bool names_tiles(const std::string& path);
/// The paths of those `names` in the path's folder that fit it.
std::map<int, std::string> tiles_among(const std::vector<std::string>& names, const std::string& path);

}  // namespace texrender
