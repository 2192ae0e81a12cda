#pragma once

#include "plan/camera/pixel_box.hpp"
#include "trace/film.hpp"
#include "trace/traced_scene.hpp"

namespace texrender {

/// Paths advance on all cores until each needs a material, and those hits then go through the evaluator in one
/// wave. The result does not depend on the number of cores. With a denoiser to come, a pixel gets fewer samples the
/// less noise it shows. `progress` is told the part that is done.
Film trace_pixels(const TracedScene& scene, MaterialEvaluator& materials, const PixelBox& box,
                  const std::function<void(double)>& progress, const TexelPaths* texels = nullptr);

/// Tiles bound the memory for a large film. Each comes with the larger box that the denoiser needs to see.
std::vector<std::pair<PixelBox, PixelBox>> film_tiles(const PixelBox& window, Denoiser denoiser);

}  // namespace texrender
