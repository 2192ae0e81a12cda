#pragma once

#include <string>

#include "batch/runner.hpp"
#include "scene/tolerance.hpp"

namespace texrender {

struct GoldenTest {
  RenderOptions render;
  Tolerance tolerance;  ///< For what a scene leaves open.
  bool update = false;
  std::string report_folder;  ///< Where the pictures of failures go, if anywhere.
};

/// The work of `test`: an input's output is its golden.
SceneWork golden_work(const GoldenTest& test);

}  // namespace texrender
