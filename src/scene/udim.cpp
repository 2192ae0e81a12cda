#include "scene/udim.hpp"

#include <algorithm>
#include <glm/common.hpp>

#include "base/path.hpp"
#include "base/text.hpp"

namespace texrender {

std::optional<int> tile_at(const dvec2& uv) {
  if (!(uv.x >= 0 && uv.x < 10 && uv.y >= 0 && uv.y < 100)) return std::nullopt;
  return first_tile + static_cast<int>(uv.x) + 10 * static_cast<int>(uv.y);
}

TileGrid::TileGrid(const std::map<int, std::string>& tiles) : corner(1000), size(0) {
  for (const auto& tile : tiles) corner = glm::min(corner, corner_of_tile(tile.first));
  for (const auto& tile : tiles) size = glm::max(size, corner_of_tile(tile.first) - corner + 1);
}

bool names_tiles(const std::string& path) {
  return lower_case(file_name_of(path)).contains(lower_case(udim_mark));
}

std::map<int, std::string> tiles_among(const std::vector<std::string>& names, const std::string& path) {
  const std::string pattern = file_name_of(path);
  const std::size_t at = lower_case(pattern).find(lower_case(udim_mark));
  const std::string before = pattern.substr(0, at);
  const std::string after = pattern.substr(at + std::string_view(udim_mark).size());
  std::map<int, std::string> tiles;
  for (const std::string& name : names) {
    if (name.size() != at + 4 + after.size() || !name.starts_with(before) || !name.ends_with(after)) continue;
    const std::string digits = name.substr(at, 4);
    if (digits.find_first_not_of("0123456789") == std::string::npos && digits > "1000" && digits <= "2000")
      tiles[std::stoi(digits)] = resolve_path(folder_of(path), name);
  }
  // A bake leaves the number out of the first tile's name.
  const std::string bare = before.substr(0, at - 1) + after;
  if (before.ends_with('.') && !tiles.empty() && std::ranges::contains(names, bare))
    tiles.try_emplace(first_tile, resolve_path(folder_of(path), bare));
  return tiles;
}

}  // namespace texrender
