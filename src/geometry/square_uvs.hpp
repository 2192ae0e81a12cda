#pragma once

#include "scene/mesh.hpp"

namespace texrender {

/// Gives a built-in shape's mesh second uvs: its own, scaled in each patch so that units are square and of one
/// size. The largest patch gets one unit along its shorter side. Counts are rounded, so that a closed patch has no
/// seam.
Mesh with_square_uvs(Mesh mesh);

}  // namespace texrender
