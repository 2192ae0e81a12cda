#pragma once

#include <tuple>

#include "plan/mirrors.hpp"

// A frame as plain data: which passes it takes, in which order, and what each reads and writes.
namespace texrender {

/// Those from Glass on draw the objects as some viewpoint sees them.
enum class PassKind {
  Faces,         ///< An environment whose faces are textures, as a cubemap.
  Displacement,  ///< The objects, with their vertices moved.
  Camera,        ///< The camera in its place, and the objects made ready for floats as seen from there.
  Ground,        ///< The invisible floor, with its contact shadow.
  Shadows,       ///< The shadow maps that serve every view.
  Cascades,      ///< The shadow maps that follow one viewpoint.
  Glass,         ///< What lies behind the glass, from one viewpoint.
  Mirror,        ///< What one viewpoint sees in a planar mirror.
  Probe,         ///< One object's view of the others, as a cubemap.
  Picture,       ///< What the camera sees; of a nested scene, as a texture.
  Maps,          ///< In place of the picture: materials in their objects' uv layouts.
};

/// What one pass writes, and others read.
struct Resource {
  PassKind kind = PassKind::Picture;
  const Scene* scene = nullptr;
  const Environment* environment = nullptr;  ///< The faces, or the probe.
  int object_id = 0;                         ///< Whose probe it is.
  int bounce = 0;                            ///< From 1. A reflection shows the others' bounce before its own.
  std::vector<int> mirrors;                  ///< In which the camera or the probe sees it, one after the other.

  auto key() const { return std::tie(kind, scene, environment, object_id, bounce, mirrors); }
  bool operator==(const Resource&) const = default;
  bool operator<(const Resource& other) const { return key() < other.key(); }
};

/// Whether its viewpoint is the camera's own.
bool is_camera(const Resource& resource);
/// The object that the viewpoint does not see, since it looks out from there; or else 0.
int object_left_out(const Resource& resource);
/// The resource of another kind for the same viewpoint.
Resource from_same_viewpoint(Resource resource, PassKind kind);

/// The bounce that the pass which writes `target` shows of a probe or a mirror with so many. At 0, the plain
/// environment stands in.
int bounce_shown(const Resource& target, int bounces);
Resource seen_in_mirror(const Resource& target, int mirror, int bounce);

struct RenderPass {
  Resource writes;
  std::vector<Resource> reads;
};

struct PlannedScene {
  const Scene* scene;
  std::string key;  ///< The same at every moment; empty for the outermost.
  Stage stage;
  std::vector<Mirror> mirrors;
  std::vector<Resource> probes;  ///< Those that its picture reads.
  bool has_glass = false;
  bool has_eye_textures = false;  ///< Some texture is fixed to the camera.
  /// If heights are read from probes: a copy for those to see, whose own heights come from the plain environment.
  std::shared_ptr<const Scene> draft;
  bool is_draft = false;
};

/// It points into the scene that it was made from.
struct FramePlan {
  std::vector<PlannedScene> scenes;  ///< The outermost first.
  std::vector<RenderPass> passes;    ///< Each after all that it reads; the goal is last.

  const PlannedScene& planned(const Scene* scene) const;
  /// The passes that `goals` take.
  std::vector<RenderPass> passes_for(const std::vector<Resource>& goals) const;
};

/// Stages the scenes and checks their limits. It needs no GL.
FramePlan plan_frame(const Scene& scene, Assets& assets, PassKind goal = PassKind::Picture);

}  // namespace texrender
