#pragma once

#include <map>

#include "base/warnings.hpp"
#include "loading/stage.hpp"
#include "plan/camera/projective_camera.hpp"
#include "plan/passes.hpp"

namespace texrender {

/// Where a probe looks out from.
dvec3 probe_position(const Eye& probe, const Stage& stage);

/// By a probe's environment and object.
using ProbeSizes = std::map<std::pair<const Environment*, int>, int>;

/// The size at which each probe is kept once it is drawn. Many share a budget of memory: they first lose the mip
/// levels that are too fine for the camera to see in them, and only then, with a warning, some that the camera
/// could see.
ProbeSizes kept_probe_sizes(const std::vector<Eye>& probes, const Stage& stage, const ViewFrustum& camera,
                            Warnings& warnings);

}  // namespace texrender
