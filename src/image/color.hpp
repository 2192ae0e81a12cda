#pragma once

#include "image/image.hpp"

namespace texrender {

/// The image in sRGB, linear if it holds floats, or none if its tags say nothing else. A profile that cannot be
/// used is an input Error.
std::optional<Image> converted_to_srgb(const Image& image);

/// Turns bytes of cyan, magenta, yellow and black into sRGB, by the ICC profile if that is one for inks.
/// `inverted` says that 0 is full ink.
Image inks_to_srgb(const Image& inks, bool inverted, ByteView profile);

}  // namespace texrender
