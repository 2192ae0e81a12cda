#pragma once

#include <fmt/format.h>

#include <functional>

#include "shading/shader.hpp"

namespace texrender {

/// A GLSL expression or variable.
using Glsl = std::string;

/// Builds the generated part of a shader, function by function. No number from a scene enters the text.
class CodeWriter {
public:
  explicit CodeWriter(ShaderKind kind) : shader_{{kind}} {}

  /// Each gives a uniform that holds the value.
  Glsl number(float value) { return packed(vec4(value), 1); }
  Glsl number(const vec2& value) { return packed(vec4(value, 0, 0), 2); }
  Glsl number(const vec3& value) { return packed(vec4(value, 0), 3); }
  Glsl number(const vec4& value) { return packed(value, 4); }
  Glsl number(const dmat3& matrix);
  /// Appends the values to `numbers`, padded to at least `room` rows, and returns the first row's index.
  std::size_t rows(const std::vector<vec4>& values, std::size_t room);
  Glsl sampler(const Binding& binding);

  void define(Macro macro, std::string value = {}) { shader_.text.macros[macro] = std::move(value); }
  void define_if(bool condition, Macro macro);
  /// Adds a file of shaders/ ahead of the function being written.
  void include(std::string_view file);
  /// Adds text ahead of the function being written.
  void declare(std::string text) { pieces().emplace_back(std::move(text)); }

  /// Writes `signature { statements; return body(); }`. While `body` runs, it may write other functions.
  void function(std::string_view signature, const std::function<Glsl()>& body);
  void statement(std::string_view text);
  /// Declares a variable in the function being written.
  template <class... Args>
  Glsl let(std::string_view type, fmt::format_string<Args...> value, Args&&... args) {
    return variable(type, fmt::format(value, std::forward<Args>(args)...));
  }
  std::string unique_name(std::string_view stem);

  void in_vertex_stage(const std::function<void()>& write);
  Shader& shader() { return shader_; }
  Shader finish();

private:
  Glsl packed(const vec4& value, int count);
  Glsl variable(std::string_view type, std::string_view value);
  std::vector<ShaderText::Piece>& pieces() {
    return in_vertex_stage_ ? shader_.text.vertex : shader_.text.fragment;
  }

  Shader shader_;
  std::vector<int> filled_;  ///< The floats that are taken in each row of numbers.
  std::string statements_;
  bool in_vertex_stage_ = false;
  int name_count_ = 0;
};

}  // namespace texrender
