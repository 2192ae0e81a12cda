#pragma once

#include <string>

#include "reference/scene.hpp"

namespace texrender::reference {

/// The scene as a scene file, on one line and with every digit of its numbers.
std::string scene_json(const Scene& scene);

}  // namespace texrender::reference
