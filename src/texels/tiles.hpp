#pragma once

#include <map>

#include "scene/udim.hpp"
#include "texels/texels.hpp"

namespace texrender {

/// UDIM tiles side by side, each at the size of the largest, so that filtering runs across their borders. Where
/// there is no tile, the nearest one's edge goes on.
Image joined_tiles(const std::map<int, ImagePtr>& tiles, const TileGrid& grid);

}  // namespace texrender
