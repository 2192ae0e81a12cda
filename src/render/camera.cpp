#include "render/camera.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

namespace texrender {
namespace {

/// The part of the picture's width or height that framed objects fill.
constexpr double fill = 0.86;

bool is_orthographic(const Camera& camera) {
  return camera.projection == Projection(Lens::Orthographic);
}

dmat3 turntable(const Camera& camera) {
  return rotation_matrix({0, camera.turntable_degrees, 0});
}

/// `orbit` is used if the camera has no position.
dmat3 camera_axes(const Camera& camera, const dvec2& orbit) {
  if (!camera.position) {
    return turntable(camera) * look_along(-direction_of(orbit), camera.up, direction_of(orbit + dvec2(0, 90)));
  }
  const dvec3 forward = camera.target.value_or(dvec3(0)) - *camera.position;
  if (glm::length(forward) == 0) return turntable(camera) * look_along({0, 0, -1}, camera.up);
  return turntable(camera) * look_along(forward, camera.up, {0, 0, forward.y > 0 ? 1 : -1});
}

dvec2 aspect_of(const Output& output) {
  return {static_cast<double>(output.width) / output.height, 1};
}

dvec2 half_extent_of_lens(const Camera& camera, const Output& output) {
  return aspect_of(output) * std::tan(field_of_view(camera) * pi / 360);
}

/// Points whose hull holds the objects: their vertices where those are few, or else the corners of boxes.
std::vector<dvec3> outline_of(const Stage& stage) {
  constexpr std::size_t budget = 200'000;
  const std::size_t share = budget / std::max<std::size_t>(stage.instances.size(), 1);
  std::vector<dvec3> points;
  for (const Instance& instance : stage.instances) {
    const Geometry& geometry = *instance.geometry;
    const Mesh& mesh = *geometry.mesh;
    const dmat4 world_from_mesh = instance.world_from_mesh();
    const auto add_box = [&](const Bounds& box) {
      for (const dvec3& corner : box.transformed(world_from_mesh).grown(instance.reach()).corners())
        points.push_back(corner);
    };
    if (mesh.positions.size() <= share && !mesh.normals.empty() && instance.material->displacement) {
      const double strength = instance.material->displacement->strength;
      for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
        const dvec3 normal = dmat3(instance.object_from_mesh) * dvec3(mesh.normals[i]);
        points.emplace_back(world_from_mesh * dvec4(mesh.positions[i], 1));
        points.push_back(points.back() + dmat3(instance.world_from_object) * normal *
                                             (strength / std::max(glm::length(normal), 1e-30)));
      }
    } else if (mesh.positions.size() <= share) {
      for (const vec3& position : mesh.positions) points.emplace_back(world_from_mesh * dvec4(position, 1));
    } else if (geometry.chunks.size() <= share) {
      std::for_each(geometry.chunks.begin(), geometry.chunks.end(), add_box);
    } else {
      add_box(geometry.bounds);
    }
  }
  return points;
}

}  // namespace

double field_of_view(const Camera& camera) {
  return camera.fov.value_or(camera.projection == Projection(Layout::Fisheye) ? 180 : 45);
}

bool Framer::is_needed(const Camera& camera) {
  return std::holds_alternative<Lens>(camera.projection) &&
         (!camera.position || (is_orthographic(camera) && !camera.height));
}

void Framer::add(const Scene& scene, const Stage& stage) {
  Moment& moment =
      moments_.emplace_back(Moment{.camera = scene.camera, .output = scene.output, .outline = outline_of(stage)});
  for (const Instance& instance : stage.instances)
    moment.sprite_size = std::max(moment.sprite_size, instance.sprite_size);
}

Framing Framer::framing() const {
  Bounds bounds;
  for (const Moment& moment : moments_) {
    for (const dvec3& point : moment.outline) bounds.add(point);
  }
  if (bounds.empty()) return {};

  Framing framing{.target = bounds.center(), .distance = 0, .height = 0};
  for (const Moment& moment : moments_) {
    const Camera& camera = moment.camera;
    const dmat3 axes = camera_axes(camera, camera.orbit);
    const dvec3 target = camera.target.value_or(camera.position ? dvec3(0) : framing.target);
    const dvec2 room = glm::max(
        fill - static_cast<double>(moment.sprite_size) / dvec2(moment.output.width, moment.output.height), 0.1);
    const dvec2 slope = half_extent_of_lens(camera, moment.output) * room;
    for (const dvec3& point : moment.outline) {
      const dvec3 seen = (point - target) * axes;
      const dvec2 across = glm::abs(dvec2(seen));
      framing.distance = std::max(
          framing.distance, seen.z + std::max({across.x / slope.x, across.y / slope.y, 0.2 * bounds.radius()}));
      const dvec2 heights = 2.0 * across / (aspect_of(moment.output) * room);
      framing.height = std::max({framing.height, heights.x, heights.y});
    }
  }
  // A single point has no size to go by.
  if (framing.distance <= 0) framing.distance = 1;
  if (framing.height <= 0) framing.height = 2;
  return framing;
}

View camera_view(const Scene& scene, const Stage& stage, const Framing& framing) {
  const Camera& camera = scene.camera;
  View view{.is_orthographic = is_orthographic(camera), .size = {scene.output.width, scene.output.height}};
  view.half_extent = view.is_orthographic ? aspect_of(scene.output) * camera.height.value_or(framing.height) / 2.0
                                          : half_extent_of_lens(camera, scene.output);
  if (!camera.position && std::holds_alternative<Lens>(camera.projection) && !stage.instances.empty()) {
    view.axes = camera_axes(camera, camera.orbit);
    view.position = camera.target.value_or(framing.target) + view.axes[2] * framing.distance;
    view.sees_behind = true;
    return view;
  }
  Camera placed = camera;
  placed.position = camera.position.value_or(dvec3(0));
  view.axes = camera_axes(placed, {});
  // A turntable carries a camera round its target; one with no position turns on the spot.
  const dvec3 pivot = camera.position ? camera.target.value_or(dvec3(0)) : dvec3(0);
  view.position = pivot + turntable(camera) * (*placed.position - pivot);
  return view;
}

}  // namespace texrender
