#include "render/shadows/steep_walls.hpp"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <optional>

#include "geometry/queries.hpp"
#include "render/shadows/height_cells.hpp"

namespace texrender {
namespace {

class WallCells {
public:
  explicit WallCells(const ShadowMap& map)
      : map_(map), map_from_world_(map.map_from_world()), frustum_(map.view.frustum()), cells_(map.view.size) {}

  void add(const Instance& instance) {
    const dmat4 world_from_mesh = instance.world_from_mesh();
    const auto is_in_view = [&](const Bounds& part) {
      return OrientedBox{part, world_from_mesh}.may_touch(frustum_);
    };
    if (!is_in_view(instance.geometry->bounds)) return;
    for_each_triangle(*instance.geometry, world_from_mesh, is_in_view, [&](const Triangle& corners) {
      const dvec3 normal = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
      const auto is_steep_at = [&](const dvec3& corner) {
        const dvec3 ray = map_.view.is_orthographic ? map_.view.axes[2] : corner - map_.view.position;
        const double along = glm::dot(normal, ray);
        return 9 * along * along < glm::dot(normal, normal) * glm::dot(ray, ray);
      };
      if (!is_steep_at(corners[0]) &&
          (map_.view.is_orthographic || (!is_steep_at(corners[1]) && !is_steep_at(corners[2]))))
        return;
      add_wall(corners);
    });
  }

  std::vector<float> words() const { return cells_.words(); }

private:
  void mark(const dvec3& point) {
    const ivec2 texel = glm::clamp(dvec2(point), dvec2(0), dvec2(map_.view.size - 1));
    cells_.add(texel.x, texel.y, static_cast<float>(point.z));
  }

  void mark_line(const dvec3& from, const dvec3& to) {
    const int steps = static_cast<int>(std::min(glm::distance(dvec2(from), dvec2(to)), 1e5)) + 1;
    for (int i = 0; i <= steps; ++i) mark(glm::mix(from, to, static_cast<double>(i) / steps));
  }

  /// Its outline, since it may have no area, and a line across it for each row of texels.
  void add_wall(const Triangle& corners) {
    outline_.assign(corners.begin(), corners.end());
    for (const HalfSpace& side : frustum_) clip_polygon(outline_, side);
    Bounds box;
    for (dvec3& corner : outline_) {
      const dvec4 seen = map_from_world_ * dvec4(corner, 1);
      if (!(seen.w > 1e-12)) return;
      box.add(corner = dvec3(seen) / seen.w);
    }
    const auto next = [&](std::size_t i) { return outline_[(i + 1) % outline_.size()]; };
    for (std::size_t i = 0; i < outline_.size(); ++i) mark_line(outline_[i], next(i));
    if (std::min(box.high.x - box.low.x, box.high.y - box.low.y) < 2) return;
    for (int row = std::max(static_cast<int>(box.low.y), 0); row <= std::min<double>(box.high.y, map_.view.size.y);
         ++row) {
      std::optional<dvec3> entry;
      for (std::size_t i = 0; i < outline_.size(); ++i) {
        if ((outline_[i].y < row) == (next(i).y < row)) continue;
        const dvec3 crossing = glm::mix(outline_[i], next(i), (row - outline_[i].y) / (next(i).y - outline_[i].y));
        if (entry) mark_line(*entry, crossing);
        entry = crossing;
      }
    }
  }

  const ShadowMap& map_;
  const dmat4 map_from_world_;
  const Volume frustum_;
  HeightCells cells_;
  std::vector<dvec3> outline_;
};

}  // namespace

std::vector<float> steep_wall_spans(const DrawList& list, const ShadowMap& map) {
  WallCells cells(map);
  for (const Draw& draw : list.draws) {
    if (draw.is_wall) cells.add(*draw.instance);
  }
  return cells.words();
}

}  // namespace texrender
