#include "plan/camera/framing.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "geometry/subdivide.hpp"

namespace texrender {
namespace {

/// The part of the picture's width or height that framed objects fill.
constexpr double fill = 0.86;

bool is_orthographic(const Camera& camera) {
  return camera.projection == Projection(Lens::Orthographic);
}

dmat3 turntable(const Camera& camera) {
  if (!camera.elevation) return rotation_matrix({0, camera.turntable_degrees, 0});
  dvec2 own = camera.orbit;
  if (camera.position) {
    const dvec3 back = *camera.position - camera.target.value_or(dvec3(0));
    own = dvec2(std::atan2(back.x, back.z), std::atan2(back.y, std::hypot(back.x, back.z))) * 180.0 / pi;
  }
  return rotation_matrix({own.y - *camera.elevation, own.x + camera.turntable_degrees, 0}) *
         rotation_matrix({0, -own.x, 0});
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
  if (camera.intrinsics) return dvec2(output.width, output.height) / 2.0 / dvec2(*camera.intrinsics);
  return aspect_of(output) * std::tan(field_of_view(camera) * pi / 360);
}

dvec2 center_of_lens(const Camera& camera, const Output& output) {
  if (!camera.intrinsics) return dvec2(0);
  const dvec4& lens = *camera.intrinsics;
  return {(output.width / 2.0 - lens.z) / lens.x, (lens.w - output.height / 2.0) / lens.y};
}

/// Calls `add` with points whose hull holds the instance: its vertices if they are no more than `most`, or else
/// the corners of boxes. Heights from 0 to 1 are given room, so that the framing does not hang on a pattern's seed.
template <class Add>
void trace_outline(const Instance& instance, std::size_t most, const Add& add) {
  const Geometry& geometry = *(instance.undisplaced ? instance.undisplaced : instance.geometry);
  const Mesh& mesh = *geometry.mesh;
  const dmat4 world_from_mesh = instance.world_from_mesh();
  const auto add_vertices = [&](const Mesh& of) {
    for (const vec3& position : of.positions) add(world_from_mesh * dvec4(position, 1));
  };
  const auto add_box = [&](const Bounds& box) {
    for (const dvec3& corner : box.transformed(world_from_mesh).grown(instance.reach()).corners()) add(corner);
  };
  if (instance.undisplaced) add_vertices(*instance.geometry->mesh);
  if (mesh.positions.size() <= most) {
    add_vertices(mesh);
    for (std::size_t i = 0; instance.material->displacement && i < mesh.normals.size(); ++i) {
      const dvec3 normal = dmat3(instance.object_from_mesh) * dvec3(mesh.normals[i]);
      const double height = instance.material->displacement->strength / std::max(glm::length(normal), 1e-30);
      add(dvec3(world_from_mesh * dvec4(mesh.positions[i], 1)) +
          dmat3(instance.world_from_object) * normal * height);
    }
  } else if (geometry.chunks.size() <= most) {
    std::for_each(geometry.chunks.begin(), geometry.chunks.end(), add_box);
  } else {
    add_box(geometry.bounds);
  }
}

/// The size of the cube's faces through which a layout sees the objects.
int layout_face_size(const Camera& camera, const Output& output) {
  // With texels about the size of the picture's pixels: exactly that, for a layout of faces.
  const Layout layout = std::get<Layout>(camera.projection);
  if (is_made_of_faces(layout)) return std::clamp(output.height / layout_shape(layout).y, 1, 2816);
  const double across = is_fisheye(layout) ? field_of_view(camera) * pi / 180 : pi;
  return static_cast<int>(std::clamp(std::ceil(2 * output.height / across), 1.0, 2048.0));
}

}  // namespace

double field_of_view(const Camera& camera) {
  const auto* layout = std::get_if<Layout>(&camera.projection);
  return camera.fov.value_or(layout != nullptr && is_fisheye(*layout) ? 180 : 45);
}

void Framer::add(const Scene& scene, const Stage& stage) {
  if (stage.instances.empty()) return;
  const Camera& camera = stage.camera;
  float sprite_size = 0;
  for (const Instance& instance : stage.instances) sprite_size = std::max(sprite_size, instance.sprite_size);
  const dvec2 room = glm::max((camera.margin ? 1 - 2 * *camera.margin : fill) -
                                  static_cast<double>(sprite_size) / dvec2(scene.output.width, scene.output.height),
                              0.1);
  const dvec2 half_extent = half_extent_of_lens(camera, scene.output);
  // The objects stand on the axis, so the nearer edge binds.
  const dvec2 slope =
      glm::max(half_extent - glm::abs(center_of_lens(camera, scene.output)), half_extent / 20.0) * room;

  const dmat3 axes = camera_axes(camera, camera.orbit);
  Moment& moment = moments_.emplace_back(Moment{camera.position ? camera.target.value_or(dvec3(0)) : camera.target,
                                                2.0 / (aspect_of(scene.output) * room)});
  // To the four sides; against the four planes of the frustum; towards the camera.
  for (int side = 0; side < 4; ++side) {
    moment.directions[side] = axes[side / 2] * (side % 2 == 0 ? 1.0 : -1.0);
    moment.directions[4 + side] = axes[2] + moment.directions[side] / slope[side / 2];
  }
  moment.directions[8] = axes[2];
  moment.reaches.fill(-HUGE_VAL);
  constexpr std::size_t budget = 200'000;
  for (const Instance& instance : stage.instances) {
    trace_outline(instance, budget / stage.instances.size(), [&](const dvec3& point) {
      bounds_.add(point);
      for (std::size_t i = 0; i < moment.reaches.size(); ++i)
        moment.reaches[i] = std::max(moment.reaches[i], glm::dot(point, moment.directions[i]));
    });
  }
  // Views that are spread over a sphere must all look at its centre.
  if (!camera.margin || camera.position || camera.elevation) return;
  moment.axes = axes;
  is_orthographic_ = is_orthographic(camera);
  for (int axis = 0; axis < 2; ++axis) {
    slopes_[axis] = center_of_lens(camera, scene.output)[axis] + dvec2(-1, 1) * half_extent[axis] * room[axis];
    Silhouette& outline = moment.outlines[axis];
    for (const Instance& instance : stage.instances) {
      const dmat4 eye_from_mesh = dmat4(glm::transpose(axes)) * instance.world_from_mesh();
      for (const vec3& position : instance.geometry->mesh->positions) {
        const dvec4 point = eye_from_mesh * dvec4(position, 1);
        outline.points.emplace_back(point[axis], point.z);
        if (outline.points.size() % (1 << 18) == 0) outline.reduce();
      }
    }
    outline.reduce();
  }
}

/// The camera keeps one shift for all moments, so that a turntable does not sway.
void Framer::center_outline(Framing& framing) const {
  std::array<Silhouette, 2> all;
  framing.distance = framing.height = 0;
  for (int axis = 0; axis < 2; ++axis) {
    for (const Moment& moment : moments_) {
      const dvec3 target = moment.target.value_or(framing.target) * moment.axes;
      for (const dvec2& point : moment.outlines[axis].points) {
        all[axis].points.push_back(point - dvec2(target[axis], target.z));
        framing.distance = std::max(framing.distance, point.y - target.z + 0.02 * bounds_.radius());
      }
    }
    const dvec2 extent = all[axis].extent();
    framing.distance = std::max(framing.distance, all[axis].distance_to_fit(slopes_[axis].x, slopes_[axis].y));
    framing.height = std::max(framing.height, (extent.y - extent.x) / 2 * moments_[0].height_per_offset[axis]);
    framing.shift[axis] = (extent.x + extent.y) / 2;
  }
  for (int axis = 0; axis < 2 && !is_orthographic_; ++axis)
    framing.shift[axis] = all[axis].offset_to_center(framing.distance, (slopes_[axis].x + slopes_[axis].y) / 2);
}

Framing Framer::framing() const {
  if (bounds_.empty()) return {};
  Framing framing{.target = bounds_.center(), .distance = 0, .height = 0};
  for (const Moment& moment : moments_) {
    const auto reach = [&](int i) {
      return moment.reaches[i] - glm::dot(moment.target.value_or(framing.target), moment.directions[i]);
    };
    framing.distance = std::max(framing.distance, reach(8) + 0.2 * bounds_.radius());
    for (int side = 0; side < 4; ++side) {
      framing.distance = std::max(framing.distance, reach(4 + side));
      framing.height = std::max(framing.height, reach(side) * moment.height_per_offset[side / 2]);
    }
  }
  if (!moments_[0].outlines[0].points.empty() && bounds_.radius() > 0) center_outline(framing);
  // A single point has no size to go by.
  if (framing.distance <= 0 && framing.shift == dvec2(0)) framing.distance = 1;
  if (framing.height <= 0) framing.height = 2;
  return framing;
}

ProjectiveCamera camera_view(const Camera& camera, const Output& output, bool has_objects, const Framing& framing) {
  ProjectiveCamera view{.is_orthographic = is_orthographic(camera),
                        .center = center_of_lens(camera, output),
                        .size = {output.width, output.height}};
  view.half_extent = view.is_orthographic ? aspect_of(output) * camera.height.value_or(framing.height) / 2.0
                                          : half_extent_of_lens(camera, output);
  if (!camera.position && std::holds_alternative<Lens>(camera.projection) && has_objects) {
    view.axes = camera_axes(camera, camera.orbit);
    view.position = camera.target.value_or(framing.target) + view.axes[2] * framing.distance;
    if (camera.margin) view.position += view.axes * dvec3(framing.shift, 0);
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

RenderSpace render_space(const ProjectiveCamera& camera, double focus_distance, const Bounds& objects) {
  const double reach = objects.empty() ? 0 : glm::distance(camera.position, objects.center()) + objects.radius();
  const double unit = reach > 0 ? std::clamp(focus_distance, 1e-9 * reach, reach) : 1;
  const bool sees_a_speck = camera.half_extent.y < (camera.is_orthographic ? unit : 1) / 64;
  return {camera.position - camera.axes[2] * (sees_a_speck && reach > 0 ? unit : 0), unit, camera.axes};
}

Instance ready_for_floats(Instance instance, const ProjectiveCamera& camera, const RenderSpace& space) {
  // Wireframes and vertex shading show the triangles, so their meshes must not be cut up.
  const auto* phong = std::get_if<PhongSurface>(&instance.material->surface);
  if (instance.material->wireframe || (phong != nullptr && phong->shading == Shading::Vertex)) return instance;
  dmat4 eye_from_mesh = instance.world_from_mesh();
  eye_from_mesh[3] -= dvec4(camera.position, 0);
  // Parallel rays are as near to any depth.
  if (camera.is_orthographic)
    eye_from_mesh = dmat4(glm::transpose(dmat3(camera.axes[0], camera.axes[1], dvec3(0)))) * eye_from_mesh;
  const double least_distance = camera.is_orthographic ? glm::length(camera.half_extent) : 1e-5 * space.unit;
  std::optional<LocalMesh> local = subdivide_near_eye(*instance.geometry, eye_from_mesh, least_distance);
  if (!local) return instance;
  Geometry finer = with_mesh(*instance.geometry, std::make_shared<const Mesh>(std::move(local->mesh)));
  finer.convexity = instance.geometry->convexity;
  instance.geometry = std::make_shared<const Geometry>(std::move(finer));
  instance.object_from_mesh = from_origin(instance.object_from_mesh, local->origin);
  instance.object_origin = instance.object_from_mesh[3];
  instance.uv_origin = local->uv_origin;
  return instance;
}

CameraRig camera_rig(const Camera& camera, const Output& output, const ProjectiveCamera& view) {
  if (std::holds_alternative<Lens>(camera.projection)) return CameraRig::through(view);
  return CameraRig::all_around(view.position, view.axes, layout_face_size(camera, output));
}

}  // namespace texrender
