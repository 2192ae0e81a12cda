#pragma once

#include <array>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "gl/old_llvmpipe.hpp"

namespace texrender {

/// Its message is the driver's log.
struct CompileFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Program {
public:
  /// The `samplers` get the texture units from 0 on. With no fragment source, the vertex output `feedback` is
  /// captured. With a `table`, the program reads its rows from there.
  Program(const std::array<std::string, 2>& vertex_and_fragment, const std::vector<std::string>& samplers,
          UniformTable* table);

  /// Makes it current, with the two arrays of shaders/common/preamble.glsl.
  void use(std::span<const vec4> uniforms, std::span<const vec4> numbers) const;

private:
  GlHandle program_{GlKind::Program};
  UniformTable* table_;
  int uniforms_location_;
  int numbers_location_;
};

/// With the program that is in use and the vertex array that is bound.
void draw_triangles(std::size_t first_index, std::size_t count);

}  // namespace texrender
