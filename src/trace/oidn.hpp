#pragma once

#include "trace/film.hpp"

// Intel's Open Image Denoise 2, which is opened at run time.
namespace texrender {

/// Throws if it is not installed.
void require_oidn();

/// Leaves all of each pixel's light in `emitted`. `gain` is the exposure, as a factor.
void denoise_with_oidn(std::vector<PixelLight>& means, ivec2 size, float gain);

}  // namespace texrender
