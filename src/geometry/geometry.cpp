#include "geometry/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <numeric>

#include "geometry/islands.hpp"

namespace texrender {
namespace {

Mesh unshared(const Mesh& mesh) {
  Mesh result = gathered(mesh, mesh.indices);
  result.indices.resize(mesh.indices.size());
  std::iota(result.indices.begin(), result.indices.end(), 0);
  return result;
}

Mesh as_quads(const Mesh& mesh) {
  const std::size_t stride = mesh.primitive == Primitive::Lines ? 2 : 1;
  std::vector<std::uint32_t> vertices;
  for (std::size_t i = 0; i + stride <= mesh.indices.size(); i += stride) {
    const std::uint32_t start = mesh.indices[i];
    const std::uint32_t end = mesh.indices[i + stride - 1];
    vertices.insert(vertices.end(), {start, end, start, end});
  }
  Mesh result = gathered(mesh, vertices);
  result.tangents.clear();
  for (std::uint32_t first = 0; first < vertices.size(); first += 4) {
    result.indices.insert(result.indices.end(), {first, first + 1, first + 3, first, first + 3, first + 2});
    result.tangents.insert(result.tangents.end(), 4,
                           vec4(result.positions[first + 1] - result.positions[first], 1));
  }
  return result;
}

Convexity convexity_of(const Mesh& mesh, const Bounds& bounds) {
  const dvec3 size = bounds.high - bounds.low;
  if (size.x == 0 || size.y == 0 || size.z == 0) return Convexity::Flat;
  if (mesh.indices.size() != 36) return Convexity::Unknown;
  // Twelve triangles that each cover half a side.
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
    Bounds triangle;
    for (std::size_t k = i; k < i + 3; ++k) triangle.add(mesh.positions[mesh.indices[k]]);
    int spanned = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double extent = triangle.high[axis] - triangle.low[axis];
      const bool is_on_a_side = triangle.low[axis] == bounds.high[axis] || triangle.high[axis] == bounds.low[axis];
      if (extent == size[axis]) ++spanned;
      if (extent != size[axis] && !is_on_a_side) return Convexity::Unknown;
    }
    if (spanned != 2) return Convexity::Unknown;
  }
  return Convexity::Box;
}

double longest_edge_of(const Mesh& mesh) {
  double squared = 0;
  for (std::size_t i = 0; i + 2 < mesh.indices.size(); i += 3) {
    const auto corner = [&](std::size_t k) { return dvec3(mesh.positions[mesh.indices[i + k]]); };
    for (const dvec3& edge : {corner(1) - corner(0), corner(2) - corner(1), corner(0) - corner(2)})
      squared = std::max(squared, glm::dot(edge, edge));
  }
  return std::sqrt(squared);
}

}  // namespace

std::size_t Geometry::byte_size() const {
  std::size_t size = mesh->indices.size() * sizeof(std::uint32_t);
  for_each_attribute(
      [&](auto attribute) { size += ((*mesh).*attribute).size() * sizeof(((*mesh).*attribute)[0]); });
  return size;
}

Mesh gathered(const Mesh& mesh, const std::vector<std::uint32_t>& vertices) {
  Mesh result{.is_mikktspace = mesh.is_mikktspace};
  for_each_attribute([&](auto attribute) {
    if ((mesh.*attribute).empty()) return;
    (result.*attribute).reserve(vertices.size());
    for (const std::uint32_t vertex : vertices) (result.*attribute).push_back((mesh.*attribute)[vertex]);
  });
  return result;
}

Mesh with_vertices_split(const Mesh& mesh, const std::vector<std::uint32_t>& kinds) {
  const std::vector<std::uint32_t> indices = paired(mesh.indices, kinds);
  std::vector<std::uint32_t> vertices;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (indices[i] == vertices.size()) vertices.push_back(mesh.indices[i]);
  }
  Mesh split = gathered(mesh, vertices);
  split.indices = indices;
  return split;
}

vec3 unit_or(const dvec3& vector, const vec3& fallback) {
  const double length = glm::length(vector);
  return length > 0 && std::isfinite(length) ? vec3(vector / length) : fallback;
}

dvec3 area_vector(const std::vector<vec3>& positions, const std::uint32_t* corners) {
  const dvec3 first = positions[corners[0]];
  return glm::cross(dvec3(positions[corners[1]]) - first, dvec3(positions[corners[2]]) - first) / 2.0;
}

Mesh with_flat_normals(const Mesh& mesh) {
  std::vector<vec3> normals(mesh.indices.size());
  for (std::size_t i = 0; i < normals.size(); ++i)
    normals[i] = unit_or(area_vector(mesh.positions, &mesh.indices[i - i % 3]), {0, 0, 1});
  Mesh flat = with_vertices_split(mesh, welded(normals));
  flat.normals.resize(flat.positions.size());
  for (std::size_t i = 0; i < normals.size(); ++i) flat.normals[flat.indices[i]] = normals[i];
  return flat;
}

Mesh with_mean_normals(Mesh mesh) {
  std::vector<dvec3> sums(mesh.positions.size(), dvec3(0));
  for (std::size_t i = 0; i + 2 < mesh.indices.size(); i += 3) {
    const dvec3 normal = area_vector(mesh.positions, &mesh.indices[i]);
    for (std::size_t k = 0; k < 3; ++k) sums[mesh.indices[i + k]] += normal;
  }
  for (const dvec3& sum : sums) mesh.normals.emplace_back(sum == dvec3(0) ? sum : glm::normalize(sum));
  return mesh;
}

Geometry make_geometry(MeshPtr mesh, bool wireframe) {
  const Geometry like{.drawn_from = mesh->primitive};
  if (mesh->primitive != Primitive::Triangles) {
    mesh = std::make_shared<const Mesh>(as_quads(*mesh));
  } else if (wireframe) {
    mesh = std::make_shared<const Mesh>(unshared(*mesh));
  }
  return with_mesh(like, std::move(mesh));
}

Geometry with_mesh(const Geometry& like, MeshPtr mesh) {
  Geometry geometry{.drawn_from = like.drawn_from};
  for (std::size_t first = 0; first < mesh->indices.size(); first += Geometry::chunk_indices) {
    vec3 low = mesh->positions[mesh->indices[first]];
    vec3 high = low;
    for (std::size_t i = first; i < std::min(first + Geometry::chunk_indices, mesh->indices.size()); ++i) {
      const vec3& point = mesh->positions[mesh->indices[i]];
      low = {std::min(low.x, point.x), std::min(low.y, point.y), std::min(low.z, point.z)};
      high = {std::max(high.x, point.x), std::max(high.y, point.y), std::max(high.z, point.z)};
    }
    geometry.bounds.add(geometry.chunks.emplace_back(Bounds{low, high}));
  }
  geometry.has_translucent_colors =
      std::any_of(mesh->colors.begin(), mesh->colors.end(), [](const vec4& color) { return color.a < 1; });
  if (geometry.drawn_from == Primitive::Triangles) {
    geometry.convexity = convexity_of(*mesh, geometry.bounds);
    geometry.longest_edge = longest_edge_of(*mesh);
  }
  geometry.mesh = std::move(mesh);
  return geometry;
}

}  // namespace texrender
