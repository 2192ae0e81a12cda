#include "render/passes/pass_inputs.hpp"

#include <cmath>
#include <glm/matrix.hpp>
#include <stdexcept>

namespace texrender {
namespace {

PlacedEnvironment placed(const Environment& environment, EnvironmentMapPtr map) {
  const dmat3 flip(1, 0, 0, 0, 1, 0, 0, 0, environment.mirror ? -1 : 1);
  return {std::move(map), flip * glm::transpose(rotation_matrix(environment.rotation)), environment.intensity};
}

/// Turns with the camera only about the vertical, so that a studio's floor stays level.
Environment turned_with(const dmat3& camera_axes, Environment studio) {
  studio.rotation.y += std::atan2(-camera_axes[0].z, camera_axes[0].x) * 180 / pi;
  return studio;
}

Eye eye_of(const ScenePass& pass) {
  return {pass.scene};
}

Eye eye_of(const EyePass& pass) {
  return pass.eye;
}

}  // namespace

PassInputs::PassInputs(Frame& whole, const PlannedPass& pass)
    : frame(whole),
      context(whole.context),
      eye(std::visit([](const auto& each) { return eye_of(each); }, pass.pass)),
      planned(whole.plan.planned(eye.scene)),
      has_own_eye_(
          std::visit([]<class Pass>(const Pass&) { return std::is_base_of_v<EyePass, Pass>; }, pass.pass)) {
  for (const RenderPass& source : pass.reads) reads_[source] = &whole.products.at(source);
}

Clock PassTextures::clock() {
  return clock_of(*inputs_.frame.plan.scenes.front().scene);
}

const Buffers& PassTextures::buffers(const GlslTexture& shader, bool is_background) {
  const Buffers* found = inputs_.find<BuffersPass>(
      [&](const BuffersPass& pass) { return pass.shader == &shader && pass.is_background == is_background; });
  return found != nullptr ? *found : throw std::logic_error("a shader's buffers were not planned");
}

void PassTextures::use_instance(const Instance& instance) {
  object_id_ = instance.object_id;
  mirror_ = instance.mirror;
  has_read_probe_ = false;
}

TexelsPtr PassTextures::texels(const ImageTexture& image, const TexelUse& use) {
  const auto* source = std::get_if<ScenePicture>(&image.source);
  if (source == nullptr) return inputs_.context.assets.texels(image, use);
  auto& [picture, camera, made_so_far] = inputs_.get(PicturePass{{{source->scene.get()}}});
  const ivec4 region = source->region.value_or(ivec4(0, 0, picture.width, picture.height));
  TexelsPtr& texels = made_so_far[{{region.x, region.y, region.z, region.w}, use.key()}];
  if (!texels) {
    const auto part = std::make_shared<const Image>(
        cropped(picture, region.x, picture.height - region.y - region.w, region.z, region.w));
    Texels made = make_texels(part, use);
    made.name = "a scene's picture";
    texels = std::make_shared<const Texels>(std::move(made));
  }
  return texels;
}

PlacedEnvironment PassTextures::environment(const EnvironmentPtr& environment) {
  if (!environment) return surroundings();
  if (std::holds_alternative<PlanarEnvironment>(environment->kind)) {
    PlacedEnvironment sky = surroundings();
    sky.intensity *= environment->intensity;
    return sky;
  }
  if (std::holds_alternative<ProbeEnvironment>(environment->kind)) {
    const EnvironmentMapPtr* probe = inputs_.find<ProbePass>([&](const ProbePass& pass) {
      return pass.eye.probe == environment.get() && pass.eye.object_id == object_id_;
    });
    has_read_probe_ = has_read_probe_ || probe != nullptr;
    return probe != nullptr ? placed(*environment, *probe) : surroundings();
  }
  EnvironmentMapPtr& map = loaded_[environment.get()];
  if (!map) {
    map = is_drawn(*environment) ? inputs_.get(FacesPass{{inputs_.eye.scene}, environment.get()})
                                 : inputs_.context.assets.environment(*environment, scene_.color_management);
    for (const std::string& warning : map->warnings()) inputs_.context.warnings.add(warning);
  }
  const auto* studio = std::get_if<StudioEnvironment>(&environment->kind);
  return studio != nullptr && studio->is_for_products ? placed(turned_with(camera_axes_, *environment), map)
                                                      : placed(*environment, map);
}

const MirrorImage* PassTextures::mirror_image() {
  const auto* image =
      inputs_.find<MirrorPass>([&](const MirrorPass& pass) { return pass.eye.mirrors.back() == mirror_; });
  return image != nullptr && *image ? &**image : nullptr;
}

PlacedEnvironment PassTextures::surroundings() {
  if (scene_.environment) return environment(scene_.environment);
  Environment stand_in = turned_with(camera_axes_, {.kind = StudioEnvironment()});
  if (scene_.lights && scene_.lights->empty()) stand_in.kind = grey(0);
  return placed(stand_in, inputs_.context.assets.environment(stand_in, true));
}

EnvironmentMapPtr PassTextures::normalization_cubemap() {
  return inputs_.context.assets.environment({.kind = VectorEnvironment()}, false);
}

}  // namespace texrender
