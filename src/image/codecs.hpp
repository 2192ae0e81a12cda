#pragma once

#include "image/decode.hpp"
#include "image/encode.hpp"

// One decoder and encoder for each format. Other layers go through decode.hpp and encode.hpp.
namespace texrender {

Image decode_png(ByteView file, Orientation orientation);
Image decode_jpeg(ByteView file, Orientation orientation);

Bytes encode_png(const Image& image, const EncodeOptions& options);
Bytes encode_jpeg(const Image& image);

}  // namespace texrender
