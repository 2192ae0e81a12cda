#include "render/renderer.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <map>

#include "base/error.hpp"
#include "render/gpu.hpp"
#include "render/lighting.hpp"
#include "render/painter.hpp"

namespace texrender {
namespace {

/// Pictures of nested scenes and drawn faces. One that is used many times, at any depth, is drawn once.
struct Drawn {
  std::map<ScenePtr, ImagePtr> pictures;
  std::map<std::tuple<ScenePtr, std::array<int, 4>, std::string>, TexelsPtr> texels;
  std::map<EnvironmentPtr, EnvironmentMapPtr> environments;
};

/// Which probes a shot may use. The main picture takes each probe's last round; a probe's own views take the
/// round before theirs, and round 0 is the plain environment.
constexpr int last_round = 1 << 20;

/// One scene at one moment, with all the views that its picture needs.
class Frame {
public:
  Frame(const Workshop& workshop, const Scene& scene, Drawn& drawn, const std::optional<Framing>& framing)
      : workshop_(workshop), scene_(scene), drawn_(drawn), stage_(set_stage(scene, workshop.assets)) {
    preload(scene, stage_, workshop.assets, false);
    Framer framer;
    if (!framing && Framer::is_needed(scene.camera)) framer.add(scene, stage_);
    view_ = camera_view(scene, stage_, framing.value_or(framer.framing()));
    const double reach =
        stage_.bounds.empty() ? 0 : glm::distance(view_.position, stage_.bounds.center()) + stage_.bounds.radius();
    space_ = {view_.position, reach > 0 ? reach : 1, view_.axes};
    workshop_.stopwatch.lap("load");
  }

  Image picture(Range range) {
    const Output& output = scene_.output;
    const Look look{output.pass, scene_.color_management, output.tonemap, output.exposure, range == Range::High};
    const auto* layout = std::get_if<Layout>(&scene_.camera.projection);
    Shot shot = shot_of_objects(look, last_round, 0);
    shot.samples = is_data(output.pass) ? 1 : output.samples;
    shot.depth_is_distance = layout != nullptr;
    shot.depth_encoding = depth_encoding(range);

    Backdrop backdrop{.texture = background_for(output.pass), .widest_pixel_angle = widest_pixel_angle()};
    if (layout != nullptr) {
      backdrop.layout = {*layout, static_cast<float>(field_of_view(scene_.camera)), scene_.camera.outside};
      if (!shot.draws.empty()) backdrop.layout->objects = cubemap_of_objects(shot);
      shot.draws.clear();
    }
    set_background(shot, backdrop, look);
    const bool is_srgb = scene_.color_management && !is_data(output.pass);
    shot.encoding = range == Range::High ? Encoding::Floats : is_srgb ? Encoding::SrgbBytes : Encoding::PlainBytes;
    return paint_view(shot, view_);
  }

private:
  /// The resources of one object in one shot.
  class Supply final : public Resources {
  public:
    Supply(Frame& frame, const Instance* instance, int round) : frame_(frame), instance_(instance), round_(round) {}

    TexelsPtr texels(const ImageTexture& image, const TexelUse& use) override {
      const auto* picture = std::get_if<ScenePicture>(&image.source);
      return picture != nullptr ? frame_.texels_of(*picture, use) : frame_.workshop_.assets.texels(image, use);
    }

    PlacedEnvironment environment(const EnvironmentPtr& named) override {
      const auto* probe = named ? std::get_if<ProbeEnvironment>(&named->kind) : nullptr;
      if (probe == nullptr) return named ? placed(*named, frame_.map_of(named)) : frame_.surroundings();
      if (instance_ == nullptr)
        throw input_error("{}: a probe looks out from an object, so it cannot be a background or a face",
                          named->place);
      if (round_ == 0) return frame_.surroundings();
      used_probe = true;
      return placed(*named, frame_.probe_map(named, *instance_, round_ == last_round ? probe->bounces : round_));
    }

