#pragma once

#include "shading/surface_code.hpp"

// The optional layers of a pbr material. Each costs nothing in a shader that lacks it.
namespace texrender {

/// Writes the statements of `material_inputs` for transmission, sheen, iridescence, anisotropy and clear coat.
void read_layers(SurfaceCode& shared, const Surface& surface, const PbrSurface& pbr);

/// Writes `float light_stopped(Point here)`, for the shadow of glass.
void write_glass_shadow(SurfaceCode& shared, const Surface& surface, const PbrSurface& pbr);

}  // namespace texrender
