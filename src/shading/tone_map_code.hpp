#pragma once

#include "shading/code_writer.hpp"

namespace texrender {

/// Writes `vec3 tone_mapped(vec3 color)`: the exposure, the tone map, and the range that the picture can hold.
void write_tone_mapping(CodeWriter& code, const ShaderOptions& options);

}  // namespace texrender
