#pragma once

#include "shading/shader.hpp"

namespace texrender {

/// A file of shaders/. Made by `embed_files`.
std::string_view shader_file(std::string_view name);

/// The complete GLSL of the vertex and the fragment stage: the version, the header, then the kind's file of
/// shaders/ with its includes resolved, each once. The line `#include "generated"` stands for the stage's generated
/// text. Heights have no fragment stage.
std::array<std::string, 2> program_sources(const ShaderText& text);

}  // namespace texrender
