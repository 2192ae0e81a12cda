#pragma once

#include "image/decode.hpp"

namespace texrender {

/// Has the driver expand BC1 to BC7. Any thread may call it: it opens a context of its own on `device`.
Image decode_blocks_on(const std::string& device, const Blocks& blocks);

}  // namespace texrender
