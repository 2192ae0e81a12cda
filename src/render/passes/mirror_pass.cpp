#include "render/passes/views.hpp"

namespace texrender {

std::optional<MirrorImage> run_pass(const MirrorPass& pass, const PassInputs& inputs) {
  const Scene& scene = inputs.scene();
  const RenderSpace& space = inputs.space();
  const CameraRig rig = inputs.camera().rig_of(pass.eye).affordable(inputs.context.warnings);
  if (rig.window.empty()) return std::nullopt;
  const bool is_sharp = inputs.planned.mirrors[pass.eye.mirrors.back()].is_sharp;
  const ShaderOptions options = off_screen_options(inputs);

  DrawList list = draw_list_of(inputs, rig, options);
  list.samples = scene.output.samples;
  // An environment is left out, since the mirror's shader looks it up as any other surface does.
  if (!scene.environment) {
    set_background(list, reflected_backdrop(scene, rig), options, {inputs, scene, space.camera_axes});
    list.canvas = vec4(0, 0, 0, 1);
  }
  MirrorImage image{view_texture(draw_views(inputs.context, std::move(list), rig), rig, space, !is_sharp)};
  if (is_sharp) return image;

  const std::vector<DrawItem> items = draw_items(inputs.camera(), inputs.find<GroundPass>(), pass.eye, rig);
  std::vector<Image> heights = draw_distances(inputs, items, rig, rig.clip);
  for (Image& face : heights) {
    for (vec4& texel : std::span(face.row<vec4>(0), face.pixel_count())) texel.r /= 1 + texel.r;
  }
  image.heights = view_texture(std::move(heights), rig, space, true);
  return image;
}

}  // namespace texrender
