#pragma once

#include "loading/stage.hpp"
#include "plan/view.hpp"
#include "render/gpu.hpp"

// The uniforms that several kinds of shader have.
namespace texrender {

/// Makes the program current, with the shader's images and numbers. With `marks_nan`, a value that is no number is
/// marked as a fault.
void use_shader(Gpu& gpu, Program& program, const Shader& shader, const RenderSpace& space, bool marks_nan);

void set_viewer(Program& program, const View& view, const RenderSpace& space);

/// Returns the matrix to render space from the mesh's positions as the shader measures them.
dmat4 set_placement(Program& program, const Instance& instance, const dmat4& world_from_mesh,
                    const RenderSpace& space);

}  // namespace texrender
