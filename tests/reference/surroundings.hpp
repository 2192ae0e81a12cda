#pragma once

#include "reference/random.hpp"
#include "reference/scene.hpp"

// The floors and rooms of generated scenes.
namespace texrender::reference {

/// A plane, a slab or a disc around the origin, with its top at y = 0.
Object any_floor(Random& random, double width);

/// One double-sided box, six planes or six thick slabs, around a space of this size that stands on the origin.
Object any_room(Random& random, dvec3 size, bool has_opening);

}  // namespace texrender::reference
