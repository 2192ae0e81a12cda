#pragma once

#include "render/passes/object_draws.hpp"

// What the passes that look at the objects share.
namespace texrender {

/// One picture of the window, or six faces.
std::vector<Image> draw_views(const RenderContext& context, DrawList list, const CameraRig& rig);

/// How far each pixel's object is from the plane in world space or, with none, its depth; in render space.
std::vector<Image> draw_distances(const PassInputs& inputs, const std::vector<DrawItem>& objects,
                                  const CameraRig& rig, const std::optional<HalfSpace>& plane = {});

Cubemap cubemap_of(std::vector<Image> faces);
ViewTexture view_texture(std::vector<Image> images, const CameraRig& rig, const RenderSpace& space, bool mipmaps);

void set_background(DrawList& list, const Backdrop& backdrop, const ShaderOptions& options, PassTextures textures);
/// What a probe or a mirror shows behind the objects. A hidden environment is still reflected.
Backdrop reflected_backdrop(const Scene& scene, const CameraRig& rig);

}  // namespace texrender
