#include "render/views.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "environment/environment_map.hpp"
#include "render/rasterizer.hpp"

namespace texrender {
namespace {

HalfSpace in_render_space(const HalfSpace& plane, const RenderSpace& space) {
  return plane * space.to_world() / space.unit;
}

}  // namespace

Viewpoint viewpoint_of(const PassInputs& inputs) {
  const PlacedCamera& camera = inputs.camera();
  const Resource& target = inputs.target();
  Viewpoint viewpoint = camera.viewpoint;
  if (target.environment != nullptr) {
    viewpoint = Viewpoint::all_around(probe_position(target, camera.stage), dmat3(1),
                                      std::get<ProbeEnvironment>(target.environment->kind).size);
  }
  for (const int mirror : target.mirrors)
    viewpoint = seen_in(inputs.planned().mirrors[mirror], viewpoint, camera.stage, inputs.space().unit);
  return viewpoint;
}

Viewpoint affordable(Viewpoint viewpoint, Warnings& warnings) {
  constexpr double most_texels = 4096.0 * 4096;
  constexpr int longest_side = 8192;
  for (;; viewpoint = viewpoint.halved()) {
    const ivec2 size = viewpoint.window.size();
    const double texels = (viewpoint.is_all_around ? 6.0 : 1.0) * size.x * size.y;
    if (texels <= most_texels && std::max(size.x, size.y) <= longest_side) return viewpoint;
    warnings.add(
        "the picture is too large for all its detail to show in glass and in planar mirrors, so they are softer");
  }
}

std::vector<Image> draw_views(const RenderContext& context, DrawList list, const Viewpoint& viewpoint) {
  if (viewpoint.clip) list.clip_plane = in_render_space(*viewpoint.clip, list.space);
  std::vector<Image> images;
  for (const View& view : viewpoint.views()) images.push_back(rasterize(context, list, view, viewpoint.window));
  return images;
}

std::vector<Image> draw_distances(const PassInputs& inputs, const std::vector<Shown>& objects,
                                  const Viewpoint& viewpoint, const std::optional<HalfSpace>& plane) {
  ShaderOptions options = off_screen_options(inputs);
  options.pass = Pass::Depth;
  options.opacity_threshold = 0.01F;
  DrawList list = draw_list_of(inputs, objects, options);
  list.depth_is_distance = viewpoint.is_all_around;
  if (plane) list.depth_plane = in_render_space(*plane, list.space);
  return draw_views(inputs.context, std::move(list), viewpoint);
}

Cubemap cubemap_of(std::vector<Image> faces) {
  Cubemap cube;
  for (int face = 0; face < 6; ++face) cube.faces[face] = std::make_shared<const Image>(std::move(faces[face]));
  return cube;
}

ViewTexture view_texture(std::vector<Image> images, const Viewpoint& viewpoint, const RenderSpace& space,
                         bool mipmaps) {
  ViewTexture texture{viewpoint, space};
  if (viewpoint.is_all_around) {
    const Cubemap cube = cubemap_of(std::move(images));
    texture.faces = mipmaps ? EnvironmentMap(cube).pyramid() : pack_atlas(cube);
    return texture;
  }
  Texels texels{.uses_alpha = images[0].has_alpha(), .name = "what glass or a mirror shows"};
  texels.levels.push_back(std::make_shared<const Image>(std::move(images[0])));
  if (mipmaps) add_mip_levels(texels);
  texture.window = std::make_shared<const Texels>(std::move(texels));
  return texture;
}

void set_background(DrawList& list, const Backdrop& backdrop, const ShaderOptions& options, PassTextures textures) {
  const auto* color = std::get_if<Color>(&backdrop.texture->kind);
  if (color != nullptr && !backdrop.texture->channel && !backdrop.layout) {
    const vec4 value = shading_value(*color, options.color_management);
    list.plain_background = vec4(vec3(value) * value.a, value.a);
  } else {
    list.backdrop = std::make_shared<const Shader>(backdrop_shader(backdrop, options, textures));
  }
}

Backdrop reflected_backdrop(const Scene& scene, const Viewpoint& viewpoint) {
  const auto sky = std::make_shared<const Texture>(Texture{.kind = EnvironmentTexture()});
  return {.texture = scene.environment ? sky : background_of(scene),
          .widest_pixel_angle = widest_pixel_angle(viewpoint)};
}

float widest_pixel_angle(const Viewpoint& viewpoint) {
  const View& view = viewpoint.view;
  return view.is_orthographic ? 0 : static_cast<float>(1 / std::min(view.intrinsics().x, view.intrinsics().y));
}

}  // namespace texrender
