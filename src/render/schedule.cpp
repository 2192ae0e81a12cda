#include "render/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

namespace texrender {
namespace {

/// The least and the greatest depth of a box in front of the view, in world units.
dvec2 depth_range(const Bounds& box, const View& view) {
  const double middle = glm::dot(view.position - box.center(), view.axes[2]);
  const double spread = glm::dot((box.high - box.low) / 2.0, glm::abs(view.axes[2]));
  return {middle - spread, middle + spread};
}

/// The clip planes, in world units.
dvec2 clip_range(const Shot& shot, const View& view) {
  const double widest_cosine = 1 / glm::length(dvec3(view.half_extent, 1));
  double near = HUGE_VAL;
  double far = -HUGE_VAL;
  for (const Draw& draw : shot.draws) {
    const Bounds& box = draw.instance->world_bounds;
    const dvec2 depths = depth_range(box, view);
    near = std::min(
        near, view.is_orthographic ? depths.x : std::max(depths.x, box.distance_to(view.position) * widest_cosine));
    far = std::max(far, depths.y);
  }
  if (!view.is_orthographic) return {std::max(0.5 * near, 1e-6 * std::max(far, 1e-6 * shot.space.unit)), far};
  const double margin = 0.01 * std::max(far - near, 0.01 * shot.space.unit);
  near = view.sees_behind ? near - margin : std::max(near - margin, -1e-4 * margin);
  return {near, std::max(far, near) + margin};
}

dmat4 projection(const Shot& shot, const View& view) {
  const dvec2 clip = clip_range(shot, view) / shot.space.unit;
  const dvec2 scale = dvec2(view.size) / 2.0 / view.half_extent * (view.is_orthographic ? shot.space.unit : 1);
  dmat4 picture_from_eye(dmat3(scale.x, 0, 0, 0, scale.y, 0, 0, 0, 0));
  if (view.is_orthographic) {
    picture_from_eye[2].z = 1 / (clip.y - clip.x);
    picture_from_eye[3].z = clip.y / (clip.y - clip.x);
  } else {
    picture_from_eye[2].w = -1;
    picture_from_eye[3] = {0, 0, clip.x, 0};  // The far plane is at infinity.
  }
  dmat4 eye_from_render(glm::transpose(view.axes));
  eye_from_render[3] = dvec4(-shot.space.from_world(view.position) * view.axes, 1);
  return picture_from_eye * eye_from_render;
}

PixelBox pixels_of(const Bounds& box, const dmat4& picture_from_box, ivec2 size, double margin) {
  dvec2 low(HUGE_VAL);
  dvec2 high(-HUGE_VAL);
  int behind = 0;
  for (const dvec3& corner : box.corners()) {
    const dvec4 point = picture_from_box * dvec4(corner, 1);
    if (point.w > 0) {
      low = glm::min(low, dvec2(point) / point.w);
      high = glm::max(high, dvec2(point) / point.w);
    } else {
      ++behind;
    }
  }
  if (behind > 0) return behind == 8 ? PixelBox() : PixelBox{{0, 0}, size};
  const auto pixel = [&](const dvec2& place) {
    return ivec2(glm::clamp(place + dvec2(size) / 2.0, dvec2(0), dvec2(size)));
  };
  return {pixel(low - margin), pixel(high + margin + 1.0)};
}

struct Triangle {
  double depth;
  std::uint32_t draw;
  std::uint32_t first;
};

/// Sorts all translucent triangles together. Each run of one object costs a draw call, so objects that are
/// tangled up take turns only between slices of depth.
void sort_translucent(const Shot& shot, const View& view, const std::vector<PixelBox>& boxes, Schedule& schedule) {
  std::vector<Triangle> triangles;
  for (std::uint32_t draw = 0; draw < shot.draws.size(); ++draw) {
    if (shot.draws[draw].shader->coverage == Coverage::Opaque || boxes[draw].empty()) continue;
    const Instance& instance = *shot.draws[draw].instance;
    const Mesh& mesh = *instance.geometry->mesh;
    const dmat4 world_from_mesh = instance.world_from_mesh();
    const dvec3 per_unit = -view.axes[2] * dmat3(world_from_mesh) / 2.0;
    const double at_origin = glm::dot(view.position - dvec3(world_from_mesh[3]), view.axes[2]);
    for (std::uint32_t first = 0; first + 2 < mesh.indices.size(); first += 3) {
      // Midway between the nearest and the farthest corner, which is the same for both halves of a rectangle.
      const auto corner = [&](int k) { return glm::dot(per_unit, dvec3(mesh.positions[mesh.indices[first + k]])); };
      const auto [least, most] = std::minmax({corner(0), corner(1), corner(2)});
      triangles.push_back({at_origin + least + most, draw, first});
    }
  }
  if (triangles.empty()) return;
  std::stable_sort(triangles.begin(), triangles.end(),
                   [](const Triangle& a, const Triangle& b) { return a.depth > b.depth; });

  constexpr std::size_t slices = 1024;
  const std::size_t per_slice = triangles.size() / slices + 1;
  std::vector<std::size_t> first_seen(shot.draws.size());
  for (std::size_t begin = 0; begin < triangles.size(); begin += per_slice) {
    const std::size_t end = std::min(begin + per_slice, triangles.size());
    for (std::size_t i = end; i-- > begin;) first_seen[triangles[i].draw] = i;
    std::stable_sort(&triangles[begin], triangles.data() + end,
                     [&](const Triangle& a, const Triangle& b) { return first_seen[a.draw] < first_seen[b.draw]; });
  }
  for (const Triangle& triangle : triangles) {
    if (schedule.translucent.empty() || schedule.translucent.back().draw != triangle.draw) {
      schedule.translucent.push_back({triangle.draw, schedule.sorted_indices.size(), 0, boxes[triangle.draw]});
    }
    schedule.translucent.back().count += 3;
    const std::uint32_t* corners = &shot.draws[triangle.draw].instance->geometry->mesh->indices[triangle.first];
    schedule.sorted_indices.insert(schedule.sorted_indices.end(), corners, corners + 3);
  }
}

}  // namespace

PixelBox PixelBox::within(const PixelBox& other) const {
  return {glm::max(low, other.low), glm::min(high, other.high)};
}

PixelBox PixelBox::joined(const PixelBox& other) const {
  if (empty() || other.empty()) return empty() ? other : *this;
  return {glm::min(low, other.low), glm::max(high, other.high)};
}

Schedule make_schedule(const Shot& shot, const View& view) {
  Schedule schedule;
  if (shot.draws.empty()) return schedule;
  schedule.picture_from_render = projection(shot, view);
  std::vector<PixelBox> boxes;
  for (std::size_t draw = 0; draw < shot.draws.size(); ++draw) {
    const Instance& instance = *shot.draws[draw].instance;
    const Geometry& geometry = *instance.geometry;
    const dmat4 picture_from_object =
        schedule.picture_from_render * shot.space.from_world(instance.world_from_object);
    const double reach = instance.material->displacement ? std::abs(instance.material->displacement->strength) : 0;
    const auto box_of = [&](const Bounds& part) {
      return pixels_of(part.transformed(instance.object_from_mesh).grown(reach), picture_from_object, view.size,
                       1 + instance.sprite_size / 2);
    };
    const PixelBox box = boxes.emplace_back(box_of(geometry.bounds));
    if (box.empty() || shot.draws[draw].shader->coverage == Coverage::Translucent) continue;

    constexpr int small = 64;
    const std::size_t count = geometry.mesh->indices.size();
    if (box.size().x <= small && box.size().y <= small) {
      schedule.opaque.push_back({draw, 0, count, box});
      continue;
    }
    for (std::size_t chunk = 0; chunk < geometry.chunks.size(); ++chunk) {
      const std::size_t first = chunk * Geometry::chunk_indices;
      const Run run{draw, first, std::min(Geometry::chunk_indices, count - first), box_of(geometry.chunks[chunk])};
      if (!run.box.empty()) schedule.opaque.push_back(run);
    }
  }
  sort_translucent(shot, view, boxes, schedule);
  return schedule;
}

}  // namespace texrender
