#include "render/raster/culling.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

namespace texrender {
namespace {

/// The least and the greatest depth of what the view can see of an instance, in world units.
dvec2 depth_range(const Instance& instance, const ProjectiveCamera& view, const Volume& frustum) {
  const Bounds& box = instance.world_bounds;
  if (view.is_orthographic && instance.is_triangles() && box.radius() > 2 * glm::length(view.half_extent)) {
    // Depth is linear here, so a vast floor must not stretch its range.
    dvec2 range(HUGE_VAL, -HUGE_VAL);
    for (const dvec3& corner : Polyhedron(instance.box()).within(frustum).corners())
      range = {std::min(range.x, view.depth_of(corner)), std::max(range.y, view.depth_of(corner))};
    return range;
  }
  const double spread = glm::dot((box.high - box.low) / 2.0, glm::abs(view.axes[2]));
  const dvec2 range = view.depth_of(box.center()) + dvec2(-spread, spread);
  if (view.is_orthographic) return range;
  const double widest_cosine = 1 / glm::length(dvec3(glm::abs(view.center) + view.half_extent, 1));
  return {std::max(range.x, box.distance_to(view.position) * widest_cosine), range.y};
}

std::vector<IndexRange> ranges_of(const Instance& instance, std::size_t draw, const dmat4& picture_from_world,
                                  ivec2 size) {
  const Geometry& geometry = *instance.geometry;
  const dmat4 picture_from_mesh = picture_from_world * instance.world_from_mesh();
  const auto box_of = [&](const Bounds& part) {
    return pixels_of(part.corners(), picture_from_mesh, size, 1 + instance.sprite_size / 2);
  };
  const PixelBox box = box_of(geometry.bounds);
  const std::size_t count = geometry.mesh->indices.size();
  constexpr int small = 64;
  if (box.empty()) return {};
  if (box.size().x <= small && box.size().y <= small) return {{draw, 0, count, box}};
  std::vector<IndexRange> ranges;
  for (std::size_t chunk = 0; chunk < geometry.chunks.size(); ++chunk) {
    const std::size_t first = chunk * Geometry::chunk_indices;
    const IndexRange range{draw, first, std::min(Geometry::chunk_indices, count - first),
                           box_of(geometry.chunks[chunk])};
    if (!range.box.empty()) ranges.push_back(range);
  }
  return ranges;
}

/// Among very many boxes, some are assumed to overlap.
bool any_overlap(const std::vector<PixelBox>& boxes) {
  if (boxes.size() > 1024) return true;
  for (auto box = boxes.begin(); box != boxes.end(); ++box) {
    if (std::any_of(boxes.begin(), box, [&](const PixelBox& other) { return !other.within(*box).empty(); }))
      return true;
  }
  return false;
}

std::vector<IndexRange> ranges_within(const std::vector<IndexRange>& ranges, const PixelBox& tile,
                                      PixelBox& covered) {
  std::vector<IndexRange> kept;
  for (const IndexRange& range : ranges) {
    const PixelBox box = range.box.within(tile);
    if (box.empty()) continue;
    covered = covered.joined(box);
    if (!kept.empty() && kept.back().draw == range.draw && kept.back().first + kept.back().count == range.first &&
        kept.back().count < most_queued_indices) {
      kept.back().count += range.count;
      kept.back().box = kept.back().box.joined(box);
    } else {
      kept.push_back({range.draw, range.first, range.count, box});
    }
  }
  return kept;
}

}  // namespace

IndexRanges IndexRanges::within(const PixelBox& tile) const {
  IndexRanges kept;
  for (const auto part :
       {&IndexRanges::opaque, &IndexRanges::in_contact, &IndexRanges::translucent, &IndexRanges::layered})
    kept.*part = ranges_within(this->*part, tile, kept.box);
  return kept;
}

CulledView::CulledView(const DrawList& list, const ProjectiveCamera& view) {
  const dmat4 picture_from_world = view.picture_from_world();
  const Volume frustum = view.frustum();
  double near = HUGE_VAL;
  double far = -HUGE_VAL;
  std::vector<PixelBox> translucent_boxes;
  for (std::size_t index = 0; index < list.draws.size(); ++index) {
    const Draw& draw = list.draws[index];
    const Instance& instance = *draw.instance;
    if (instance.is_triangles() && !instance.box().may_touch(frustum)) continue;
    const dvec2 depths = depth_range(instance, view, frustum);
    if (depths.x > view.farthest) continue;
    const std::vector<IndexRange> parts = ranges_of(instance, index, picture_from_world, view.size);
    if (parts.empty() || depths.x > depths.y) continue;
    near = std::min(near, depths.x);
    far = std::max(far, std::min(depths.y, view.farthest));

    const auto add_to = [&](std::vector<IndexRange>& all) { all.insert(all.end(), parts.begin(), parts.end()); };
    const Coverage coverage = draw.shader->coverage;
    if (coverage != Coverage::Translucent) add_to(draw.has_contact ? ranges.in_contact : ranges.opaque);
    if (coverage != Coverage::Opaque || draw.lies_on_translucent) add_to(ranges.layered);
    needs_peeling = needs_peeling || draw.lies_on_translucent;
    has_layers |= coverage != Coverage::Opaque && !has_one_layer({&instance, draw.shows_back_faces});
    if (coverage == Coverage::Opaque) continue;
    add_to(ranges.translucent);
    PixelBox& box = translucent_boxes.emplace_back();
    for (const IndexRange& range : parts) box = box.joined(range.box);
  }
  has_layers = has_layers || list.is_for_shadows || any_overlap(translucent_boxes);
  needs_peeling = !translucent_boxes.empty() && (needs_peeling || (has_layers && list.exact_translucency));
  if (near > far) return;

  const double unit = list.space.unit;
  dmat4 rows = glm::transpose(picture_from_world * list.space.to_world());
  if (view.is_orthographic) {
    const double across = 2 * glm::length(view.half_extent);
    const double margin = 0.01 * std::max(far - near, 0.01 * across);
    near = view.sees_behind ? near - margin : std::max(near - margin, -1e-4 * margin);
    if (view.nearest > 0) near = std::max(near, view.nearest);
    far = std::max(far, near) + margin;
    rows[2] = (dvec4(0, 0, 0, far) - rows[2]) / (far - near);
    coplanar_depth = {1e-6 * (1 + across / (far - near)), 0};
  } else {
    // The far plane is at infinity, and floats resolve the same part of any depth, so the near plane can be very
    // near.
    rows[2] = {0, 0, 0, std::max({0.5 * near, 1e-6 * std::clamp(far, 1e-6 * unit, 10 * unit), view.nearest})};
    rows /= unit;
    coplanar_depth = {0, 4e-6};
  }
  picture_from_render = glm::transpose(rows);
}

}  // namespace texrender
