#pragma once

#include "base/stopwatch.hpp"
#include "base/warnings.hpp"

namespace texrender {

class Assets;
class Gpu;

/// What every picture of one job is made with.
struct RenderContext {
  Gpu& gpu;
  Assets& assets;
  Warnings& warnings;
  Stopwatch& stopwatch;
};

/// What a picture is for: a file of bytes, or one of linear floats.
enum class Range { Low, High };

}  // namespace texrender
