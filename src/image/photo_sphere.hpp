#pragma once

#include "image/image.hpp"

namespace texrender {

/// If the image's GPano tags (Google's "Photo Sphere XMP Metadata") make it a part of a panorama, that panorama,
/// black where there is no picture.
std::optional<Image> as_whole_photo_sphere(const Image& image);

}  // namespace texrender
