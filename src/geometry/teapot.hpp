#pragma once

#include "scene/mesh.hpp"

namespace texrender {

int teapot_patch_count();

/// About 3 units from handle to spout.
Mesh teapot_mesh(ivec2 segments);

}  // namespace texrender
