#pragma once

#include <functional>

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
  std::function<void(double)> progress;  ///< If set, it is told which part of a traced picture is done.
  Memo* memo = nullptr;                  ///< If more pictures are to come.
};

}  // namespace texrender
