#pragma once

#include "geometry/bounds.hpp"
#include "scene/mesh.hpp"

namespace texrender {

/// What is known of a mesh's form. Each is a special case of the one before.
enum class Convexity { Unknown, Convex, Box, Flat };

/// Triangles ready to draw, with the boxes that culling and framing need.
struct Geometry {
  /// Consecutive indices that share a box.
  static constexpr std::size_t chunk_indices = std::size_t{3} * 256;

  /// Points and lines have become quads whose vertices lie on them, for the vertex shader to spread out: each
  /// vertex's tangent holds the line's direction, and its index modulo 4 is its corner.
  Primitive drawn_from = Primitive::Triangles;
  MeshPtr mesh;
  bool has_translucent_colors = false;
  Convexity convexity = Convexity::Unknown;
  double longest_edge = 0;
  Bounds bounds;
  std::vector<Bounds> chunks;

  std::size_t triangle_count() const { return mesh->indices.size() / 3; }
  std::size_t byte_size() const;
};

using GeometryPtr = std::shared_ptr<const Geometry>;

/// A mesh of the listed vertices, with no indices.
Mesh gathered(const Mesh& mesh, const std::vector<std::uint32_t>& vertices);
/// Splits vertices so that corners share one only if their `kinds` are equal. Unused vertices go, and the triangles
/// keep their order.
Mesh with_vertices_split(const Mesh& mesh, const std::vector<std::uint32_t>& kinds);

vec3 unit_or(const dvec3& vector, const vec3& fallback);
/// A triangle's normal times its area.
dvec3 area_vector(const std::vector<vec3>& positions, const std::uint32_t* corners);
Mesh with_flat_normals(const Mesh& mesh);
/// Gives each vertex the area-weighted mean of the normals of the triangles that share it.
Mesh with_mean_normals(Mesh mesh);

/// The geometry of a mesh whose points, lines or wires are laid out as those of `like` are.
Geometry with_mesh(const Geometry& like, MeshPtr mesh);

/// For a wireframe, no vertex is shared, so that its index modulo 3 is its corner.
Geometry make_geometry(MeshPtr mesh, bool wireframe);

}  // namespace texrender
