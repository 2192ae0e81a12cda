#include <algorithm>
#include <cmath>

#include "plan/glass.hpp"
#include "render/passes.hpp"
#include "render/views.hpp"

namespace texrender {
namespace {

/// Makes each texel the least and the greatest depth around it. Beside the glass, those are 0 and beyond all.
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

bool hides_far_wall(const Instance& instance, bool through_itself) {
  const PbrSurface* glass = glass_of(*instance.material);
  if (glass == nullptr || instance.geometry->convexity == Convexity::Flat) return false;
  // A volume's thickness stands for its far side.
  return !is_constant(glass->thickness, 0) || (through_itself && !glass->shows_far_wall);
}

/// Draws the groups from the last to the first, so that each can show those behind it with their own refraction.
/// Any other glass behind a group, such as its own far walls, only tints and reflects.
class GlassDrawer {
public:
  explicit GlassDrawer(const PassInputs& inputs)
      : inputs_(inputs),
        scene_(inputs.scene()),
        viewpoint_(viewpoint_of(inputs)),
        objects_(shown_objects(inputs, viewpoint_)) {
    std::vector<const Instance*> instances;
    instances.reserve(objects_.size());
    for (const Shown& object : objects_) instances.push_back(object.instance);
    groups_ = group_glass(instances, viewpoint_, inputs.target().environment != nullptr ? 1 : most_glass_groups);
    backdrop_ = is_camera(inputs.target()) ? Backdrop{.texture = background_of(scene_),
                                                      .widest_pixel_angle = widest_pixel_angle(viewpoint_),
                                                      .is_on_layout = viewpoint_.is_all_around}
                                           : reflected_backdrop(scene_, viewpoint_);
  }

  GlassPictures draw() {
    const bool is_sky = std::holds_alternative<EnvironmentTexture>(backdrop_.texture->kind);
    const bool is_all_light = is_sky || !is_camera(inputs_.target());
    const bool is_tone_mapped = scene_.output.tonemap != ToneMap::None || scene_.output.exposure != 0;
    const auto* color = std::get_if<Color>(&backdrop_.texture->kind);
    const bool is_transparent = !is_all_light && color != nullptr && color->rgba.a < 1;

    GlassPictures pictures;
    std::vector<std::shared_ptr<const BehindGlass>> behind(groups_.size());
    for (std::size_t group = groups_.size(); group-- > 0;) {
      const Viewpoint viewpoint = affordable(groups_[group].viewpoint, inputs_.context.warnings);
      const ViewTexture depths = depths_of(groups_[group], viewpoint);
      const auto draw_part = [&](Part part) { return picture_of(part, group, depths, behind); };
      BehindGlass drawn{.has_environment_beyond = scene_.environment && !is_transparent,
                        .has_paper = is_transparent};
      if (is_all_light || is_tone_mapped) drawn.light = draw_part(is_all_light ? Part::Both : Part::Light);
      if (!is_all_light) drawn.backdrop = draw_part(is_tone_mapped ? Part::Backdrop : Part::Both);
      behind[group] = std::make_shared<const BehindGlass>(std::move(drawn));
      for (const Instance* member : groups_[group].members) pictures[member] = behind[group];
    }
    return pictures;
  }

private:
  enum class Part { Both, Light, Backdrop };

  std::optional<std::size_t> group_of(const Instance* instance) const {
    for (std::size_t group = 0; group < groups_.size(); ++group) {
      if (std::ranges::binary_search(groups_[group].members, instance)) return group;
    }
    return std::nullopt;
  }

  ViewTexture depths_of(const GlassGroup& group, const Viewpoint& viewpoint) const {
    std::vector<Shown> members = objects_;
    std::erase_if(members,
                  [&](const Shown& each) { return !std::ranges::binary_search(group.members, each.instance); });
    std::vector<Image> depths = draw_distances(inputs_, members, viewpoint);
    for (Image& face : depths) face = depth_bounds(face);
    return view_texture(std::move(depths), viewpoint, inputs_.space(), false);
  }

  ViewTexture picture_of(Part part, std::size_t group, const ViewTexture& depths,
                         const std::vector<std::shared_ptr<const BehindGlass>>& behind) const {
    const Viewer viewer = viewpoint_.viewer();
    std::vector<BehindGlass> parts(groups_.size());
    for (std::size_t later = group + 1; later < groups_.size(); ++later) {
      parts[later] = *behind[later];
      if (part != Part::Both) (part == Part::Light ? parts[later].backdrop : parts[later].light).reset();
    }
    std::vector<Shown> shown;
    for (Shown object : objects_) {
      const Instance& instance = *object.instance;
      const std::optional<std::size_t> own = group_of(&instance);
      const bool is_in_front =
          distance_range(instance.world_bounds, viewer).y < groups_[group].nearest * (1 - 1e-5);
      if (own > group) {
        object.behind = &parts[*own];
      } else if (hides_far_wall(instance, own == group)) {
        object.shows_back_faces = false;
      }
      if (is_in_front ||
          (own == group && has_one_layer(instance, object.shows_back_faces) && !groups_[group].has_overlaps))
        continue;
      object.clip = {&depths, own && own <= group};
      shown.push_back(object);
    }

    ShaderOptions options = off_screen_options(inputs_);
    options.is_behind_glass = true;
    options.is_lightless = part == Part::Backdrop;
    DrawList list = draw_list_of(inputs_, shown, options);
    list.samples =
        inputs_.target().environment != nullptr ? std::min(scene_.output.samples, 4) : scene_.output.samples;
    const bool is_on_paper = is_camera(inputs_.target()) && part != Part::Light;
    list.canvas = is_on_paper ? vec4(1, 1, 1, 0) : vec4(0, 0, 0, 1);
    if (part != Part::Light) set_background(list, backdrop_, options, {inputs_, scene_, list.space.camera_axes});
    return view_texture(draw_views(inputs_.context, std::move(list), depths.viewpoint), depths.viewpoint,
                        depths.space, true);
  }

  const PassInputs& inputs_;
  const Scene& scene_;
  const Viewpoint viewpoint_;
  const std::vector<Shown> objects_;
  std::vector<GlassGroup> groups_;
  Backdrop backdrop_;
};

}  // namespace

GlassPictures draw_behind_glass(const PassInputs& inputs) {
  return GlassDrawer(inputs).draw();
}

}  // namespace texrender
