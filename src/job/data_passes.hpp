#pragma once

#include "base/warnings.hpp"
#include "image/image.hpp"
#include "scene/scene.hpp"
#include "scene/shot_record.hpp"

// What a data set needs of a finished pass.
namespace texrender {

/// One 16-bit channel of a float picture's depths times `scale`. Only a pixel that shows nothing is 0.
Image scaled_depths(const Image& depths, double scale, Warnings& warnings);

/// Each object of the scene, with the box around its pixels in the scene's mask.
std::vector<ObjectRecord> objects_in_mask(const Scene& scene, const Image& mask);

}  // namespace texrender
