#pragma once

#include "render/object_draws.hpp"

// What the passes that look at the objects share.
namespace texrender {

/// The camera's or a probe's, or what that sees in the mirrors of the pass's resource.
Viewpoint viewpoint_of(const PassInputs& inputs);

/// With less resolution, and a warning, if its picture would take too much memory as a texture.
Viewpoint affordable(Viewpoint viewpoint, Warnings& warnings);

/// One picture of the window, or six faces.
std::vector<Image> draw_views(const RenderContext& context, DrawList list, const Viewpoint& viewpoint);

/// How far each pixel's object is from the plane in world space or, with none, its depth; in render space.
std::vector<Image> draw_distances(const PassInputs& inputs, const std::vector<Shown>& objects,
                                  const Viewpoint& viewpoint, const std::optional<HalfSpace>& plane = {});

Cubemap cubemap_of(std::vector<Image> faces);
ViewTexture view_texture(std::vector<Image> images, const Viewpoint& viewpoint, const RenderSpace& space,
                         bool mipmaps);

void set_background(DrawList& list, const Backdrop& backdrop, const ShaderOptions& options, PassTextures textures);
/// What a probe or a mirror shows behind the objects. A hidden environment is still reflected.
Backdrop reflected_backdrop(const Scene& scene, const Viewpoint& viewpoint);
float widest_pixel_angle(const Viewpoint& viewpoint);

}  // namespace texrender
