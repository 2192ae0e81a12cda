#pragma once

#include "scene/maps.hpp"
#include "shading/shader.hpp"

namespace texrender {

/// Whether the map would say more than its absence does to a `pbr` material.
bool needs_map(MapKind kind, const Surface& surface, const ShaderOptions& options, TextureSource& source);

/// Draws the surface's uv layout, with the linear values of that map.
/// Its alpha is the sample's weight, by which its colour is multiplied.
Shader map_shader(MapKind kind, const Surface& surface, const ShaderOptions& options, TextureSource& source);

}  // namespace texrender