    EnvironmentMapPtr normalization_cubemap() override {
      return frame_.workshop_.assets.environment({.kind = VectorEnvironment()}, false);
    }

    bool used_probe = false;

  private:
    Frame& frame_;
    const Instance* instance_;
    int round_;
  };

  static PlacedEnvironment placed(const Environment& environment, EnvironmentMapPtr map) {
    const dmat3 flip(1, 0, 0, 0, 1, 0, 0, 0, environment.mirror ? -1 : 1);
    return {std::move(map), flip * glm::transpose(rotation_matrix(environment.rotation)), environment.intensity};
  }

  /// The scene's environment. Where there is none, the studio turns with the camera, and its floor stays level.
  PlacedEnvironment surroundings() {
    if (scene_.environment) return placed(*scene_.environment, map_of(scene_.environment));
    Environment stand_in{.kind = StudioEnvironment(),
                         .rotation = {0, std::atan2(-view_.axes[0].z, view_.axes[0].x) * 180 / pi, 0}};
    if (scene_.lights && scene_.lights->empty()) stand_in.kind = grey(0);
    return placed(stand_in, workshop_.assets.environment(stand_in, true));
  }

  EnvironmentMapPtr map_of(const EnvironmentPtr& environment) {
    if (const auto found = drawn_.environments.find(environment); found != drawn_.environments.end())
      return found->second;
    EnvironmentMapPtr map = workshop_.assets.environment(*environment, scene_.color_management);
    if (!map) map = drawn_faces(std::get<FacesEnvironment>(environment->kind));
    if (!map->warning().empty()) workshop_.assets.warn(map->warning());
    return drawn_.environments[environment] = map;
  }

  EnvironmentMapPtr drawn_faces(const FacesEnvironment& environment) {
    Cubemap cube;
    for (int face = 0; face < 6; ++face) {
      const Scene flat{.output = {environment.size, environment.size},
                       .color_management = scene_.color_management,
                       .background = environment.faces[face]};
      Frame frame(workshop_, flat, drawn_, {});
      Shot shot{.samples = flat.output.samples};
      frame.set_background(shot, {.texture = flat.background},
                           {.color_management = flat.color_management, .high_range = true});
      cube.faces[face] = std::make_shared<const Image>(paint_view(shot, frame.view_));
    }
    return std::make_shared<EnvironmentMap>(cube);
  }

  EnvironmentMapPtr probe_map(const EnvironmentPtr& environment, const Instance& instance, int round) {
    const std::tuple key(environment, instance.object_id, round);
    if (const auto found = probes_.find(key); found != probes_.end()) return found->second;
    const auto& probe = std::get<ProbeEnvironment>(environment->kind);
    const Look look{.color_management = scene_.color_management, .high_range = true};
    Shot shot = shot_of_objects(look, round - 1, instance.object_id);
    shot.samples = std::min(scene_.output.samples, 4);
    // A hidden environment is still reflected.
    const auto sky = std::make_shared<const Texture>(Texture{.kind = EnvironmentTexture()});
    set_background(shot,
                   {.texture = scene_.environment ? sky : background_of(scene_),
                    .widest_pixel_angle = 2.0F / static_cast<float>(probe.size)},
                   look);
    const dvec3 position =
        probe.position.value_or(dvec3(instance.world_from_object * dvec4(instance.object_bounds.center(), 1)));
    return probes_[key] = std::make_shared<EnvironmentMap>(paint_cubemap(shot, position, dmat3(1), probe.size));
  }

