#pragma once

#include "plan/camera/placed_camera.hpp"

namespace texrender {

/// Glass objects that share one picture of what lies behind them.
struct GlassGroup {
  std::vector<DrawItem> members;
  CameraRig rig;  ///< With a window that holds all that their rays can reach.
  /// What the picture shows. The glass of later groups refracts in it; any other only tints and reflects.
  std::vector<DrawItem> behind;
};

/// The glass among the items, which the eye sees through `rig`. Of two that overlap, the nearer is in an earlier
/// group.
std::vector<GlassGroup> plan_glass(const std::vector<DrawItem>& items, const Eye& eye, const CameraRig& rig,
                                   Warnings& warnings);

}  // namespace texrender
