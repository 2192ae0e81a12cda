#pragma once

#include "compare/tile.hpp"

namespace texrender {

/// Whether the pixel at `index` has gained or lost a stroke: ink on plain ground, away from any solid area whose
/// edge could have moved over it. The pixel lies in the tile or just outside it.
bool changes_a_stroke(const ColorPlanes& a, const ColorPlanes& b, int index);

}  // namespace texrender
