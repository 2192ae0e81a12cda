#pragma once

#include "render/draw_list.hpp"
#include "render/pass_inputs.hpp"

// The objects of a pass, with their shaders.
namespace texrender {

Surface surface_of(const Instance& instance);

/// For any view but the camera's own lens. It holds linear light.
ShaderOptions off_screen_options(const Scene& scene, const View& camera, const RenderSpace& space);
ShaderOptions off_screen_options(const PassInputs& inputs);

/// An instance as one picture shows it.
struct Shown {
  const Instance* instance;
  bool shows_back_faces;
  const BehindGlass* behind = nullptr;
  GlassClip clip;
};

/// All the objects that are there for the viewpoint, and the ground if the pass reads it.
std::vector<Shown> shown_objects(const PassInputs& inputs, const Viewpoint& viewpoint);

DrawList draw_list_of(const PassInputs& inputs, const std::vector<Shown>& objects, const ShaderOptions& options);

/// Makes lists of some of the stage's instances, as a lamp sees them.
class CasterDraws {
public:
  explicit CasterDraws(const PassInputs& inputs);

  DrawList of(const std::vector<std::size_t>& indices);

private:
  const Standpoint& standpoint_;
  ShaderOptions options_;
  PassTextures textures_;
  std::map<std::tuple<const Material*, const Geometry*, std::array<double, 3>>, ShaderPtr> shaders_;
};

}  // namespace texrender
