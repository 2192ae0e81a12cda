#pragma once

#include <optional>

#include "reference/random.hpp"
#include "reference/scene.hpp"

namespace texrender::reference {

/// The scene with one more object, near or far and small or large, that is well away from every ray that makes the
/// picture: from the camera to what it sees, and from there to each lamp with shadows. Empty if no room was found.
std::optional<Scene> with_bystander(Scene scene, Random& random);

}  // namespace texrender::reference
