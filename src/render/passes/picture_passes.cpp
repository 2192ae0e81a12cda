#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "format/format.hpp"
#include "render/memo.hpp"
#include "render/passes/views.hpp"
#include "render/raster/finish.hpp"
#include "render/raster/rasterizer.hpp"
#include "render/traced/traced_picture.hpp"

namespace texrender {
namespace {

/// Only the colour pass shows the background; the others show black, or nothing if the background is transparent.
TexturePtr background_shown(const Scene& scene) {
  TexturePtr background = background_of(scene);
  const auto* color = std::get_if<Color>(&background->kind);
  if (scene.output.pass == Pass::Color) return background;
  return constant_texture({{0, 0, 0, color != nullptr && color->rgba.a == 0 ? 0 : 1}});
}

/// The nearest and the farthest that the objects' boxes come.
dvec2 depth_range(const Scene& scene, const PlacedCamera& camera) {
  const Bounds& all = camera.stage.bounds;
  if (all.empty()) return dvec2(0);
  double near =
      std::holds_alternative<Layout>(scene.camera.projection) ? all.distance_to(camera.view.position) : HUGE_VAL;
  double far = 0;
  const ViewFrustum viewer = camera.rig.view_frustum();
  for (const Instance& instance : camera.stage.instances) {
    for (const dvec3& corner : instance.world_bounds.corners()) {
      const double depth = viewer.distance_to(corner);
      near = std::clamp(depth, 0.0, std::max(near, 0.0));
      far = std::max(far, depth);
    }
  }
  const double reach = glm::distance(camera.view.position, all.center()) + all.radius();
  return {near, far - near > 1e-4 * reach ? far : near};
}

/// Floats hold world units. Integers run from their largest value at the nearest to 1 at the farthest.
vec2 depth_encoding(const dvec2& range, double unit, SampleType samples) {
  if (samples == SampleType::F32) return {unit, 0};
  const double step = samples == SampleType::U8 ? 1 / 255.0 : 1 / 65535.0;
  const double per_unit = range.y > range.x ? (1 - step) / (range.y - range.x) : 0;
  return {-per_unit * unit, 1 + per_unit * range.x};
}

void warn_of_clipped_uvs(const Stage& stage, SampleType samples, Warnings& warnings) {
  vec2 range(0, 1);
  for (const Instance& instance : stage.instances) {
    for (const vec2& uv : instance.geometry->mesh->uvs)
      range = {std::min({range.x, uv.x, uv.y}), std::max({range.y, uv.x, uv.y})};
  }
  if (range.y > 1.002F && samples != SampleType::F32)
    warnings.add(
        fmt::format("the uvs reach {:.3g}, and this file holds them only up to 1; write an .exr", range.y));
  if (range.x < -0.002F)
    warnings.add(fmt::format("the uvs reach {:.3g}, and the pass shows those below 0 as 0", range.x));
}

CameraRecord record_of(const Scene& scene, const PlacedCamera& camera) {
  const ProjectiveCamera& view = camera.view;
  const auto* layout = std::get_if<Layout>(&scene.camera.projection);
  CameraRecord record{layout != nullptr      ? layout_names()[static_cast<int>(*layout)]
                      : view.is_orthographic ? "orthographic"
                                             : "perspective",
                      dmat4(view.axes)};
  record.world_from_camera[3] = dvec4(view.position, 1);
  if (layout == nullptr) record.intrinsics = view.intrinsics();
  record.depth_range = depth_range(scene, camera);
  return record;
}

float widest_pixel_angle(const Camera& camera, const ProjectiveCamera& view) {
  const auto* layout = std::get_if<Layout>(&camera.projection);
  const dvec2 pixels = view.size;
  if (layout == nullptr) return CameraRig::through(view).widest_pixel_angle();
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
  const Cubemap cube = cubemap_of(draw_views(inputs.context, list, inputs.camera().rig));
  seen.objects = is_data(scene.output.pass) || is_made_of_faces(seen.layout) ? pack_atlas(cube)
                                                                             : EnvironmentMap(cube).pyramid();
  list.draws.clear();
  return seen;
}

}  // namespace

EnvironmentMapPtr run_pass(const FacesPass& pass, const PassInputs& inputs) {
  const auto& environment = std::get<FacesEnvironment>(pass.environment->kind);
  const Scene flat{.output = {environment.size, environment.size},
                   .color_management = inputs.scene().color_management};
  const ProjectiveCamera view = camera_view(flat.camera, flat.output, false, {});
  Cubemap cube;
  for (int face = 0; face < 6; ++face) {
    DrawList list{.samples = flat.output.samples};
    set_background(list, {environment.faces[face]}, {.color_management = flat.color_management, .high_range = true},
                   {inputs, flat, view.axes});
    cube.faces[face] = std::make_shared<const Image>(rasterize(inputs.context, list, view));
  }
  return std::make_shared<EnvironmentMap>(cube);
}

EnvironmentMapPtr run_pass(const ProbePass& pass, const PassInputs& inputs) {
  const Scene& scene = inputs.scene();
  const PlacedCamera& camera = inputs.camera();
  const CameraRig rig = camera.rig_of(pass.eye);
  const ShaderOptions options = off_screen_options(inputs);
  DrawList list = draw_list_of(inputs, rig, options);
  list.samples = std::min(scene.output.samples, 4);
  set_background(list, reflected_backdrop(scene, rig), options, {inputs, scene, camera.view.axes});
  const auto kept = camera.probe_sizes.find({pass.eye.probe, pass.eye.object_id});
  const int size = kept != camera.probe_sizes.end() ? kept->second : rig.view.size.x;
  const auto describe = [&](Fingerprint& fingerprint) {
    fingerprint.add("probe", size);
    fingerprint.add_view(rig.view);
    fingerprint.add_list(list);
  };
  const auto draw = [&] {
    Cubemap cube = cubemap_of(draw_views(inputs.context, std::move(list), rig));
    while (cube.size() > size) {
      for (ImagePtr& face : cube.faces) face = std::make_shared<const Image>(halved_face(*face, false));
    }
    return std::make_shared<EnvironmentMap>(cube);
  };
  return Memo::recall(inputs.context, describe, draw,
                      [](const EnvironmentMapPtr& map) { return map->byte_size(); });
}

DrawnPicture run_pass(const PicturePass& pass, const PassInputs& inputs) {
  const Scene& scene = *pass.eye.scene;
  const Output& output = scene.output;
  const SampleType samples = inputs.planned.key.empty() ? inputs.frame.samples
                             : output.bits > 8          ? SampleType::U16
                                                        : SampleType::U8;
  const PlacedCamera& camera = inputs.camera();
  const bool is_layout = std::holds_alternative<Layout>(scene.camera.projection);
  const ShaderOptions options{output.pass,
                              scene.color_management,
                              output.tonemap,
                              output.exposure,
                              samples == SampleType::F32,
                              output.opacity_threshold,
                              is_layout ? off_screen_options(inputs).screen : std::nullopt,
                              inputs.space().pattern_origin(),
                              output.normal_space};
  if (output.pass == Pass::Uv) warn_of_clipped_uvs(camera.stage, samples, inputs.context.warnings);
  const bool is_traced = inputs.planned.is_traced();
  DrawList list = is_traced ? DrawList{.space = inputs.space()} : draw_list_of(inputs, camera.rig, options);
  list.samples = is_data(output.pass) ? 1 : output.samples;
  list.depth_is_distance = is_layout;
  const CameraRecord record = record_of(scene, camera);
  list.depth_encoding = depth_encoding(record.depth_range, inputs.space().unit,
                                       output.pass == Pass::Depth ? samples : SampleType::F32);

  Backdrop backdrop{.texture = background_shown(scene),
                    .widest_pixel_angle = widest_pixel_angle(scene.camera, camera.view)};
  if (is_layout) backdrop.layout = layout_view(inputs, list);
  set_background(list, backdrop, options, {inputs, scene, camera.view.axes});
  // Glass has taken in the background already, which must not show through it a second time.
  if (inputs.planned.has_glass && !is_traced && !is_layout && !has_opaque_background(list)) list.canvas = vec4(0);
  const bool is_srgb = scene.color_management && !is_data(output.pass);
  list.encoding = samples == SampleType::F32   ? Encoding::Floats
                  : samples == SampleType::U16 ? (is_srgb ? Encoding::SrgbWords : Encoding::PlainWords)
                                               : (is_srgb ? Encoding::SrgbBytes : Encoding::PlainBytes);
  list.high_range = samples != SampleType::U8;
  const ivec4 region = output.region.value_or(ivec4(0, 0, camera.view.size));
  const PixelBox window{ivec2(region), ivec2(region) + ivec2(region.z, region.w)};
  return {is_traced ? trace_picture(inputs, list, window) : rasterize(inputs.context, list, camera.view, window),
          record};
}

}  // namespace texrender
