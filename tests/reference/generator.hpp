#pragma once

#include <cstdint>

#include "reference/scene.hpp"

namespace texrender::reference {

/// A still life, a landscape or a room. A seed always gives the same scene.
Scene generate_scene(std::uint32_t seed);

}  // namespace texrender::reference
