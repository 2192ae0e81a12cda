#pragma once

#include <string_view>

#include "compare/tile.hpp"

namespace texrender {

/// What best explains the difference in a tile: "color", "shape" or "sharpness". Within a few pixels, anything that
/// moves or blurs far enough looks like a change of colour. `found` is what was seen there, and stands if the tile
/// adds nothing to it.
std::string_view kind_of_change(const ColorPlanes& a, const ColorPlanes& b, std::string_view found);

}  // namespace texrender
