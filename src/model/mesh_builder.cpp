#include <algorithm>
#include <glm/geometric.hpp>
#include <numeric>

#include "base/error.hpp"
#include "base/srgb.hpp"
#include "geometry/point_table.hpp"
#include "model/smoothing.hpp"
#include "model/triangulate.hpp"
#include "scene/origin.hpp"

namespace texrender::models {
namespace {

constexpr std::uint32_t no_index = UINT32_MAX;

void triangulate_group(FaceGroup& group, const std::vector<dvec3>& positions) {
  if (group.polygons.empty()) return;
  Indices order;
  order.reserve(group.positions.size() * 3 / 2);
  std::size_t next = 0;
  std::vector<dvec3> outline;
  Indices triangles;
  for (const auto& [first, count] : std::exchange(group.polygons, {})) {
    while (next < first) order.push_back(next++);
    outline.clear();
    for (; next < first + count; ++next) outline.push_back(positions[group.positions[next]]);
    triangulate(outline, triangles);
    for (const std::uint32_t place : triangles) order.push_back(first + place);
  }
  while (next < group.positions.size()) order.push_back(next++);
  for (Indices* indices : {&group.positions, &group.uvs, &group.normals, &group.colors}) {
    if (indices->empty()) continue;
    Indices picked(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) picked[i] = (*indices)[order[i]];
    *indices = std::move(picked);
  }
}

/// Alpha is not read: scanners fill it with anything, zero included.
void decode_colors(std::vector<vec3>& colors) {
  const bool is_bytes =
      std::ranges::any_of(colors, [](const vec3& color) { return std::max({color.r, color.g, color.b}) >= 2; });
  for (vec3& color : colors) {
    for (int i = 0; i < 3; ++i)
      color[i] = color[i] > 0 ? decode_srgb(std::min(color[i] / (is_bytes ? 255 : 1), 1.0F)) : 0;
  }
}

/// One attribute of a group's corners.
template <class Value>
struct CornerValues {
  CornerValues(const Attribute<Value>& attribute, const Indices& own, const Indices& positions)
      : values(attribute.values),
        indices(!own.empty()                                ? &own
                : attribute.is_by_vertex && !values.empty() ? &positions
                                                            : nullptr) {}

  explicit operator bool() const { return indices != nullptr; }
  const Value& operator[](std::size_t corner) const { return values[(*indices)[corner]]; }

  const std::vector<Value>& values;
  const Indices* indices;
};

class MeshBuilder {
public:
  explicit MeshBuilder(PolygonSoup soup) : soup_(std::move(soup)) {
    std::erase_if(soup_.groups, [](const FaceGroup& group) { return group.positions.empty(); });
    if (soup_.groups.empty() && !soup_.positions.empty()) {
      check_triangle_count(soup_.positions.size());
      FaceGroup& cloud = soup_.groups.emplace_back(
          FaceGroup{.primitive = Primitive::Points, .positions = Indices(soup_.positions.size())});
      std::iota(cloud.positions.begin(), cloud.positions.end(), 0);
    }
    check_part_count(soup_.groups.size());
    for (vec2& uv : soup_.uvs.values) uv = is_finite(uv) ? uv : vec2(0);
    for (vec3& normal : soup_.normals.values)
      normal = is_finite(glm::normalize(normal)) ? glm::normalize(normal) + 0.0F : vec3(0);
    decode_colors(soup_.colors.values);
  }

