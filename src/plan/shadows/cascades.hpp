#pragma once

#include "plan/shadows/shadow_plan.hpp"

namespace texrender {

/// One lamp's shadow maps for one viewer. Cascade i serves the distances from `first_distance` times 2^i to twice
/// that; the first also all that is nearer, and the last all that is farther.
struct Cascades : ShadowMapSet {
  double first_distance = 1;
  int faces = 1;  ///< The maps to a cascade: one, or those of a cube along the world's axes.
};

struct CascadePlan {
  ViewFrustum viewer;
  std::vector<Cascades> lamps;
  bool is_indoors = false;  ///< Some lamp is walled off.
};

/// Texel sizes and grids depend on the camera's fit and not on where the eye looks now, so shadows do not shimmer.
CascadePlan plan_cascades(const std::vector<LampShadows>& lamps, const PlacedCamera& camera, const Ground* ground,
                          const Eye& eye);

}  // namespace texrender
