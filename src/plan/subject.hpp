#pragma once

#include "loading/stage.hpp"
#include "plan/view.hpp"

namespace texrender {

/// In diagonals of the picture.
constexpr double widest_subject = 2.6;

/// The nearest group of objects that the camera looks at from outside: neither what surrounds it or dwarfs its
/// view, nor what lies far beyond the group.
std::vector<const Instance*> subject_among(std::vector<const Instance*> instances,
                                           const std::vector<Viewer>& cameras);

}  // namespace texrender
