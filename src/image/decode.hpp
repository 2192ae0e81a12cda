#pragma once

#include <map>
#include <string>

#include "image/image.hpp"

namespace texrender {

enum class Orientation { FromExif, AsStored };

/// Decodes PNG, JPEG, WebP, GIF, BMP, TGA, Radiance or OpenEXR, recognised by content. Float samples come out
/// finite and not negative. Bad, truncated or oversized data is an input Error, to which the caller adds the name.
Image decode_image(ByteView file, Orientation orientation = Orientation::FromExif);

/// The text chunks of a PNG, by keyword; nothing for any other file.
std::map<std::string, std::string> read_png_text(ByteView file);

}  // namespace texrender
