#pragma once

#include "base/warnings.hpp"
#include "scene/mesh.hpp"
#include "scene/transform.hpp"

namespace texrender {

/// Gives the mesh a new uv layout, whose texels are even once the matrix `stretched` is applied. The triangles keep
/// their order.
Mesh unwrapped(const Mesh& mesh, const dmat3& stretched, ivec2 map_size, Warnings& warnings);

/// Reduces the mesh to at most `triangles`, and keeps no attribute but positions.
Mesh simplified(const Mesh& mesh, std::size_t triangles);

/// Gives the mesh smooth normals, also across uv seams unless the surface bends sharply there.
Mesh with_normals_by_island(Mesh mesh);

}  // namespace texrender
