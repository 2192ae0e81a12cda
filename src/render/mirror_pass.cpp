#include "render/passes.hpp"
#include "render/views.hpp"

namespace texrender {

std::optional<MirrorImage> draw_mirror(const PassInputs& inputs) {
  const Scene& scene = inputs.scene();
  const RenderSpace& space = inputs.space();
  const Viewpoint viewpoint = affordable(viewpoint_of(inputs), inputs.context.warnings);
  if (viewpoint.window.empty()) return std::nullopt;
  const bool is_sharp = inputs.planned().mirrors[inputs.target().mirrors.back()].is_sharp;
  const std::vector<Shown> objects = shown_objects(inputs, viewpoint);
  const ShaderOptions options = off_screen_options(inputs);

  DrawList list = draw_list_of(inputs, objects, options);
  list.samples = scene.output.samples;
  // An environment is left out, as the mirror looks that up as any other surface does.
  if (!scene.environment) {
    set_background(list, reflected_backdrop(scene, viewpoint), options, {inputs, scene, space.camera_axes});
    list.canvas = vec4(0, 0, 0, 1);
  }
  MirrorImage image{
      view_texture(draw_views(inputs.context, std::move(list), viewpoint), viewpoint, space, !is_sharp)};
  if (is_sharp) return image;

  std::vector<Image> heights = draw_distances(inputs, objects, viewpoint, viewpoint.clip);
  for (Image& face : heights) {
    for (vec4& texel : std::span(face.row<vec4>(0), face.pixel_count())) texel.r /= 1 + texel.r;
  }
  image.heights = view_texture(std::move(heights), viewpoint, space, true);
  return image;
}

}  // namespace texrender
