#include <algorithm>
#include <cmath>

#include "plan/glass.hpp"
#include "render/passes/views.hpp"

namespace texrender {
namespace {

/// Makes each texel the least and the greatest depth around it. At the glass's outline, the range is from 0 to
/// 1e30.
Image depth_bounds(const Image& depths) {
  Image bounds(depths.width, depths.height, 4, SampleType::F32);
  for (int y = 0; y < depths.height; ++y) {
    for (int x = 0; x < depths.width; ++x) {
      vec2 range(HUGE_VALF, 0);
      for (int row = std::max(y - 1, 0); row <= std::min(y + 1, depths.height - 1); ++row) {
        for (int column = std::max(x - 1, 0); column <= std::min(x + 1, depths.width - 1); ++column) {
          const vec4& texel = depths.row<vec4>(row)[column];
          range = {std::min(range.x, texel.r), std::max(range.y, texel.a > 0 ? texel.r : 1e30F)};
        }
      }
      constexpr float rounding = 2e-5F;
      bounds.row<vec4>(y)[x] = {range.x * (1 - rounding), range.y * (1 + rounding), 0, 1};
    }
  }
  return bounds;
}

/// Light is tone-mapped and a background picture is not, so with tone mapping the two are drawn apart.
enum class Part { Both, Light, Backdrop };

/// Copies `pictures`, keeping only the textures for `part`.
GlassPictures only(Part part, GlassPictures pictures) {
  std::map<const BehindGlass*, std::shared_ptr<const BehindGlass>> made;
  for (auto& [instance, behind] : pictures) {
    auto& kept = made[behind.get()];
    BehindGlass copy = *behind;
    if (part != Part::Both) (part == Part::Light ? copy.backdrop : copy.light).reset();
    behind = kept = kept ? kept : std::make_shared<const BehindGlass>(std::move(copy));
  }
  return pictures;
}

ViewTexture draw_behind(const PassInputs& inputs, const GlassGroup& group, const ViewTexture& depths, Part part,
                        const Backdrop& backdrop, const GlassPictures& later) {
  ShaderOptions options = off_screen_options(inputs);
  options.is_behind_glass = true;
  options.is_lightless = part == Part::Backdrop;
  const GlassPictures glass = only(part, later);
  DrawList list = draw_list_of(inputs, group.behind, options, &glass, &depths);
  const Scene& scene = inputs.scene();
  list.samples = inputs.eye.probe != nullptr ? std::min(scene.output.samples, 4) : scene.output.samples;
  const bool is_on_paper = inputs.eye.is_camera() && part != Part::Light;
  list.canvas = is_on_paper ? vec4(1, 1, 1, 0) : vec4(0, 0, 0, 1);
  if (part != Part::Light) set_background(list, backdrop, options, {inputs, scene, list.space.camera_axes});
  return view_texture(draw_views(inputs.context, std::move(list), group.rig), group.rig, inputs.space(), true);
}

}  // namespace

GlassPictures run_pass(const GlassPass& pass, const PassInputs& inputs) {
  const Scene& scene = inputs.scene();
  const CameraRig rig = inputs.camera().rig_of(pass.eye);
  const std::vector<GlassGroup> groups =
      plan_glass(draw_items(inputs.camera(), inputs.find<GroundPass>(), pass.eye, rig), pass.eye, rig,
                 inputs.context.warnings);
  const Backdrop backdrop = pass.eye.is_camera() ? Backdrop{.texture = background_of(scene),
                                                            .widest_pixel_angle = rig.widest_pixel_angle(),
                                                            .is_on_layout = rig.is_all_around}
                                                 : reflected_backdrop(scene, rig);
  const bool is_all_light =
      std::holds_alternative<EnvironmentTexture>(backdrop.texture->kind) || !pass.eye.is_camera();
  const bool is_tone_mapped = scene.output.tonemap != ToneMap::None || scene.output.exposure != 0;
  const auto* color = std::get_if<Color>(&backdrop.texture->kind);
  const bool is_transparent = !is_all_light && color != nullptr && color->rgba.a < 1;

  // From the last to the first, so that each group shows the glass behind it already refracted.
  GlassPictures pictures;
  for (auto group = groups.rbegin(); group != groups.rend(); ++group) {
    std::vector<Image> faces = draw_distances(inputs, group->members, group->rig);
    for (Image& face : faces) face = depth_bounds(face);
    const ViewTexture depths = view_texture(std::move(faces), group->rig, inputs.space(), false);
    const auto draw_part = [&](Part part) { return draw_behind(inputs, *group, depths, part, backdrop, pictures); };
    BehindGlass drawn{.has_environment_beyond = scene.environment && !is_transparent, .has_paper = is_transparent};
    if (is_all_light || is_tone_mapped) drawn.light = draw_part(is_all_light ? Part::Both : Part::Light);
    if (!is_all_light) drawn.backdrop = draw_part(is_tone_mapped ? Part::Backdrop : Part::Both);
    const auto behind = std::make_shared<const BehindGlass>(std::move(drawn));
    for (const DrawItem& member : group->members) pictures[member.instance] = behind;
  }
  return pictures;
}

}  // namespace texrender
