#pragma once

#include <glm/common.hpp>
#include <glm/exponential.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "scene/vectors.hpp"

/// The shaders that the CPU needs too are included into this namespace, so that each formula is written once.
namespace texrender::glsl {

// NOLINTBEGIN(misc-unused-using-decls)
using glm::abs, glm::atan, glm::clamp, glm::cos, glm::dot, glm::exp, glm::floor, glm::inversesqrt, glm::length,
    glm::max, glm::min, glm::mix, glm::normalize, glm::pow, glm::sign, glm::sin, glm::sqrt;
// NOLINTEND(misc-unused-using-decls)

}  // namespace texrender::glsl
