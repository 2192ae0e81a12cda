#pragma once

#include "scene/mesh.hpp"

namespace texrender {

/// Gives the mesh the MikkTSpace tangents that engines assume, from its uvs. Vertices are split where they need
/// several, and the triangles keep their order. A mesh with no normals gets flat ones.
Mesh with_mikktspace(const Mesh& mesh);

}  // namespace texrender
