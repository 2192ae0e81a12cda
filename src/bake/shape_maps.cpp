#include <glm/matrix.hpp>

#include "bake/maps.hpp"

namespace texrender {
namespace {

/// How one object bends, in render space.
class Bends {
public:
  explicit Bends(const TracedObject& object) : mesh_(*object.mesh), places_(welded(mesh_.positions)) {
    for (const vec3& position : mesh_.positions)
      positions_.push_back(object.render_from_mesh * vec4(position - object.mesh_origin, 1));
    const bool is_mirrored = glm::determinant(glm::mat3(object.render_from_mesh)) < 0;
    for (std::size_t i = 0; i < mesh_.indices.size(); ++i) {
      normals_.push_back(
          unit_or(object.is_flat ? area_vector(positions_, &mesh_.indices[i - i % 3]) * (is_mirrored ? -1.0 : 1.0)
                                 : dvec3(object.render_normal_from_mesh * mesh_.normals[mesh_.indices[i]]),
                  vec3(0)));
    }
    const std::vector<std::uint32_t> corners = renumbered(mesh_.indices, places_);
    twins_ = twin_edges(corners);
    smooth_corners_ = paired(corners, welded(normals_));
    sums_.resize(corners.size());
    for (std::size_t first = 0; first < corners.size(); first += 3) {
      // The mean curvature is half the divergence of the normal.
      const dvec3 area = area_vector(positions_, &mesh_.indices[first]);
      double spread = 0;
      for (std::uint32_t corner = first; corner < first + 3; ++corner)
        spread += glm::dot(normals_[next_corner(next_corner(corner))],
                           glm::cross(unit_or(area, vec3(0)), edge_from(corner))) /
                  4;
      for (int k = 0; k < 3; ++k) sums_[smooth_corners_[first + k]] += dvec2(spread, glm::length(area));
    }
  }

  /// The mean curvature. That of a hard edge is spread over `reach` on either side.
  double at(const SurfacePoint& point, float reach) const {
    const vec3 weights(1 - point.hit.weights.x - point.hit.weights.y, point.hit.weights);
    double curvature = 0;
    for (std::uint32_t k = 0, corner = 3 * point.hit.triangle; k < 3; ++k, ++corner) {
      const dvec2& sum = sums_[smooth_corners_[corner]];
      curvature += weights[static_cast<int>(k)] * sum.x / std::max(sum.y, 1e-300);
      const std::uint32_t twin = twins_[corner];
      if (twin == no_index) continue;
      const vec3 along = unit_or(edge_from(corner), vec3(0));
      const vec3 from_edge = point.position - positions_[mesh_.indices[corner]];
      const float gap = glm::length(from_edge - along * glm::dot(along, from_edge));
      const vec3 own = normals_[corner] + normals_[next_corner(corner)];
      const vec3 other = normals_[twin] + normals_[next_corner(twin)];
      const float side = glm::dot(area_vector(positions_, &mesh_.indices[corner - k]), dvec3(own)) < 0 ? -1 : 1;
      const float angle = std::atan2(side * glm::dot(glm::cross(own, other), along), glm::dot(own, other));
      curvature += angle / (2 * reach) * std::max(1 - gap / reach, 0.0F);
    }
    return point.hit.is_front ? curvature : -curvature;
  }

private:
  vec3 edge_from(std::uint32_t corner) const {
    return positions_[mesh_.indices[next_corner(corner)]] - positions_[mesh_.indices[corner]];
  }

  const Mesh& mesh_;
  std::vector<std::uint32_t> places_;
  std::vector<vec3> positions_;
  std::vector<vec3> normals_;  ///< For each corner.
  std::vector<std::uint32_t> twins_;
  std::vector<std::uint32_t> smooth_corners_;
  std::vector<dvec2> sums_;  ///< Of curvature times area, and of area.
};

Image map_of_points(const TexelSurface& surface, const std::function<vec3(const SurfacePoint&)>& value_at) {
  return surface.map_of([&](std::size_t texel, vec3& value) {
    const std::optional<TexelPoint> found = surface.at(texel);
    if (found) value = value_at(found->point);
    return found.has_value();
  });
}

}  // namespace

Image curvature_map(const TexelSurface& surface) {
  std::map<const TracedObject*, Bends> bends;
  for (const TracedObject* source : surface.sources) bends.try_emplace(source, *source);
  return map_of_points(surface, [&](const SurfacePoint& point) {
    const auto own = bends.find(point.object);
    const double bend = own == bends.end() ? 0 : own->second.at(point, 0.015F * surface.size) * surface.size / 2;
    return vec3(0.5 + 0.5 * bend / (4 + std::abs(bend)));
  });
}

Image position_map(const TexelSurface& surface) {
  const dmat4 to_world = surface.scene.space.to_world();
  return map_of_points(surface,
                       [&](const SurfacePoint& point) { return vec3(to_world * dvec4(point.position, 1)); });
}

Image id_map(const TexelSurface& surface) {
  return map_of_points(surface, [&](const SurfacePoint& point) {
    // Steps of the golden ratio keep neighbouring numbers far apart in hue.
    const auto number = static_cast<double>(point.object - surface.scene.objects.data());
    const dvec3 hues = glm::abs(glm::fract(number * 0.6180339887 + dvec3(0, 2, 1) / 3.0) * 6.0 - 3.0);
    return vec3(glm::clamp(hues - 1.0, 0.0, 1.0) * (1 - 0.2 * std::fmod(number, 3)));
  });
}

}  // namespace texrender
