#pragma once

#include "plan/mirrors.hpp"
#include "plan/passes.hpp"

// A frame as plain data: which passes it takes, in which order, and what each reads.
namespace texrender {

struct PlannedPass {
  RenderPass pass;
  std::vector<RenderPass> reads;
};

struct PlannedScene {
  const Scene* scene;
  std::string key;  ///< The same at every moment; empty for the outermost.
  Stage stage;
  std::optional<Trace> trace;  ///< Its own settings, or those of the scene around it.
  std::vector<Mirror> mirrors;
  std::vector<Eye> probes;  ///< The probes that its picture reads.
  bool has_glass = false;
  bool has_eye_textures = false;  ///< Some texture is fixed to the camera.
  /// If heights are read from probes: a copy of the scene for the probes to see, whose own heights come from the
  /// plain environment.
  std::shared_ptr<const Scene> draft;
  bool is_draft = false;

  /// A background alone is never traced.
  bool is_traced() const {
    return !stage.instances.empty() && texrender::is_traced(scene->output.pass, trace.has_value());
  }
};

/// It points into the scene that it was made from.
struct FramePlan {
  std::vector<PlannedScene> scenes;  ///< The outermost first.
  std::vector<PlannedPass> passes;   ///< Each after all that it reads; the goal is last.

  const PlannedScene& planned(const Scene* scene) const;
  /// The passes that `goals` take.
  std::vector<PlannedPass> passes_for(const std::vector<RenderPass>& goals) const;
};

/// Stages the scenes and checks their limits. It needs no GL.
FramePlan plan_frame(const Scene& scene, Assets& assets, const RenderPass& goal);
/// For the scene's picture.
FramePlan plan_frame(const Scene& scene, Assets& assets);

}  // namespace texrender
