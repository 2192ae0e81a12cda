#pragma once

#include "base/warnings.hpp"
#include "scene/mesh.hpp"
#include "scene/transform.hpp"

namespace texrender {

/// With a new uv layout, whose texels are even once the mesh is `stretched`. The triangles keep their order.
Mesh unwrapped(const Mesh& mesh, const dmat3& stretched, ivec2 map_size, Warnings& warnings);

/// Only positions, in at most that many triangles.
Mesh simplified(const Mesh& mesh, std::size_t triangles);

/// Smooth across the seams of its uvs too, except where it bends sharply there.
Mesh with_normals_by_island(Mesh mesh);

}  // namespace texrender
