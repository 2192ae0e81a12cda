#include "render/passes/object_draws.hpp"

#include <algorithm>
#include <glm/matrix.hpp>

#include "plan/contacts.hpp"
#include "plan/lights.hpp"
#include "render/shadows/lighting.hpp"

namespace texrender {
namespace {

/// Instances with equal keys can share a shader.
auto shader_key(const Instance& instance) {
  const dvec3& origin = instance.object_origin;
  return std::tuple(instance.material.get(), instance.geometry.get(), std::array{origin.x, origin.y, origin.z});
}

auto shader_key(const DrawItem& item, const BehindGlass* behind, ShaderKind kind) {
  return std::tuple(kind, shader_key(*item.instance), item.instance->mirror, behind, item.is_strictly_clipped);
}

class VisibleDraws {
public:
  VisibleDraws(const PassInputs& inputs, const ShaderOptions& options, const GlassPictures* glass,
               const ViewTexture* glass_depths)
      : inputs_(inputs),
        options_(options),
        glass_(glass),
        glass_depths_(glass_depths),
        textures_(inputs, inputs.scene(), inputs.camera().view.axes) {}

  std::vector<Draw> of(const std::vector<DrawItem>& objects) {
    std::vector<const Instance*> instances;
    std::vector<Draw> draws;
    draws.reserve(objects.size());
    for (const DrawItem& object : objects) {
      instances.push_back(object.instance);
      draws.push_back({object.instance, object.shows_back_faces, shader_for(object, ShaderKind::Surface)});
    }
    for_each_contact(instances, [&](std::size_t earlier, std::size_t later) {
      draws[earlier].has_contact = draws[later].has_contact = true;
      if (earlier != later && draws[earlier].shader->coverage != Coverage::Opaque)
        draws[later].lies_on_translucent = true;
    });
    for (std::size_t i = 0; i < draws.size(); ++i) {
      if (draws[i].has_contact || draws[i].shader->coverage != Coverage::Opaque)
        draws[i].depth_shader = shader_for(objects[i], ShaderKind::Depth);
    }
    return draws;
  }

private:
  ShaderPtr shader_for(const DrawItem& object, ShaderKind kind) {
    const bool refracts = glass_ != nullptr && glass_->contains(object.instance);
    const BehindGlass* behind = refracts ? glass_->at(object.instance).get() : nullptr;
    ShaderPtr& shared = shaders_[shader_key(object, behind, kind)];
    if (shared) return shared;
    textures_.use_instance(*object.instance);
    Surface surface = surface_of(*object.instance);
    surface.behind = behind;
    surface.clip = {glass_depths_, object.is_strictly_clipped};
    auto shader = std::make_shared<const Shader>(
        kind == ShaderKind::Depth ? depth_shader(surface, options_, textures_)
                                  : surface_shader(surface, options_, lighting_for(surface.material), textures_));
    if (!textures_.has_read_probe()) shared = shader;
    return shader;
  }

  LightingPtr lighting_for(const Material& material) {
    if (options_.pass != Pass::Color || !is_lit(material)) return nullptr;
    const Scene& scene = inputs_.scene();
    const bool physical =
        !scene.lights && !scene.environment && std::holds_alternative<PbrSurface>(material.surface);
    LightingPtr& lighting = lighting_[physical ? 1 : 0];
    if (lighting) return lighting;
    const PlacedCamera& camera = inputs_.camera();
    return lighting =
               make_lighting(lights_of(scene, camera.stage, camera.view.axes, physical), inputs_.space(),
                             scene.color_management, inputs_.find<ShadowsPass>(), inputs_.find<CascadesPass>());
  }

  const PassInputs& inputs_;
  const ShaderOptions& options_;
  const GlassPictures* glass_;
  const ViewTexture* glass_depths_;
  PassTextures textures_;
  std::array<LightingPtr, 2> lighting_;
  std::map<decltype(shader_key({}, {}, {})), ShaderPtr> shaders_;
};

}  // namespace

Surface surface_of(const Instance& instance) {
  return {*instance.material,     *instance.geometry, instance.round,
          instance.object_origin, instance.uv_origin, instance.is_built_in};
}

ShaderOptions off_screen_options(const Scene& scene, const ProjectiveCamera& camera, const RenderSpace& space) {
  ScreenMapping screen{scene.camera.projection};
  const dvec2 size = camera.size;
  dmat4 per_pixel(1);
  per_pixel[0].x = 1 / size.x;
  per_pixel[1].y = 1 / size.y;
  screen.screen_from_render =
      per_pixel * camera.picture_from_world() * space.to_world() / (camera.is_orthographic ? 1 : space.unit);
  screen.layout_frame = vec3(size, field_of_view(scene.camera) * pi / 180);
  return {.color_management = scene.color_management,
          .high_range = true,
          .screen = screen,
          .world_origin = space.pattern_origin()};
}

ShaderOptions off_screen_options(const PassInputs& inputs) {
  ShaderOptions options = off_screen_options(inputs.scene(), inputs.camera().view, inputs.space());
  options.is_reflection = !inputs.eye.is_camera();
  return options;
}

DrawList draw_list_of(const PassInputs& inputs, const std::vector<DrawItem>& items, const ShaderOptions& options,
                      const GlassPictures* glass, const ViewTexture* glass_depths) {
  return {.space = inputs.space(),
          .draws = VisibleDraws(inputs, options, glass, glass_depths).of(items),
          .high_range = options.high_range,
          .is_behind_glass = glass_depths != nullptr,
          .exact_translucency = inputs.scene().output.exact_translucency};
}

DrawList draw_list_of(const PassInputs& inputs, const CameraRig& rig, const ShaderOptions& options) {
  return draw_list_of(inputs, draw_items(inputs.camera(), inputs.find<GroundPass>(), inputs.eye, rig), options,
                      inputs.find<GlassPass>());
}

CasterDraws::CasterDraws(const PassInputs& inputs)
    : relative_(inputs.relative()),
      options_(off_screen_options(inputs)),
      textures_(inputs, inputs.scene(), inputs.camera().view.axes) {
  options_.is_for_shadows = true;
}

DrawList CasterDraws::of(const std::vector<std::size_t>& indices) {
  DrawList list{.space = relative_.space, .is_for_shadows = true};
  for (const std::size_t index : indices) {
    const Instance& instance = relative_.instances[index];
    ShaderPtr& shader = shaders_[shader_key(instance)];
    if (!shader) shader = std::make_shared<const Shader>(depth_shader(surface_of(instance), options_, textures_));
    list.draws.push_back({&instance, true, shader, shader});
  }
  return list;
}

}  // namespace texrender
