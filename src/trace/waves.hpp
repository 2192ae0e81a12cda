#pragma once

#include "plan/camera/pixel_box.hpp"
#include "trace/film.hpp"
#include "trace/traced_scene.hpp"

namespace texrender {

/// The mean of each pixel's paths, bottom row first. Paths advance on all cores until each needs a material, and
/// those hits then go through the evaluator in one wave. The result does not depend on the number of cores.
/// `progress` is told the part that is done.
std::vector<PixelLight> trace_pixels(const TracedScene& scene, MaterialEvaluator& materials, const PixelBox& box,
                                     const std::function<void(double)>& progress);

}  // namespace texrender
