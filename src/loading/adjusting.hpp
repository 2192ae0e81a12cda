#pragma once

#include "scene/shape.hpp"

namespace texrender {

/// The material with those keys changed. A plain value takes the place of a factor, so the file's map stays.
Material adjusted(Material material, const Adjustment& change);

}  // namespace texrender
