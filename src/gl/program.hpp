#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <unordered_map>

#include "gl/handle.hpp"
#include "scene/transform.hpp"

namespace texrender {

/// Its message is the driver's log.
struct CompileFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Program {
public:
  /// The samplers `image0` to `image<sampler_count - 1>` get the units of those numbers. With no fragment
  /// source, the vertex output `feedback` is captured.
  Program(const std::string& vertex_source, const std::string& fragment_source, int sampler_count);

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

private:
  int location_of(const char* name);

  GlHandle program_{GlKind::Program};
  std::unordered_map<const char*, int> locations_;
};

}  // namespace texrender
