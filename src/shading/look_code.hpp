#pragma once

#include "shading/code_writer.hpp"

namespace texrender {

/// Writes `vec3 developed(vec3 color)`: the exposure, the tone map, and the range that the picture can hold.
void write_development(CodeWriter& code, const Look& look);

}  // namespace texrender
