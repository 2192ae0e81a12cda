#pragma once

#include "shading/surface_code.hpp"

namespace texrender {

/// Which of a material's slots are wanted.
struct WantedSlots {
  bool normal = true;
  bool color = true;
  bool all = true;  ///< All the other slots.
};

/// Writes `material_inputs`, which does all the texturing. `base_color` must have been written if it is wanted.
void write_material_inputs(SurfaceCode& shared, const Surface& surface, const WantedSlots& wanted);

}  // namespace texrender
