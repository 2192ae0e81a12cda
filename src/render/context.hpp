#pragma once

#include "base/stopwatch.hpp"
#include "base/warnings.hpp"

namespace texrender {

class Assets;
class Gpu;
class Memo;

/// What every picture of one job is made with.
struct RenderContext {
  Gpu& gpu;
  Assets& assets;
  Warnings& warnings;
  Stopwatch& stopwatch;
  Memo* memo = nullptr;  ///< If more pictures are to come.
};

}  // namespace texrender
