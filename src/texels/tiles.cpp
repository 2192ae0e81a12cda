#include "texels/tiles.hpp"

#include <fmt/format.h>

#include <cstring>
#include <glm/common.hpp>

#include "base/parallel.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

constexpr int longest_joined_side = 16'384;

/// The tile with the size, the channels and the kind of samples of `like`.
Image fitted(const Image& tile, Image like) {
  const bool shrinks = tile.width > like.width || tile.height > like.height;
  const Image smaller =
      shrinks ? resized(tile, false, std::min(tile.width, like.width), std::min(tile.height, like.height))
              : Image();
  const Image whole = with_samples(shrinks ? smaller : tile, like.type);
  const vec2 step = vec2(whole.width, whole.height) / vec2(like.width, like.height);
  for (int y = 0; y < like.height; ++y) {
    for (int x = 0; x < like.width; ++x)
      set_color(like, false, x, y, bilinear_color(whole, false, (vec2(x, y) + 0.5F) * step));
  }
  return like;
}

}  // namespace

Image joined_tiles(const std::map<int, ImagePtr>& tiles, const TileGrid& grid) {
  ivec2 size(0);
  bool has_color = false;
  bool has_alpha = false;
  SampleType type = SampleType::U8;
  for (const auto& [number, tile] : tiles) {
    size = glm::max(size, ivec2(tile->width, tile->height));
    has_alpha |= tile->has_alpha();
    has_color |= tile->channels > 1;
    type = std::max(type, tile->type);
  }
  const ivec2 wanted = size;
  while (std::max(size.x * grid.size.x, size.y * grid.size.y) > longest_joined_side) size = (size + 1) / 2;
  Image joined(size.x * grid.size.x, size.y * grid.size.y, has_alpha ? 4 : has_color ? 3 : 1, type);
  joined.tags = tiles.begin()->second->tags;
  if (size != wanted)
    joined.tags.warning = fmt::format("side by side, the tiles are past {} texels; each is reduced to {}x{}",
                                      longest_joined_side, size.x, size.y);
  const auto corner_of = [&](int tile) {
    const ivec2 place = corner_of_tile(tile) - grid.corner;
    return ivec2(place.x, grid.size.y - 1 - place.y) * size;
  };
  const auto texel = [&](ivec2 at) { return joined.row(at.y) + at.x * joined.pixel_bytes(); };
  for (const auto& [number, tile] : tiles) {
    const bool fits =
        ivec2(tile->width, tile->height) == size && tile->channels == joined.channels && tile->type == type;
    const Image changed = fits ? Image() : fitted(*tile, {size.x, size.y, joined.channels, type});
    for (int y = 0; y < size.y; ++y)
      std::memcpy(texel(corner_of(number) + ivec2(0, y)), (fits ? *tile : changed).row(y),
                  size.x * joined.pixel_bytes());
  }
  parallel_for(grid.size.x * grid.size.y, [&](std::size_t cell) {
    const int number = first_tile + grid.corner.x +
                       static_cast<int>(cell % grid.size.x + 10 * (grid.corner.y + cell / grid.size.x));
    if (tiles.contains(number)) return;
    std::vector<ivec2> neighbours;
    for (const auto& tile : tiles) {
      if (glm::all(glm::lessThanEqual(glm::abs(corner_of(tile.first) - corner_of(number)), size)))
        neighbours.push_back(corner_of(tile.first));
    }
    for (int i = 0; i < size.x * size.y && !neighbours.empty(); ++i) {
      const ivec2 at = corner_of(number) + ivec2(i % size.x, i / size.x);
      const auto nearest_in = [&](ivec2 corner) { return glm::clamp(at, corner, corner + size - 1); };
      const ivec2 best = std::ranges::min(neighbours, {}, [&](ivec2 corner) {
        const ivec2 way = glm::abs(nearest_in(corner) - at);
        return way.x + way.y;
      });
      std::memcpy(texel(at), texel(nearest_in(best)), joined.pixel_bytes());
    }
  });
  return joined;
}

}  // namespace texrender