  TexelsPtr texels_of(const ScenePicture& source, const TexelUse& use) {
    ImagePtr& picture = drawn_.pictures[source.scene];
    if (!picture)
      picture = std::make_shared<const Image>(Frame(workshop_, *source.scene, drawn_, {}).picture(Range::Low));
    const ivec4 region = source.region.value_or(ivec4(0, 0, picture->width, picture->height));
    TexelsPtr& texels = drawn_.texels[{source.scene, {region.x, region.y, region.z, region.w}, use.key()}];
    if (!texels) {
      const auto part = std::make_shared<const Image>(
          cropped(*picture, region.x, picture->height - region.y - region.w, region.z, region.w));
      Texels made = make_texels(part, use);
      made.name = "a scene's picture";
      texels = std::make_shared<const Texels>(std::move(made));
    }
    return texels;
  }

  Image paint_depth(const View& view) {
    if (!depth_shot_) {
      depth_shot_ = shot_of_objects({.pass = Pass::Depth, .color_management = scene_.color_management}, 0, 0);
      depth_shot_->shows_back_faces = true;
      // A sprite's size is in the picture's pixels, which mean nothing to a light.
      std::erase_if(depth_shot_->draws,
                    [](const Draw& draw) { return draw.instance->geometry->drawn_from != Primitive::Triangles; });
    }
    return paint_view(*depth_shot_, view);
  }

  const Lighting& lighting_for(const Material& material, const Look& look) {
    static const Lighting none;
    const bool is_lit = !std::holds_alternative<UnlitSurface>(material.surface) &&
                        !std::holds_alternative<MirrorSurface>(material.surface);
    if (look.pass != Pass::Color || !is_lit) return none;
    const bool physical =
        !scene_.lights && !scene_.environment && std::holds_alternative<PbrSurface>(material.surface);
    std::optional<Lighting>& lighting = lighting_[physical ? 1 : 0];
    if (!lighting) {
      lighting = make_lighting(lights_of(scene_, stage_, view_.axes, physical), stage_, space_,
                               scene_.color_management, [&](const View& view) { return paint_depth(view); });
    }
    return *lighting;
  }

  /// Every object but the one numbered `left_out`.
  Shot shot_of_objects(const Look& look, int probe_round, int left_out) {
    Shot shot{.space = space_, .high_range = look.high_range};
    std::map<std::tuple<const Material*, const Geometry*, bool>, ShaderPtr> shared;
    const auto add = [&](const Instance& instance) {
      ShaderPtr& known = shared[{instance.material.get(), instance.geometry.get(), instance.round}];
      Supply supply(*this, &instance, probe_round);
      const ShaderPtr shader = known ? known
                                     : std::make_shared<const Shader>(
                                           surface_shader({*instance.material, *instance.geometry, instance.round},
                                                          look, lighting_for(*instance.material, look), supply));
      if (!supply.used_probe) known = shader;
      shot.draws.push_back({&instance, shader});
    };
    for (const Instance& instance : stage_.instances) {
      if (instance.object_id != left_out) add(instance);
    }
    if (scene_.ground_shadow && look.pass == Pass::Color && !stage_.instances.empty()) {
      if (!ground_)
        ground_ =
            make_ground(*scene_.ground_shadow, stage_, space_, [&](const View& view) { return paint_depth(view); });
      add(*ground_);
    }
    return shot;
  }

  /// Only the colour pass shows the background; the others have black, or nothing if that is transparent.
  TexturePtr background_for(Pass pass) const {
    TexturePtr background = background_of(scene_);
    const auto* color = std::get_if<Color>(&background->kind);
    return pass == Pass::Color ? background
                               : constant_texture({{0, 0, 0, color != nullptr && color->rgba.a == 0 ? 0 : 1}});
  }

  void set_background(Shot& shot, const Backdrop& backdrop, const Look& look) {
    const auto* color = std::get_if<Color>(&backdrop.texture->kind);
    if (color != nullptr && !backdrop.texture->channel && !backdrop.layout) {
      const vec4 value = shading_value(*color, look.color_management);
      shot.plain_background = vec4(vec3(value) * value.a, value.a);
      return;
    }
    Supply supply(*this, nullptr, 0);
    shot.backdrop = std::make_shared<const Shader>(backdrop_shader(backdrop, look, supply));
  }

