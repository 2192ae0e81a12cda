#pragma once

#include <map>

#include "trace/environment_light.hpp"
#include "trace/lights.hpp"

namespace texrender {

/// Runs the materials' shaders. This layer knows nothing of how.
class MaterialEvaluator {
public:
  virtual ~MaterialEvaluator() = default;

  /// Returns a number for the instance's material, and a layout whose address stays valid.
  virtual std::pair<int, const MaterialLayout*> add(const Instance& instance) = 0;
  /// Replaces each request's rows with the floats of its layout's `varying`.
  virtual void evaluate(std::span<MaterialRequest* const> requests) = 0;
};

/// What the tracer gets from the layers that hold files and caches.
struct TraceSources {
  MaterialEvaluator& materials;
  std::function<PlacedEnvironment(const EnvironmentPtr&)> environment;  ///< None stands for the scene's.
  std::function<MeshBvhPtr(const MeshPtr&, const vec3& origin)> bvh;
  /// The background as premultiplied floats, for what shows through glass. None if it is just the environment.
  ImagePtr backdrop;
  bool shows_sky;
};

/// In place of a camera: each pixel is a texel, whose paths start on a surface.
struct TexelPaths {
  /// `Openness` is the occlusion pass, and `Thickness` the mean distance through the object, as a part of `reach`.
  enum Measure { Light, Openness, Thickness };

  Measure measure = Light;
  float reach = HUGE_VALF;
  bool bends = false;  ///< For bent normals: `gloss` gets the sum of the blocked directions, mapped to 0 to 1.
  /// The surface point `offset` from a texel's middle, and the texel's width.
  std::function<std::optional<std::pair<SurfacePoint, float>>(ivec2 texel, vec2 offset)> point_at;
};

struct TracedGround {
  float height = 0;
  float opacity = 0;
  bool vignette = false;
};

/// All that paths need of a scene, in render space. Threads may share it.
class TracedScene {
public:
  TracedScene(const PlacedCamera& placed, const TraceSources& sources);

  /// With neither lights nor an environment, `pbr` gets a studio of its own.
  const TracedLights& lights_of(const Material& material) const {
    return lights[std::holds_alternative<PbrSurface>(material.surface) ? 1 : 0];
  }

  const Scene& scene;
  const Trace settings;
  const float gain;      ///< The exposure, as a factor.
  const float clamp;     ///< The limit on a sample's light, before the exposure.
  const bool shows_sky;  ///< The background is just the environment.
  const float unit;      ///< Of render space, in world units.
  const CameraRays camera;
  const EnvironmentLight sky;
  const ImagePtr backdrop;
  std::array<TracedLights, 2> lights;
  std::optional<TracedGround> ground;
  std::vector<TracedObject> objects;
  std::optional<Accelerator> accelerator;
  Emitters emitters;

private:
  const EnvironmentLight* own_environment(const Material& material, const TraceSources& sources);

  std::map<const Environment*, EnvironmentLight> own_environments_;
};

}  // namespace texrender
