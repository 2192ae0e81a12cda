#pragma once

#include "shading/code_writer.hpp"

// Code that reads what other passes have drawn.
namespace texrender {

/// Writes `bool is_clipped(Point here)`.
void write_glass_clip(CodeWriter& code, const GlassClip& clip);

/// Writes what shaders/materials/glass.glsl reads.
void write_behind_glass(CodeWriter& code, const BehindGlass& behind, TextureSource& source);

/// Writes `mirror_image` of shaders/environment/planar.glsl.
void write_mirror_image(CodeWriter& code, const MirrorImage& image);

}  // namespace texrender
