#pragma once

#include "base/stopwatch.hpp"
#include "render/camera.hpp"

namespace texrender {

class Gpu;

/// What every picture of one job is made with.
struct Workshop {
  Gpu& gpu;
  Assets& assets;
  Stopwatch& stopwatch;
};

/// What a picture is for: a file of bytes, or one of linear floats.
enum class Range { Low, High };

/// The scene's picture. A `framing` that holds for a whole animation replaces that of this moment.
Image render(const Workshop& workshop, const Scene& scene, Range range, const std::optional<Framing>& framing = {});

}  // namespace texrender
