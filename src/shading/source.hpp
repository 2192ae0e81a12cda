#pragma once

#include <string>
#include <string_view>

namespace texrender {

/// The complete GLSL of one stage: the version, `header`, then the file of shaders/ with its includes resolved,
/// each once. The line `#include "generated"` stands for `generated`.
std::string shader_source(std::string_view file, std::string_view header, std::string_view generated = {});

}  // namespace texrender
