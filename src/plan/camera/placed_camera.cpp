#include "plan/camera/placed_camera.hpp"

#include "plan/shadows/occlusion.hpp"

namespace texrender {
namespace {

std::shared_ptr<const CameraRelativeScene> relative_scene(const ProjectiveCamera& view,
                                                          const PlacedCamera& camera) {
  CameraRelativeScene relative{view, render_space(view, camera.fit.focus_distance, camera.stage.bounds)};
  relative.instances.reserve(camera.stage.instances.size());
  for (const Instance& instance : camera.stage.instances)
    relative.instances.push_back(ready_for_floats(instance, view, relative.space));
  return std::make_shared<const CameraRelativeScene>(std::move(relative));
}

bool shows_any_in(const HalfSpace& part, const ProjectiveCamera& view, const Stage& stage) {
  Volume volume = view.frustum();
  volume.insert(volume.begin(), part);
  std::vector<dvec3> polygon;
  for (const Instance& instance : stage.instances) {
    if (!instance.box().may_touch(volume)) continue;
    const Mesh& mesh = *instance.geometry->mesh;
    const dmat4 world_from_mesh = instance.world_from_mesh();
    for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
      polygon.clear();
      for (std::size_t i = first; i < first + 3; ++i)
        polygon.emplace_back(world_from_mesh * dvec4(mesh.positions[mesh.indices[i]], 1));
      for (const HalfSpace& kept : volume) clip_polygon(polygon, kept);
      if (!polygon.empty()) return true;
    }
  }
  return false;
}

/// A solid that stands on a mirror must not show the sky through its foot, or a line of sky would run around it.
bool is_cut_open(const Instance& instance, const HalfSpace& kept) {
  const Convexity form = instance.geometry->convexity;
  return is_plainly_opaque(*instance.material) && (form == Convexity::Convex || form == Convexity::Box) &&
         instance.box().may_touch({-kept});
}

}  // namespace

CameraRig PlacedCamera::rig_of(const Eye& eye) const {
  CameraRig seen = eye.probe == nullptr ? rig
                                        : CameraRig::all_around(probe_position(eye, stage), dmat3(1),
                                                                std::get<ProbeEnvironment>(eye.probe->kind).size);
  for (const int mirror : eye.mirrors)
    seen = seen_in(planned.mirrors[mirror], seen, stage, relative_to(eye).space.unit);
  return seen;
}

SequenceFit fit_of(const PlannedScene& planned, const Stage& stage, const SequenceFits& fits) {
  if (const auto found = fits.find(planned.key); found != fits.end()) return found->second;
  SequenceFitter fitter;
  fitter.add(*planned.scene, stage);
  return fitter.fit();
}

ProjectiveCamera fitted_view(const Scene& scene, const Stage& stage, const SequenceFit& fit) {
  return camera_view(stage.camera, scene.output, !stage.instances.empty(), fit.framing);
}

PlacedCamera place_camera(const PlannedScene& planned, const Stage& stage, const SequenceFits& fits,
                          Warnings& warnings) {
  const Scene& scene = *planned.scene;
  PlacedCamera camera{planned, stage, fit_of(planned, stage, fits)};
  camera.view = fitted_view(scene, stage, camera.fit);
  // A plane that cuts nothing off is left out, since it would change how depth is rounded.
  const dvec2 clip = stage.camera.clip;
  const auto plane_at = [&](double depth) {
    return half_space(camera.view.axes[2], camera.view.position - camera.view.axes[2] * depth);
  };
  if (clip.x > 0 && shows_any_in(plane_at(clip.x), camera.view, stage)) camera.view.nearest = clip.x;
  if (clip.y < 1e30 && shows_any_in(-plane_at(clip.y), camera.view, stage)) camera.view.farthest = clip.y;
  camera.rig = camera_rig(scene.camera, scene.output, camera.view);
  if (camera.view.farthest < HUGE_VAL) camera.rig.clip = plane_at(clip.y);
  camera.steady = camera.own = relative_scene(camera.view, camera);
  if (Camera unturned = stage.camera; (unturned.turntable_degrees != 0 || unturned.elevation) &&
                                      !planned.has_eye_textures &&
                                      std::holds_alternative<Lens>(unturned.projection)) {
    unturned.turntable_degrees = 0;
    unturned.elevation.reset();
    camera.steady =
        relative_scene(camera_view(unturned, scene.output, !stage.instances.empty(), camera.fit.framing), camera);
  }
  if (planned.key.empty() && all_face_away(stage, camera.fit.viewers)) {
    warnings.add(
        "every face is turned away from the camera, and back faces are not drawn; look from the other side, as "
        "with --set 'camera.orbit=[210,18]', or make the material \"double_sided\"");
  }
  camera.probe_sizes = kept_probe_sizes(planned.probes, stage, camera.rig.view_frustum(), warnings);
  return camera;
}

std::vector<DrawItem> draw_items(const PlacedCamera& camera, const Ground* ground, const Eye& eye,
                                 const CameraRig& rig) {
  std::vector<DrawItem> items;
  const auto add = [&](const Instance& instance) {
    if (rig.clip && !instance.box().may_touch({*rig.clip})) return;
    items.push_back({&instance, instance.material->double_sided || (rig.clip && is_cut_open(instance, *rig.clip))});
  };
  const CameraRelativeScene& relative = camera.relative_to(eye);
  for (const Instance& instance : relative.instances) {
    if (instance.object_id != eye.object_left_out() && (instance.camera_visible || !eye.is_camera())) add(instance);
  }
  if (ground != nullptr) add(ground->relative.at(&relative));
  return items;
}

}  // namespace texrender
