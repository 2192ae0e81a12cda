#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "render/finish.hpp"
#include "render/passes.hpp"
#include "render/rasterizer.hpp"
#include "render/views.hpp"

namespace texrender {
namespace {

/// Only the colour pass shows the background; the others have black, or nothing if that is transparent.
TexturePtr background_shown(const Scene& scene) {
  TexturePtr background = background_of(scene);
  const auto* color = std::get_if<Color>(&background->kind);
  if (scene.output.pass == Pass::Color) return background;
  return constant_texture({{0, 0, 0, color != nullptr && color->rgba.a == 0 ? 0 : 1}});
}

/// Floats hold world units. Bytes run from 255 at the nearest that the objects' boxes come to 1 at the farthest.
vec2 depth_encoding(const Scene& scene, const PlacedCamera& camera, Range range) {
  const double unit = camera.space.unit;
  if (range == Range::High || scene.output.pass != Pass::Depth) return {unit, 0};
  const Bounds& all = camera.stage.bounds;
  double near =
      std::holds_alternative<Layout>(scene.camera.projection) ? all.distance_to(camera.view.position) : HUGE_VAL;
  double far = 0;
  for (const Instance& instance : camera.stage.instances) {
    for (const dvec3& corner : instance.world_bounds.corners()) {
      const double depth = camera.viewer.distance_to(corner);
      near = std::clamp(depth, 0.0, std::max(near, 0.0));
      far = std::max(far, depth);
    }
  }
  const double reach = all.empty() ? 1 : glm::distance(camera.view.position, all.center()) + all.radius();
  const double per_unit = far - near > 1e-4 * reach ? 254 / 255.0 / (far - near) : 0;
  return {-per_unit * unit, per_unit > 0 ? 1 + per_unit * near : 1};
}

float widest_pixel_angle(const Camera& camera, const View& view) {
  const auto* layout = std::get_if<Layout>(&camera.projection);
  const dvec2 pixels = view.size;
  if (layout == nullptr) return widest_pixel_angle(Viewpoint::through(view));
  const dvec2 per_part = pixels / dvec2(layout_shape(*layout));
  const double across = is_made_of_faces(*layout) ? 2 : *layout == Layout::Equirect ? pi : HUGE_VAL;
  return static_cast<float>(across / std::min(per_part.x, per_part.y));
}

/// Moves the list's objects into a cubemap, through which the layout sees them.
LayoutView layout_view(const PassInputs& inputs, DrawList& list) {
  const Scene& scene = inputs.scene();
  LayoutView seen{std::get<Layout>(scene.camera.projection), static_cast<float>(field_of_view(scene.camera)),
                  scene.camera.outside};
  if (list.draws.empty()) return seen;
  const Cubemap cube = cubemap_of(draw_views(inputs.context, list, inputs.camera().viewpoint));
  seen.objects = is_data(scene.output.pass) || is_made_of_faces(seen.layout) ? pack_atlas({cube}, 1)
                                                                             : EnvironmentMap(cube).pyramid();
  list.draws.clear();
  return seen;
}

}  // namespace

EnvironmentMapPtr draw_faces(const PassInputs& inputs) {
  const auto& environment = std::get<FacesEnvironment>(inputs.target().environment->kind);
  const Scene flat{.output = {environment.size, environment.size},
                   .color_management = inputs.scene().color_management};
  const View view = camera_view(flat.camera, flat.output, false, {});
  Cubemap cube;
  for (int face = 0; face < 6; ++face) {
    DrawList list{.samples = flat.output.samples};
    set_background(list, {environment.faces[face]}, {.color_management = flat.color_management, .high_range = true},
                   {inputs, flat, view.axes});
    cube.faces[face] = std::make_shared<const Image>(rasterize(inputs.context, list, view));
  }
  return std::make_shared<EnvironmentMap>(cube);
}

EnvironmentMapPtr draw_probe(const PassInputs& inputs) {
  const Scene& scene = inputs.scene();
  const PlacedCamera& camera = inputs.camera();
  const Resource& probe = inputs.target();
  const Viewpoint viewpoint = viewpoint_of(inputs);
  const ShaderOptions options = off_screen_options(inputs);
  DrawList list = draw_list_of(inputs, shown_objects(inputs, viewpoint), options);
  list.samples = std::min(scene.output.samples, 4);
  set_background(list, reflected_backdrop(scene, viewpoint), options, {inputs, scene, camera.view.axes});
  Cubemap cube = cubemap_of(draw_views(inputs.context, std::move(list), viewpoint));
  const auto kept = camera.probe_sizes.find({probe.environment, probe.object_id});
  while (kept != camera.probe_sizes.end() && cube.size() > kept->second) {
    for (ImagePtr& face : cube.faces) face = std::make_shared<const Image>(halved_face(*face, false));
  }
  return std::make_shared<EnvironmentMap>(cube);
}

Image draw_picture(const PassInputs& inputs, Range range) {
  const Scene& scene = inputs.scene();
  const Output& output = scene.output;
  const PlacedCamera& camera = inputs.camera();
  const bool is_layout = std::holds_alternative<Layout>(scene.camera.projection);
  const ShaderOptions options{output.pass,
                              scene.color_management,
                              output.tonemap,
                              output.exposure,
                              range == Range::High,
                              output.opacity_threshold,
                              is_layout ? off_screen_options(inputs).screen : std::nullopt,
                              camera.space.pattern_origin()};
  DrawList list = draw_list_of(inputs, shown_objects(inputs, camera.viewpoint), options);
  list.samples = is_data(output.pass) ? 1 : output.samples;
  list.depth_is_distance = is_layout;
  list.depth_encoding = depth_encoding(scene, camera, range);

  Backdrop backdrop{.texture = background_shown(scene),
                    .widest_pixel_angle = widest_pixel_angle(scene.camera, camera.view)};
  if (is_layout) backdrop.layout = layout_view(inputs, list);
  set_background(list, backdrop, options, {inputs, scene, camera.view.axes});
  // Glass has taken in the background already, which must not show through it a second time.
  if (inputs.planned().has_glass && !is_layout && !has_opaque_background(list)) list.canvas = vec4(0);
  const bool is_srgb = scene.color_management && !is_data(output.pass);
  list.encoding = range == Range::High ? Encoding::Floats : is_srgb ? Encoding::SrgbBytes : Encoding::PlainBytes;
  return rasterize(inputs.context, list, camera.view);
}

}  // namespace texrender
