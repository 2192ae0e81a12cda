#include "geometry/patch.hpp"

#include <algorithm>

namespace texrender {

void add_patch(Mesh& mesh, ivec2 segments, const std::function<PatchVertex(dvec2)>& at) {
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  for (int row = 0; row <= segments.y; ++row) {
    for (int column = 0; column <= segments.x; ++column) {
      const PatchVertex vertex = at(dvec2(column, row) / dvec2(segments));
      mesh.positions.emplace_back(vertex.position);
      mesh.normals.emplace_back(vertex.normal);
      mesh.tangents.emplace_back(vertex.tangent, 1);
      mesh.uvs.emplace_back(vertex.uv);
    }
  }

  const auto add_triangle = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    const auto& points = mesh.positions;
    if (points[a] != points[b] && points[b] != points[c] && points[c] != points[a]) {
      mesh.indices.insert(mesh.indices.end(), {a, b, c});
    }
  };
  // Narrow strips keep runs of triangles compact, for culling, and their vertices in the driver's cache.
  constexpr int strip_width = 16;
  const std::uint32_t stride = segments.x + 1;
  for (int left = 0; left < segments.x; left += strip_width) {
    for (int row = 0; row < segments.y; ++row) {
      for (int column = left; column < std::min(left + strip_width, segments.x); ++column) {
        const std::uint32_t corner = first + row * stride + column;
        add_triangle(corner, corner + 1, corner + stride + 1);
        add_triangle(corner, corner + stride + 1, corner + stride);
      }
    }
  }
}

}  // namespace texrender
