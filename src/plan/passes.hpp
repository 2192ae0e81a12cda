#pragma once

#include <compare>
#include <variant>

#include "scene/scene.hpp"

// The kinds of pass. Each makes one thing, so a pass is also the name under which other passes read its product.
namespace texrender {

/// Who looks at a scene's objects: its camera or one object's probe, directly or through a chain of mirrors.
struct Eye {
  const Scene* scene = nullptr;
  const Environment* probe = nullptr;
  int object_id = 0;         ///< Whose probe it is.
  int bounce = 0;            ///< From 1 for a reflection, which shows the other reflections at the bounce before.
  std::vector<int> mirrors;  ///< In the order in which it looks through them.

  bool is_camera() const { return probe == nullptr && mirrors.empty(); }
  /// The object that a probe looks out from, and so does not see; or else 0.
  int object_left_out() const { return mirrors.empty() ? object_id : 0; }
  /// Which bounce this eye sees of a probe or a mirror that has `bounces` in all. At 0, the plain environment
  /// stands in.
  int bounce_shown(int bounces) const { return is_camera() ? bounces : bounce - 1; }
  auto operator<=>(const Eye&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

/// A pass whose result serves every eye.
struct ScenePass {
  const Scene* scene = nullptr;

  auto operator<=>(const ScenePass&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

/// A pass for one eye.
struct EyePass {
  Eye eye;

  auto operator<=>(const EyePass&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

/// An environment whose faces are textures, as a cubemap.
struct FacesPass : ScenePass {
  const Environment* environment = nullptr;

  auto operator<=>(const FacesPass&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

/// A shader's buffers, run up to the picture's frame.
struct BuffersPass : ScenePass {
  const GlslTexture* shader = nullptr;
  bool is_background = false;
  int width = 0;
  int height = 0;

  auto operator<=>(const BuffersPass&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

struct DisplacementPass : ScenePass {};  ///< The objects, with their vertices moved.
struct CameraPass : ScenePass {};        ///< The camera in its place, and the objects relative to it.
struct GroundPass : ScenePass {};        ///< The invisible floor, with its contact shadow.
struct ShadowsPass : ScenePass {};       ///< The shadow maps that are fitted to the subject.
struct CascadesPass : EyePass {};        ///< The shadow maps that follow the eye.
struct GlassPass : EyePass {};           ///< What lies behind the glass.
struct MirrorPass : EyePass {};          ///< What the last of the eye's planar mirrors shows.
struct ProbePass : EyePass {};           ///< One object's view of the others, as a cubemap.
struct PicturePass : EyePass {};         ///< What the camera sees. That of a nested scene becomes a texture.
struct MapsPass : EyePass {};            ///< In place of the picture: materials in their objects' uv layouts.

using RenderPass = std::variant<FacesPass, BuffersPass, DisplacementPass, CameraPass, GroundPass, ShadowsPass,
                                CascadesPass, GlassPass, MirrorPass, ProbePass, PicturePass, MapsPass>;

}  // namespace texrender
