#pragma once

#include "environment/cubemap.hpp"

// Environments that are baked from a formula.
namespace texrender {

Cubemap bake_studio();
Cubemap bake_soft_boxes();
Cubemap bake_highlights(const HighlightsEnvironment& highlights, bool decode_colors);
/// With `decode_colors`, v/2 + 0.5 is taken as a colour, so that it is what a picture of the map stores.
Cubemap bake_vectors(const VectorEnvironment& vectors, bool decode_colors);

}  // namespace texrender
