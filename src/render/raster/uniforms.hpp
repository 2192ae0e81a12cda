#pragma once

#include "loading/stage.hpp"
#include "plan/camera/projective_camera.hpp"
#include "shading/uniforms.hpp"

// The uniforms that several kinds of shader read.
namespace texrender {

/// With `marks_nan`, a value that is no number is marked as a fault.
Uniforms view_uniforms(const ProjectiveCamera& view, const RenderSpace& space, bool marks_nan);

/// For a draw of the sample at `offset`, out of `count` in a pixel.
void set_sample(Uniforms& uniforms, vec2 offset, int count, bool shaded_per_sample);

/// Returns the matrix to render space from the mesh's positions as the shader measures them.
dmat4 set_placement(Uniforms& uniforms, const Instance& instance, const dmat4& world_from_mesh,
                    const RenderSpace& space);

}  // namespace texrender
