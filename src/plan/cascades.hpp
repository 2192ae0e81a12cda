#pragma once

#include "plan/shadow_plan.hpp"

namespace texrender {

/// One lamp's shadow maps for one viewer. Cascade i serves the distances from `first_distance` times 2^i to twice
/// that; the first also all that is nearer, and the last all that is farther.
struct Cascades {
  double first_distance = 1;
  int faces = 1;                ///< To a cascade: one, or those of a cube along the world's axes.
  std::vector<ShadowMap> maps;  ///< Empty ones where no shadow can fall.
};

/// Texel sizes and grids depend on `fit` and not on where the viewer looks now, so shadows do not shimmer.
std::vector<Cascades> plan_cascades(const std::vector<LampShadows>& lamps, const Stage& stage,
                                    const std::vector<const Instance*>& receivers, const Viewer& viewer,
                                    const SequenceFit& fit);

}  // namespace texrender
