#pragma once

#include <array>
#include <span>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

#include "gl/handle.hpp"
#include "gl/uniform_table.hpp"
#include "scene/transform.hpp"

namespace texrender {

/// Its message is the driver's log.
struct CompileFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Program {
public:
  /// The samplers `image0` to `image<sampler_count - 1>` get the units of those numbers. With no fragment
  /// source, the vertex output `feedback` is captured. With a `table`, the other uniforms are kept there.
  Program(std::array<std::string, 2> vertex_and_fragment, int sampler_count, UniformTable* table);

  void use() const;

  /// For the program in use. `name` is a string literal; a uniform that the compiler dropped is ignored.
  void set(const char* name, int value);
  void set(const char* name, float value);
  void set(const char* name, const vec2& value);
  void set(const char* name, const vec3& value);
  void set(const char* name, const vec4& value);
  void set(const char* name, const dmat3& value);
  void set(const char* name, const dmat4& value);
  void set(const char* name, std::span<const vec4> values);

  /// With the program in use and the vertex array that is bound.
  void draw_triangles(std::size_t first_index, std::size_t count);
  void draw_vertices(unsigned primitive, std::size_t count);

private:
  struct Uniform {
    int location;
    UniformLayout::Place place;
  };

  const Uniform& uniform(const char* name);
  /// False if the uniform is not in the table.
  bool put_in_table(const char* name, const float* values, std::size_t count);
  void send_rows();

  GlHandle program_{GlKind::Program};
  std::unordered_map<const char*, Uniform> uniforms_;
  UniformTable* table_;
  UniformLayout layout_;
  std::vector<vec4> rows_;
};

}  // namespace texrender
