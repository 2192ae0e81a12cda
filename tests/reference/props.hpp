#pragma once

#include <vector>

#include "reference/random.hpp"
#include "reference/scene.hpp"

// The things that stand in a generated scene.
namespace texrender::reference {

/// An object whose bounding box has this size, in one of the ways that a scene can say so: with the shape's own
/// keys, with `scale`, or as a mesh.
Object sized_object(Random& random, Shape shape, dvec3 size, const Material& material);

/// An opaque object of any shape, turned any way, with no point farther than `radius` from the origin.
Object solid_within(Random& random, double radius);

/// A round patch of the ground, which is at y = 0.
struct Patch {
  dvec3 center{0};
  double radius = 1;
};

/// Up to `count` things on and above the patch, none of them close to a point of `keep_clear`. Unless
/// `see_through`, all are opaque.
std::vector<Object> scatter_props(Random& random, Patch patch, int count, bool see_through,
                                  const std::vector<dvec3>& keep_clear);

}  // namespace texrender::reference
