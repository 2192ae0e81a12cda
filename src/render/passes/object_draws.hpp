#pragma once

#include "render/passes/pass_inputs.hpp"
#include "render/raster/draw_list.hpp"

// The objects of a pass, with their shaders.
namespace texrender {

Surface surface_of(const Instance& instance);

/// Options for any view but the camera's own lens. Such views hold linear light.
ShaderOptions off_screen_options(const Scene& scene, const ProjectiveCamera& camera, const RenderSpace& space);
ShaderOptions off_screen_options(const PassInputs& inputs);

/// With `glass_depths`, only what lies behind those depths is drawn.
DrawList draw_list_of(const PassInputs& inputs, const std::vector<DrawItem>& items, const ShaderOptions& options,
                      const GlassPictures* glass = nullptr, const ViewTexture* glass_depths = nullptr);
/// All that the pass's eye sees through the rig.
DrawList draw_list_of(const PassInputs& inputs, const CameraRig& rig, const ShaderOptions& options);

/// Makes lists of some of the stage's instances, as a lamp sees them.
class CasterDraws {
public:
  explicit CasterDraws(const PassInputs& inputs);

  DrawList of(const std::vector<std::size_t>& indices);

private:
  const CameraRelativeScene& relative_;
  ShaderOptions options_;
  PassTextures textures_;
  std::map<std::tuple<const Material*, const Geometry*, std::array<double, 3>>, ShaderPtr> shaders_;
};

}  // namespace texrender
