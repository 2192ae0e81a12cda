#pragma once

#include "batch/golden.hpp"
#include "batch/scene_runs.hpp"

namespace texrender {

/// The work of `test`: an input's output is its golden.
SceneWork golden_work(const GoldenTest& test, const RenderOptions& options, bool skip_unchanged);

}  // namespace texrender
