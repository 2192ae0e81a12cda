#include "render/passes/views.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "environment/environment_map.hpp"
#include "render/raster/rasterizer.hpp"

namespace texrender {
namespace {

HalfSpace in_render_space(const HalfSpace& plane, const RenderSpace& space) {
  return plane * space.to_world() / space.unit;
}

}  // namespace

std::vector<Image> draw_views(const RenderContext& context, DrawList list, const CameraRig& rig) {
  if (rig.clip) list.clip_plane = in_render_space(*rig.clip, list.space);
  std::vector<Image> images;
  for (const ProjectiveCamera& view : rig.views()) images.push_back(rasterize(context, list, view, rig.window));
  return images;
}

std::vector<Image> draw_distances(const PassInputs& inputs, const std::vector<DrawItem>& objects,
                                  const CameraRig& rig, const std::optional<HalfSpace>& plane) {
  ShaderOptions options = off_screen_options(inputs);
  options.pass = Pass::Depth;
  options.opacity_threshold = 0.01F;
  DrawList list = draw_list_of(inputs, objects, options);
  list.depth_is_distance = rig.is_all_around;
  if (plane) list.depth_plane = in_render_space(*plane, list.space);
  return draw_views(inputs.context, std::move(list), rig);
}

Cubemap cubemap_of(std::vector<Image> faces) {
  Cubemap cube;
  for (int face = 0; face < 6; ++face) cube.faces[face] = std::make_shared<const Image>(std::move(faces[face]));
  return cube;
}

ViewTexture view_texture(std::vector<Image> images, const CameraRig& rig, const RenderSpace& space, bool mipmaps) {
  ViewTexture texture{rig, space};
  if (rig.is_all_around) {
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
  const Color* color = plain_color_of(*backdrop.texture);
  if (color != nullptr && !backdrop.layout) {
    const vec4 value = shading_value(*color, options.color_management);
    list.plain_background = vec4(vec3(value) * value.a, value.a);
  } else {
    list.backdrop = std::make_shared<const Shader>(backdrop_shader(backdrop, options, textures));
  }
}

Backdrop reflected_backdrop(const Scene& scene, const CameraRig& rig) {
  const auto sky = std::make_shared<const Texture>(Texture{.kind = EnvironmentTexture()});
  return {.texture = scene.environment ? sky : background_of(scene),
          .widest_pixel_angle = rig.widest_pixel_angle()};
}

}  // namespace texrender
