#pragma once

#include "plan/camera/placed_camera.hpp"

namespace texrender {

/// In diagonals of the picture.
constexpr double widest_subject = 2.6;

/// The nearest group of objects that the camera looks at from outside: neither what surrounds it or dwarfs its
/// view, nor what lies far beyond the group.
std::vector<const Instance*> subject_among(std::vector<const Instance*> instances,
                                           const std::vector<ViewFrustum>& cameras);

/// The objects that share a patch of contact shadow: the subject with all that is near it and, if there is any, the
/// rest, which must not take its cells.
std::vector<std::vector<const Instance*>> ground_patch_groups(const PlacedCamera& camera);

}  // namespace texrender