  /// Floats hold world units. Bytes run from 255 at the nearest that the objects' boxes come to 1 at the farthest.
  vec2 depth_encoding(Range range) const {
    if (range == Range::High || scene_.output.pass != Pass::Depth) return {space_.unit, 0};
    const bool is_layout = std::holds_alternative<Layout>(scene_.camera.projection);
    double near = is_layout ? stage_.bounds.distance_to(view_.position) : HUGE_VAL;
    double far = 0;
    for (const Instance& instance : stage_.instances) {
      for (const dvec3& corner : instance.world_bounds.corners()) {
        const double depth =
            is_layout ? glm::distance(corner, view_.position) : glm::dot(view_.position - corner, view_.axes[2]);
        near = std::clamp(depth, 0.0, std::max(near, 0.0));
        far = std::max(far, depth);
      }
    }
    const double per_unit = far - near > 1e-4 * space_.unit ? 254 / 255.0 / (far - near) : 0;
    return {-per_unit * space_.unit, per_unit > 0 ? 1 + per_unit * near : 1};
  }

  float widest_pixel_angle() const {
    const auto* layout = std::get_if<Layout>(&scene_.camera.projection);
    const dvec2 pixels = view_.size;
    if (layout == nullptr)
      return view_.is_orthographic ? 0 : static_cast<float>(2 * view_.half_extent.y / pixels.y);
    const dvec2 per_part = pixels / dvec2(layout_shape(*layout));
    const double across = is_made_of_faces(*layout) ? 2 : *layout == Layout::Equirect ? pi : HUGE_VAL;
    return static_cast<float>(across / std::min(per_part.x, per_part.y));
  }

  /// With texels about the size of the picture's pixels: exactly that, for a layout of faces.
  CubeAtlas cubemap_of_objects(const Shot& shot) {
    const Layout layout = std::get<Layout>(scene_.camera.projection);
    const double across = layout == Layout::Fisheye ? field_of_view(scene_.camera) * pi / 180 : pi;
    const int size = is_made_of_faces(layout)
                         ? std::clamp(view_.size.y / layout_shape(layout).y, 1, 2816)
                         : static_cast<int>(std::clamp(std::ceil(2 * view_.size.y / across), 1.0, 2048.0));
    const Cubemap cube = paint_cubemap(shot, view_.position, view_.axes, size);
    return is_data(scene_.output.pass) || is_made_of_faces(layout) ? pack_atlas({cube}, 1)
                                                                   : EnvironmentMap(cube).pyramid();
  }

  Cubemap paint_cubemap(const Shot& shot, const dvec3& position, const dmat3& axes, int size) {
    Cubemap cube;
    for (int face = 0; face < 6; ++face)
      cube.faces[face] = std::make_shared<const Image>(paint_view(shot, face_view(position, axes, face, size)));
    return cube;
  }

  Image paint_view(const Shot& shot, const View& view) {
    workshop_.stopwatch.lap("prepare");
    workshop_.gpu.device();
    workshop_.stopwatch.lap("context");
    Image image = paint(workshop_.gpu, shot, view, workshop_.assets);
    workshop_.stopwatch.lap("draw");
    return image;
  }

  const Workshop& workshop_;
  const Scene& scene_;
  Drawn& drawn_;
  const Stage stage_;
  View view_;
  RenderSpace space_;
  std::array<std::optional<Lighting>, 2> lighting_;
  std::optional<Shot> depth_shot_;
  std::optional<Instance> ground_;
  std::map<std::tuple<EnvironmentPtr, int, int>, EnvironmentMapPtr> probes_;
};

}  // namespace

Image render(const Workshop& workshop, const Scene& scene, Range range, const std::optional<Framing>& framing) {
  Drawn drawn;
  return Frame(workshop, scene, drawn, framing).picture(range);
}

}  // namespace texrender
