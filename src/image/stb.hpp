#pragma once

#include <string_view>

#include "image/image.hpp"

namespace texrender {

/// Decodes TGA, PSD, PNM or Apple's PNG with stb_image. That makes up whatever a short file lacks, so the caller
/// checks first that the file is whole, and that its `pixels` are within the limits.
Image decode_with_stb(ByteView file, std::string_view format, std::int64_t pixels);

}  // namespace texrender
