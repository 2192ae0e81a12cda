#include <algorithm>

#include "geometry/displace.hpp"
#include "render/passes/object_draws.hpp"
#include "render/raster/faults.hpp"
#include "render/raster/uniforms.hpp"

namespace texrender {
namespace {

/// Heights may depend on the camera, whose framing depends on the heights. To break the circle, heights see the
/// camera that the undisplaced shapes would get.
class Displacer {
public:
  Displacer(const PassInputs& inputs, const SequenceFit& fit)
      : context_(inputs.context),
        view_(fitted_view(inputs.scene(), inputs.planned.stage, fit)),
        space_(render_space(view_, fit.focus_distance, inputs.planned.stage.bounds)),
        options_(off_screen_options(inputs.scene(), view_, space_)),
        textures_(inputs, inputs.scene(), view_.axes) {}

  /// The displaced geometry for each part of one object; null for a part that stays as it is.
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
    Uniforms uniforms = view_uniforms(view_, space_, false);
    set_placement(uniforms, part, part.world_from_mesh(), space_);
    gpu.bind_images(shader);
    gpu.program(shader).use(uniforms.rows(), shader.numbers);
    gpu.mesh(part.geometry->mesh).bind();
    const std::vector<vec4> captured = capture_vertices(part.geometry->mesh->positions.size());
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
  const ProjectiveCamera view_;
  const RenderSpace space_;
  const ShaderOptions options_;
  PassTextures textures_;
  std::map<Key, std::vector<GeometryPtr>> shared_;
};

}  // namespace

Stage run_pass(const DisplacementPass& /*pass*/, const PassInputs& inputs) {
  const Stage& plain = inputs.planned.stage;
  Stage stage = plain;
  std::optional<Displacer> displacer;
  for (std::size_t first = 0, count = 0; first < plain.instances.size(); first += count) {
    const std::span<const Instance> parts = plain.parts_of(plain.instances[first].object_id);
    count = parts.size();
    if (std::none_of(parts.begin(), parts.end(), [](const Instance& part) { return part.material->displacement; }))
      continue;
    if (!displacer) displacer.emplace(inputs, fit_of(inputs.planned, plain, inputs.frame.fits));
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

PlacedCamera run_pass(const CameraPass& pass, const PassInputs& inputs) {
  return place_camera(inputs.planned, inputs.get(DisplacementPass{{pass.scene}}), inputs.frame.fits,
                      inputs.context.warnings);
}

}  // namespace texrender
