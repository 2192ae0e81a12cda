#pragma once

#include "trace/film.hpp"

namespace texrender {

/// Each pixel's mean, with its scattered light and the ground's shadow smoothed as asked.
std::vector<PixelLight> denoised(const Film& film, Denoiser denoiser, float gain);

/// Smooths the noise left in the developed pixels where paths chose at random among surfaces.
void smooth_uncertain(const Film& film, const std::vector<PixelLight>& means, float gain,
                      std::vector<vec4>& colors);

}  // namespace texrender
