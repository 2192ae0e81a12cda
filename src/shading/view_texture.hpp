#pragma once

#include "environment/cubemap.hpp"
#include "plan/camera/camera_rig.hpp"

namespace texrender {

/// What a pass has drawn from a rig, for later shaders to read.
struct ViewTexture {
  CameraRig rig;
  RenderSpace space;
  TexelsPtr window;  ///< Through a lens.
  CubeAtlas faces;   ///< All around.
};

/// What lies behind some glass; see `Behind` in shaders/materials/glass.glsl. At least one of the two is there.
struct BehindGlass {
  std::optional<ViewTexture> light;
  std::optional<ViewTexture> backdrop;
  bool has_environment_beyond = false;  ///< For rays that leave the picture.
  bool has_paper = false;               ///< The background is a colour that is not opaque.
};

/// Keeps only the part of a surface that lies behind some glass.
struct GlassClip {
  const ViewTexture* depths = nullptr;  ///< Of the glass about each pixel: the least in red, the greatest in green.
  bool is_strict = false;               ///< Clips at the greatest depth, so doubtful fragments are removed.
};

struct MirrorImage {
  ViewTexture color;                   ///< Premultiplied.
  std::optional<ViewTexture> heights;  ///< Above the mirror; see shaders/environment/planar.glsl.
};

}  // namespace texrender
