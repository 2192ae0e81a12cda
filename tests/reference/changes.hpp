#pragma once

#include "reference/random.hpp"
#include "reference/scene.hpp"

// Changes to a scene that leave its picture as it is.
namespace texrender::reference {

/// The objects, the camera and the lamps move together.
Scene moved(Scene scene, dvec3 offset);

/// Everything grows from the origin, and lamps that fall off grow brighter to match.
Scene scaled(Scene scene, double factor);

/// The objects are shuffled, and so are the children of each.
Scene reordered(Scene scene, Random& random);

}  // namespace texrender::reference
