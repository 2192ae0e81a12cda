#pragma once

#include <map>

#include "base/warnings.hpp"
#include "plan/frame_plan.hpp"
#include "plan/view.hpp"

namespace texrender {

/// Where the probe that `probe` names looks out from.
dvec3 probe_position(const Resource& probe, const Stage& stage);

/// By a probe's environment and object.
using ProbeSizes = std::map<std::pair<const Environment*, int>, int>;

/// The size at which each probe is kept once it is drawn. Many share a budget of memory: they first lose the mip
/// levels that are too fine for the camera to see in them, and only then, with a warning, some that it could.
ProbeSizes kept_probe_sizes(const std::vector<Resource>& probes, const Stage& stage, const Viewer& camera,
                            Warnings& warnings);

}  // namespace texrender
