#include "geometry/subdivide.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

namespace texrender {
namespace {

class Subdivider {
public:
  Subdivider(const Mesh& mesh, const dmat4& eye_from_mesh, double ratio, double least_distance)
      : mesh_(mesh), eye_from_mesh_(eye_from_mesh), ratio_(ratio), least_distance_(least_distance) {
    positions_.assign(mesh.positions.begin(), mesh.positions.end());
    uvs_.assign(mesh.uvs.begin(), mesh.uvs.end());
    if (mesh_.second_uvs.empty()) mesh_.second_uvs = mesh.uvs;
    mesh_.indices.clear();
    for (std::size_t i = 0; i + 2 < mesh.indices.size(); i += 3)
      add({mesh.indices[i], mesh.indices[i + 1], mesh.indices[i + 2]}, true);
  }

  std::size_t index_count() const { return mesh_.indices.size(); }

  LocalMesh finish() {
    std::uint32_t nearest = mesh_.indices[0];
    for (const std::uint32_t vertex : mesh_.indices) {
      if (glm::length(seen(vertex)) < glm::length(seen(nearest))) nearest = vertex;
    }
    LocalMesh local{.origin = positions_[nearest], .uv_origin = uvs_.empty() ? dvec2(0) : uvs_[nearest]};
    for (std::size_t i = 0; i < mesh_.rest_positions.size(); ++i)
      mesh_.rest_positions[i] = dvec3(mesh_.rest_positions[i] - mesh_.positions[i]) + positions_[i] - local.origin;
    for (std::size_t i = 0; i < positions_.size(); ++i) mesh_.positions[i] = positions_[i] - local.origin;
    for (std::size_t i = 0; i < uvs_.size(); ++i) mesh_.uvs[i] = uvs_[i] - local.uv_origin;
    local.mesh = std::move(mesh_);
    return local;
  }

private:
  using Corners = std::array<std::uint32_t, 3>;

  dvec3 seen(std::uint32_t vertex) const { return eye_from_mesh_ * dvec4(positions_[vertex], 1); }
  double allowed_length(const dvec3& nearest) const {
    return ratio_ * std::max(glm::length(nearest), least_distance_);
  }

  std::uint32_t add_vertex(const Corners& from, const dvec3& weights) {
    const auto append = [&]<class Value>(std::vector<Value>& values) {
      using Wide = glm::vec<Value::length(), double>;
      if (values.empty()) return;
      values.emplace_back(Wide(values[from[0]]) * weights.x + Wide(values[from[1]]) * weights.y +
                          Wide(values[from[2]]) * weights.z);
    };
    for_each_attribute([&](auto attribute) { append(mesh_.*attribute); });
    append(positions_);
    append(uvs_);
    return static_cast<std::uint32_t>(positions_.size() - 1);
  }

  /// The edge's length if it is too long, else 0. Its ends alone decide, so both of its triangles agree.
  double excess_length(std::uint32_t from, std::uint32_t to) const {
    const dvec3 middle = (seen(from) + seen(to)) / 2.0;
    const dvec3 edge = seen(to) - seen(from);
    const double length = glm::length(edge);
    if (length <= ratio_ * least_distance_ || length < 1e-12 * glm::length(eye_from_mesh_[3])) return 0;
    const dvec3 nearest = middle - edge * std::clamp(glm::dot(middle, edge) / (length * length), -0.5, 0.5);
    return length > allowed_length(nearest) ? length : 0;
  }

  /// The weights of the point that is nearest the eye, if it lies inside and the triangle is too large for it.
  std::optional<dvec3> too_near_inside(const Corners& corners) const {
    const std::array p{seen(corners[0]), seen(corners[1]), seen(corners[2])};
    const dvec3 normal = glm::cross(p[1] - p[0], p[2] - p[0]);
    const dvec3 weights = normal * dmat3(glm::cross(p[1], p[2]), glm::cross(p[2], p[0]), glm::cross(p[0], p[1])) /
                          glm::dot(normal, normal);
    const double longest =
        std::max({glm::distance(p[0], p[1]), glm::distance(p[1], p[2]), glm::distance(p[2], p[0])});
    const bool is_inside = weights.x > 0 && weights.y > 0 && weights.z > 0;
    return is_inside && longest > allowed_length(dmat3(p[0], p[1], p[2]) * weights) ? std::optional(weights)
                                                                                    : std::nullopt;
  }

  void add(Corners corners, bool may_split_inside) {
    const std::array excess{excess_length(corners[0], corners[1]), excess_length(corners[1], corners[2]),
                            excess_length(corners[2], corners[0])};
    if (const auto* worst = std::max_element(excess.begin(), excess.end()); *worst > 0) {
      std::rotate(corners.begin(), corners.begin() + (worst - excess.begin()), corners.end());
      const std::uint32_t middle = add_vertex(corners, {0.5, 0.5, 0});
      add({corners[0], middle, corners[2]}, may_split_inside);
      add({middle, corners[1], corners[2]}, may_split_inside);
    } else if (const auto weights = may_split_inside ? too_near_inside(corners) : std::nullopt) {
      const std::uint32_t inner = add_vertex(corners, *weights);
      for (int i = 0; i < 3; ++i) add({corners[i], corners[(i + 1) % 3], inner}, false);
    } else {
      mesh_.indices.insert(mesh_.indices.end(), corners.begin(), corners.end());
    }
  }

  Mesh mesh_;
  std::vector<dvec3> positions_;
  std::vector<dvec2> uvs_;
  dmat4 eye_from_mesh_;
  double ratio_;
  double least_distance_;
};

}  // namespace

std::optional<LocalMesh> subdivide_near_eye(const Geometry& geometry, const dmat4& eye_from_mesh,
                                            double least_distance) {
  // At 16, rounding stays within the depths that count as coplanar. A large mesh is copied only for worse.
  const double ratio = std::max(16.0, static_cast<double>(geometry.triangle_count()) / 256);
  const double longest = geometry.longest_edge * largest_scale(eye_from_mesh);
  const auto is_far_enough = [&](const Bounds& part) {
    return longest <= ratio * std::max(part.transformed(eye_from_mesh).distance_to(dvec3(0)), least_distance);
  };
  if (is_far_enough(geometry.bounds) || std::all_of(geometry.chunks.begin(), geometry.chunks.end(), is_far_enough))
    return std::nullopt;
  Subdivider subdivider(*geometry.mesh, eye_from_mesh, ratio, least_distance);
  if (subdivider.index_count() == geometry.mesh->indices.size()) return std::nullopt;
  return subdivider.finish();
}

}  // namespace texrender
