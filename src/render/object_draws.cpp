#include "render/object_draws.hpp"

#include <algorithm>
#include <glm/matrix.hpp>

#include "plan/contacts.hpp"
#include "plan/lights.hpp"
#include "render/lighting.hpp"

namespace texrender {
namespace {

/// Instances with equal keys can share a shader.
auto shader_key(const Instance& instance) {
  const dvec3& origin = instance.object_origin;
  return std::tuple(instance.material.get(), instance.geometry.get(), std::array{origin.x, origin.y, origin.z});
}

class VisibleDraws {
public:
  VisibleDraws(const PassInputs& inputs, const ShaderOptions& options)
      : inputs_(inputs), options_(options), textures_(inputs, inputs.scene(), inputs.camera().view.axes) {}

  std::vector<Draw> of(const std::vector<const Instance*>& instances) {
    std::vector<Draw> draws;
    draws.reserve(instances.size());
    for (const Instance* instance : instances)
      draws.push_back({instance, shader_for(*instance, ShaderKind::Surface)});
    for_each_contact(instances, [&](std::size_t earlier, std::size_t later) {
      draws[earlier].has_contact = draws[later].has_contact = true;
      if (earlier != later && draws[earlier].shader->coverage != Coverage::Opaque)
        draws[later].lies_on_translucent = true;
    });
    for (Draw& draw : draws) {
      if (draw.has_contact || draw.shader->coverage != Coverage::Opaque)
        draw.depth_shader = shader_for(*draw.instance, ShaderKind::Depth);
    }
    return draws;
  }

private:
  ShaderPtr shader_for(const Instance& instance, ShaderKind kind) {
    ShaderPtr& shared = shaders_[{kind, shader_key(instance)}];
    if (shared) return shared;
    textures_.use_object(instance.object_id);
    const Surface surface = surface_of(instance);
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
    Resource cascades = inputs_.target();
    cascades.kind = PassKind::Cascades;
    return lighting = make_lighting(
               lights_of(scene, camera.stage, camera.view.axes, physical), camera.space, scene.color_management,
               inputs_.find<FittedShadows>({PassKind::Shadows, &scene}), inputs_.find<CascadeShadows>(cascades));
  }

  const PassInputs& inputs_;
  const ShaderOptions& options_;
  PassTextures textures_;
  std::array<LightingPtr, 2> lighting_;
  std::map<std::pair<ShaderKind, decltype(shader_key(Instance()))>, ShaderPtr> shaders_;
};

}  // namespace

Surface surface_of(const Instance& instance) {
  return {*instance.material, *instance.geometry, instance.round, instance.object_origin, instance.uv_origin};
}

ShaderOptions off_screen_options(const Scene& scene, const View& camera, const RenderSpace& space) {
  ScreenMapping screen{scene.camera.projection};
  const dvec2 size = camera.size;
  dmat4 per_pixel(1);
  per_pixel[0].x = 1 / size.x;
  per_pixel[1].y = 1 / size.y;
  screen.screen_from_render =
      per_pixel * camera.picture_from_world() * space.to_world() / (camera.is_orthographic ? 1 : space.unit);
  const bool stays_round = scene.camera.projection == Projection(Layout::Fisheye);
  screen.layout_shape =
      vec3(stays_round ? std::min(size.x, size.y) / size : dvec2(1), field_of_view(scene.camera) * pi / 180);
  return {.color_management = scene.color_management,
          .high_range = true,
          .screen = screen,
          .world_origin = space.pattern_origin()};
}

DrawList visible_draws(const PassInputs& inputs, const ShaderOptions& options) {
  std::vector<const Instance*> instances;
  for (const Instance& instance : inputs.camera().drawn) {
    if (instance.object_id != inputs.target().object_id) instances.push_back(&instance);
  }
  if (const Ground* ground = inputs.ground()) instances.push_back(&ground->drawn);
  return {.space = inputs.camera().space,
          .draws = VisibleDraws(inputs, options).of(instances),
          .high_range = options.high_range};
}

CasterDraws::CasterDraws(const PassInputs& inputs)
    : camera_(inputs.camera()),
      options_(off_screen_options(inputs.scene(), camera_.view, camera_.space)),
      textures_(inputs, inputs.scene(), camera_.view.axes) {}

DrawList CasterDraws::of(const std::vector<std::size_t>& indices) {
  DrawList list{.space = camera_.space, .is_for_shadows = true};
  for (const std::size_t index : indices) {
    const Instance& instance = camera_.drawn[index];
    ShaderPtr& shader = shaders_[shader_key(instance)];
    if (!shader) shader = std::make_shared<const Shader>(depth_shader(surface_of(instance), options_, textures_));
    list.draws.push_back({&instance, shader, shader});
  }
  return list;
}

}  // namespace texrender
