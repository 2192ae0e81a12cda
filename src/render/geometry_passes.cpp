#include <algorithm>

#include "geometry/displace.hpp"
#include "plan/occlusion.hpp"
#include "render/faults.hpp"
#include "render/object_draws.hpp"
#include "render/passes.hpp"
#include "render/uniforms.hpp"

namespace texrender {
namespace {

SequenceFit fit_of(const PassInputs& inputs, const SequenceFits& fits, const Stage& stage) {
  const auto found = fits.find(inputs.planned().key);
  return found != fits.end() ? found->second : fit_moment(inputs.scene(), stage);
}

View view_of(const Scene& scene, const Stage& stage, const SequenceFit& fit) {
  return camera_view(stage.camera, scene.output, !stage.instances.empty(), fit.framing);
}

std::shared_ptr<const Standpoint> standpoint_at(const View& view, const PlacedCamera& camera) {
  Standpoint standpoint{view, render_space(view, camera.fit.focus_distance, camera.stage.bounds)};
  standpoint.instances.reserve(camera.stage.instances.size());
  for (const Instance& instance : camera.stage.instances)
    standpoint.instances.push_back(ready_for_floats(instance, view, standpoint.space));
  return std::make_shared<const Standpoint>(std::move(standpoint));
}

/// Heights may depend on the camera, and the framing on them. They see the camera that the plain shapes would get.
class Displacer {
public:
  Displacer(const PassInputs& inputs, const SequenceFit& fit)
      : context_(inputs.context),
        view_(view_of(inputs.scene(), inputs.planned().stage, fit)),
        space_(render_space(view_, fit.focus_distance, inputs.planned().stage.bounds)),
        options_(off_screen_options(inputs.scene(), view_, space_)),
        textures_(inputs, inputs.scene(), view_.axes) {}

  /// For each part of one object; null for one that stays as it is.
  std::vector<GeometryPtr> displaced(std::span<const Instance> parts) {
    Key key;
    for (const Instance& part : parts) {
      const double* matrix = &part.object_from_mesh[0].x;
      key.emplace_back(part.geometry.get(), part.material.get(), std::vector(matrix, matrix + 16));
    }
    if (const auto found = shared_.find(key); found != shared_.end()) return found->second;

    bool depends_on_place = false;
    std::vector<DisplacedPart> moving;
    for (const Instance& part : parts) {
      moving.push_back({part.geometry->mesh, part.object_from_mesh, {}, part.is_triangles()});
      if (!part.material->displacement) continue;
      textures_.use_instance(part);
      const Shader shader = heights_shader(surface_of(part), options_, textures_);
      depends_on_place = depends_on_place || shader.depends_on_place || !part.is_triangles();
      moving.back().offsets = offsets_of(part, shader);
    }
    std::vector<GeometryPtr> result;
    for (MeshPtr& mesh : displace(std::move(moving)))
      result.push_back(
          mesh ? std::make_shared<const Geometry>(with_mesh(*parts[result.size()].geometry, std::move(mesh)))
               : nullptr);
    if (!depends_on_place) shared_[key] = result;
    return result;
  }

private:
  using Key = std::vector<std::tuple<const Geometry*, const Material*, std::vector<double>>>;

  std::vector<vec3> offsets_of(const Instance& part, const Shader& shader) {
    Gpu& gpu = context_.gpu;
    gpu.device();
    gpu.collect_garbage();
    gpu.target(TargetSlot::Scratch, {ivec2(2)}).draw_into();  // Nothing is drawn, but GL wants a framebuffer.
    Program& program = gpu.program(shader, "");
    use_shader(gpu, program, shader, space_, false);
    set_viewer(program, view_, space_);
    set_placement(program, part, part.world_from_mesh(), space_);
    gpu.mesh(part.geometry->mesh).bind();
    const std::vector<vec4> captured = capture_vertices(program, part.geometry->mesh->positions.size());
    if (has_fault(captured)) throw loops_cut_off();
    std::vector<vec3> offsets(captured.begin(), captured.end());
    for (vec3& offset : offsets) {
      if (std::isfinite(offset.x + offset.y + offset.z)) continue;
      offset = vec3(0);
      context_.warnings.add(nan_warning);
    }
    return offsets;
  }

  const RenderContext& context_;
  const View view_;
  const RenderSpace space_;
  const ShaderOptions options_;
  PassTextures textures_;
  std::map<Key, std::vector<GeometryPtr>> shared_;
};

}  // namespace

Stage displace_objects(const PassInputs& inputs, const SequenceFits& fits) {
  const Stage& plain = inputs.planned().stage;
  Stage stage = plain;
  std::optional<Displacer> displacer;
  for (std::size_t first = 0, count = 0; first < plain.instances.size(); first += count) {
    const std::span<const Instance> parts = plain.parts_of(plain.instances[first].object_id);
    count = parts.size();
    if (std::none_of(parts.begin(), parts.end(), [](const Instance& part) { return part.material->displacement; }))
      continue;
    if (!displacer) displacer.emplace(inputs, fit_of(inputs, fits, plain));
    const std::vector<GeometryPtr> moved = displacer->displaced(parts);
    for (std::size_t i = 0; i < count; ++i) {
      if (!moved[i]) continue;
      Instance& instance = stage.instances[first + i];
      instance.undisplaced = std::exchange(instance.geometry, moved[i]);
      instance.world_bounds.add(moved[i]->bounds.transformed(instance.world_from_mesh()));
      check_reach(instance);
      stage.bounds.add(instance.world_bounds);
    }
  }
  if (displacer) inputs.context.stopwatch.lap("draw");
  return stage;
}

PlacedCamera place_camera(const PassInputs& inputs, const SequenceFits& fits) {
  const Scene& scene = inputs.scene();
  PlacedCamera camera{.stage = inputs.get<Stage>({PassKind::Displacement, &scene})};
  camera.fit = fit_of(inputs, fits, camera.stage);
  camera.view = view_of(scene, camera.stage, camera.fit);
  camera.viewpoint = camera_viewpoint(scene.camera, scene.output, camera.view);
  camera.viewer = camera.viewpoint.viewer();
  camera.steady = camera.own = standpoint_at(camera.view, camera);
  if (Camera unturned = camera.stage.camera; unturned.turntable_degrees != 0 &&
                                             !inputs.planned().has_eye_textures &&
                                             std::holds_alternative<Lens>(unturned.projection)) {
    unturned.turntable_degrees = 0;
    camera.steady = standpoint_at(
        camera_view(unturned, scene.output, !camera.stage.instances.empty(), camera.fit.framing), camera);
  }
  if (inputs.planned().key.empty() && all_face_away(camera.stage, camera.fit.viewers)) {
    inputs.context.warnings.add(
        "every face is turned away from the camera, and back faces are not drawn; look from the other side, as "
        "with "
        "--set 'camera.orbit=[210,18]', or make the material \"double_sided\"");
  }
  camera.probe_sizes =
      kept_probe_sizes(inputs.planned().probes, camera.stage, camera.viewer, inputs.context.warnings);
  return camera;
}

}  // namespace texrender
