#include "render/pass_inputs.hpp"

#include <cmath>
#include <glm/matrix.hpp>

namespace texrender {
namespace {

PlacedEnvironment placed(const Environment& environment, EnvironmentMapPtr map) {
  const dmat3 flip(1, 0, 0, 0, 1, 0, 0, 0, environment.mirror ? -1 : 1);
  return {std::move(map), flip * glm::transpose(rotation_matrix(environment.rotation)), environment.intensity};
}

Clock clock_of(const Scene& scene) {
  return {scene.time.value_or(0), scene.animation.value_or(Animation()).fps};
}

}  // namespace

PassInputs::PassInputs(const RenderContext& job, const FramePlan& plan, const RenderPass& pass, Products& products)
    : context(job),
      clock(clock_of(*plan.scenes.front().scene)),
      target_(pass.writes),
      planned_(plan.planned(pass.writes.scene)) {
  for (const Resource& source : pass.reads) reads_[source] = &products.at(source);
}

const Standpoint& PassInputs::standpoint() const {
  const bool is_for_the_camera = target_.kind > PassKind::Shadows && target_.environment == nullptr;
  return is_for_the_camera ? *camera().own : *camera().steady;
}

void PassTextures::use_instance(const Instance& instance) {
  object_id_ = instance.object_id;
  mirror_ = instance.mirror;
  has_read_probe_ = false;
}

TexelsPtr PassTextures::texels(const ImageTexture& image, const TexelUse& use) {
  const auto* source = std::get_if<ScenePicture>(&image.source);
  if (source == nullptr) return inputs_.context.assets.texels(image, use);
  auto& [picture, camera, made_so_far] = inputs_.get<DrawnPicture>({PassKind::Picture, source->scene.get()});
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
  const Resource& target = inputs_.target();
  if (std::holds_alternative<PlanarEnvironment>(environment->kind)) {
    PlacedEnvironment sky = surroundings();
    sky.intensity *= environment->intensity;
    return sky;
  }
  if (const auto* probe = std::get_if<ProbeEnvironment>(&environment->kind)) {
    const Scene* draft = target.kind == PassKind::Displacement ? inputs_.planned().draft.get() : nullptr;
    const int bounce = draft != nullptr ? probe->bounces : bounce_shown(target, probe->bounces);
    if (bounce == 0) return surroundings();
    has_read_probe_ = true;
    return placed(*environment,
                  inputs_.get<EnvironmentMapPtr>({PassKind::Probe, draft != nullptr ? draft : target.scene,
                                                  environment.get(), object_id_, bounce}));
  }
  EnvironmentMapPtr& map = loaded_[environment.get()];
  if (!map) {
    map = is_drawn(*environment)
              ? inputs_.get<EnvironmentMapPtr>({PassKind::Faces, target.scene, environment.get()})
              : inputs_.context.assets.environment(*environment, scene_.color_management);
    for (const std::string& warning : map->warnings()) inputs_.context.warnings.add(warning);
  }
  return placed(*environment, map);
}

const MirrorImage* PassTextures::mirror_image() {
  if (mirror_ < 0) return nullptr;
  const int bounce = bounce_shown(inputs_.target(), inputs_.planned().mirrors[mirror_].bounces);
  const auto* image = inputs_.find<std::optional<MirrorImage>>(seen_in_mirror(inputs_.target(), mirror_, bounce));
  return image != nullptr && *image ? &**image : nullptr;
}

PlacedEnvironment PassTextures::surroundings() {
  if (scene_.environment) return environment(scene_.environment);
  // Only about the vertical, so that the studio's floor stays level.
  Environment stand_in{.kind = StudioEnvironment(),
                       .rotation = {0, std::atan2(-camera_axes_[0].z, camera_axes_[0].x) * 180 / pi, 0}};
  if (scene_.lights && scene_.lights->empty()) stand_in.kind = grey(0);
  return placed(stand_in, inputs_.context.assets.environment(stand_in, true));
}

EnvironmentMapPtr PassTextures::normalization_cubemap() {
  return inputs_.context.assets.environment({.kind = VectorEnvironment()}, false);
}

}  // namespace texrender