  ImportedMeshes build(double crease_degrees) {
    ImportedMeshes result{.origin = weld_positions()};
    for (FaceGroup& group : soup_.groups) triangulate_group(group, soup_.positions);
    soup_.positions = std::vector<dvec3>();

    Indices unlit_points;
    std::vector<std::optional<std::size_t>> first_corners;
    for (const FaceGroup& group : soup_.groups) {
      const bool needs_normals = group.primitive == Primitive::Triangles && !has_normals(group);
      first_corners.push_back(needs_normals ? std::optional(unlit_points.size()) : std::nullopt);
      if (!needs_normals) continue;
      const std::size_t start = unlit_points.size();
      unlit_points.resize(start + group.positions.size());
      for (std::size_t i = 0; i < group.positions.size(); ++i)
        unlit_points[start + i] = point_of_[group.positions[i]];
    }
    if (!unlit_points.empty()) smooth_.emplace(locations_, unlit_points, crease_degrees);
    unlit_points = Indices();

    latest_vertex_.assign(locations_.size(), no_index);
    for (std::size_t i = 0; i < soup_.groups.size(); ++i)
      result.meshes.push_back({mesh_of(soup_.groups[i], first_corners[i]), soup_.groups[i].material});
    return result;
  }

private:
  /// Returns the origin, which only the positions that are drawn have a say in.
  dvec3 weld_positions() {
    const std::vector<dvec3>& positions = soup_.positions;
    point_of_.assign(positions.size(), no_index);
    for (const FaceGroup& group : soup_.groups) {
      for (const std::uint32_t index : group.positions) point_of_[index] = 0;
    }
    OriginFinder finder;
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (point_of_[i] == no_index) continue;
      if (!is_finite(vec3(positions[i]))) throw input_error("a position is NaN or infinite");
      finder.add(positions[i]);
    }
    const dvec3 origin = finder.origin();
    PointTable table(positions.size());
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (i + 16 < positions.size()) table.expect(positions[i + 16] - origin);
      if (point_of_[i] != no_index) point_of_[i] = table.number_of(positions[i] - origin);
    }
    locations_ = std::move(table.points);
    return origin;
  }

  /// Some exporters write zeros for normals that they do not have.
  bool has_normals(const FaceGroup& group) const {
    const CornerValues normals(soup_.normals, group.normals, group.positions);
    return normals &&
           std::ranges::none_of(*normals.indices, [&](std::uint32_t i) { return normals.values[i] == vec3(0); });
  }

  /// If the group is smoothed, `first_corner` is its place among all the smoothed corners.
  Mesh mesh_of(FaceGroup& group, std::optional<std::size_t> first_corner) {
    constexpr int longest_search = 16;  // Beyond it a vertex is repeated, which keeps the time linear.
    const CornerValues uvs(soup_.uvs, group.uvs, group.positions);
    const CornerValues normals(soup_.normals, group.normals, group.positions);
    const CornerValues colors(soup_.colors, group.colors, group.positions);
    const bool is_lit = first_corner || has_normals(group);
    Mesh mesh{.primitive = group.primitive};
    Indices points;
    Indices earlier_vertex;  // At the same point.
    for (std::size_t corner = 0; corner < group.positions.size(); ++corner) {
      const std::uint32_t point = point_of_[group.positions[corner]];
      const vec3 normal = first_corner ? smooth_->at(*first_corner + corner, point)
                          : is_lit     ? normals[corner]
                                       : vec3(0);
      const auto is_same = [&](std::uint32_t vertex) {
        return (!is_lit || mesh.normals[vertex] == normal) && (!uvs || mesh.uvs[vertex] == uvs[corner]) &&
               (!colors || vec3(mesh.colors[vertex]) == colors[corner]);
      };
      std::uint32_t vertex = latest_vertex_[point];
      for (int tries = 1; vertex != no_index && !is_same(vertex); ++tries)
        vertex = tries < longest_search ? earlier_vertex[vertex] : no_index;
      if (vertex == no_index) {
        vertex = points.size();
        points.push_back(point);
        earlier_vertex.push_back(std::exchange(latest_vertex_[point], vertex));
        if (is_lit) mesh.normals.push_back(normal);
        if (uvs) mesh.uvs.push_back(uvs[corner]);
        if (colors) mesh.colors.emplace_back(colors[corner], 1);
      }
      group.positions[corner] = vertex;
    }
    mesh.indices = std::move(group.positions);
    mesh.positions.reserve(points.size());
    for (const std::uint32_t point : points) {
      mesh.positions.push_back(locations_[point]);
      latest_vertex_[point] = no_index;
    }
    return mesh;
  }

  PolygonSoup soup_;
  Indices point_of_;  ///< For each position; equal ones share a point.
  std::vector<vec3> locations_;
  std::optional<SmoothNormals> smooth_;
  Indices latest_vertex_;  ///< For each point, in the mesh that is being made.
};

}  // namespace

ImportedMeshes build_meshes(PolygonSoup soup, double crease_degrees) {
  return MeshBuilder(std::move(soup)).build(crease_degrees);
}

}  // namespace texrender::models
