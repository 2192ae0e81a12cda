#pragma once

#include "image/decode.hpp"

namespace texrender {

/// Has the driver expand BC1 to BC7. Any thread may call the decoder, which opens one context of its own on
/// `device` when it is first used.
BlockDecoder block_decoder_on(const std::string& device);

}  // namespace texrender
