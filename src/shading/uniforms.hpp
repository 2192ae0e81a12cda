#pragma once

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <span>

#include "scene/vectors.hpp"

namespace texrender {

/// What a draw tells its shader, whichever that is.
struct alignas(sizeof(vec4)) Uniforms {
  using mat3 = glm::mat3;
  using mat4 = glm::mat4;
#define UNIFORM(type, name) type name{0};
#include "common/uniforms.inc"
#undef UNIFORM

  std::span<const vec4> rows() const { return {reinterpret_cast<const vec4*>(this), sizeof *this / sizeof(vec4)}; }
};

}  // namespace texrender
