#pragma once

#include "image/image.hpp"

namespace texrender {

/// Smooths the terraces out of floats that were 8-bit samples. No value moves by more than half a step, so the
/// result would round to the same bytes, and real edges stay sharp.
void dequantise(Image& image);

}  // namespace texrender
