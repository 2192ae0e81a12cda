#pragma once

#include "image/gpu/container_encoder.hpp"

namespace texrender {

/// What an image holds, which decides how its mip levels are filtered.
enum class Content {
  Color,    ///< In linear light. A cut-out keeps its coverage.
  Data,     ///< Each channel as it is stored.
  Normal,   ///< Made unit vectors again.
  Opacity,  ///< Data, but a cut-out keeps its coverage.
};

/// The image with all its mip levels, as a KTX2 or DDS file.
Bytes encode_texture(const Image& image, Content content, std::optional<BlockFormat> blocks, Container format);

}  // namespace texrender
