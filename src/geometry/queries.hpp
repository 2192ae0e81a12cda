#pragma once

#include <algorithm>

#include "geometry/geometry.hpp"

// Questions about a mesh's triangles, which go chunk by chunk.
namespace texrender {

using Triangle = std::array<dvec3, 3>;

/// Calls `work` with the corners, moved by `matrix`, of the triangles in each chunk whose box `is_wanted`.
template <class Filter, class Work>
void for_each_triangle(const Geometry& geometry, const dmat4& matrix, const Filter& is_wanted, const Work& work) {
  const Mesh& mesh = *geometry.mesh;
  const auto corner = [&](std::size_t i) { return dvec3(matrix * dvec4(mesh.positions[mesh.indices[i]], 1)); };
  for (std::size_t chunk = 0; chunk < geometry.chunks.size(); ++chunk) {
    if (!is_wanted(geometry.chunks[chunk])) continue;
    const std::size_t end = std::min((chunk + 1) * Geometry::chunk_indices, mesh.indices.size());
    for (std::size_t i = chunk * Geometry::chunk_indices; i + 2 < end; i += 3)
      work(Triangle{corner(i), corner(i + 1), corner(i + 2)});
  }
}

enum class Faces { Both, Front };

/// Whether a triangle lies between `start` and `end`, which is a point (w = 1) or a direction (w = 0).
bool is_blocked(const Geometry& geometry, const dmat4& world_from_mesh, const dvec3& start, const dvec4& end,
                Faces faces = Faces::Both);

/// No more than the distance from `point` to the nearest triangle, and not much less.
double clearance(const Geometry& geometry, const dmat4& world_from_mesh, const dvec3& point);

}  // namespace texrender
