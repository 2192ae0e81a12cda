#include "gl/program.hpp"

#include <epoxy/gl.h>

#include <array>
#include <vector>

#include "gl/context.hpp"

namespace texrender {
namespace {

template <class GetLog>
std::string log_of(GLuint object, const GetLog& get_log) {
  std::array<char, 4096> log{};
  get_log(object, log.size(), nullptr, log.data());
  return log.data();
}

GlHandle compile(GLenum stage, const std::string& source) {
  GlHandle shader(GlKind::Shader, stage);
  const char* text = source.c_str();
  glShaderSource(shader.id(), 1, &text, nullptr);
  glCompileShader(shader.id());
  GLint compiled = 0;
  glGetShaderiv(shader.id(), GL_COMPILE_STATUS, &compiled);
  if (compiled == 0) check_gl("compiling a shader");
  if (compiled == 0) throw CompileFailure(log_of(shader.id(), glGetShaderInfoLog));
  return shader;
}

}  // namespace

Program::Program(const std::string& vertex_source, const std::string& fragment_source, int sampler_count) {
  std::vector<GlHandle> stages;
  stages.push_back(compile(GL_VERTEX_SHADER, vertex_source));
  if (fragment_source.empty()) {
    const char* const captured = "feedback";
    glTransformFeedbackVaryings(program_.id(), 1, &captured, GL_INTERLEAVED_ATTRIBS);
  } else {
    stages.push_back(compile(GL_FRAGMENT_SHADER, fragment_source));
  }
  for (const GlHandle& stage : stages) glAttachShader(program_.id(), stage.id());
  glLinkProgram(program_.id());
  for (const GlHandle& stage : stages) glDetachShader(program_.id(), stage.id());
  GLint linked = 0;
  glGetProgramiv(program_.id(), GL_LINK_STATUS, &linked);
  if (linked == 0) check_gl("linking a shader");
  if (linked == 0) throw CompileFailure(log_of(program_.id(), glGetProgramInfoLog));
  use();
  for (int unit = 0; unit < sampler_count; ++unit) {
    glUniform1i(glGetUniformLocation(program_.id(), ("image" + std::to_string(unit)).c_str()), unit);
  }
}

void Program::use() const {
  glUseProgram(program_.id());
}

int Program::location_of(const char* name) {
  const auto [entry, is_new] = locations_.try_emplace(name);
  if (is_new) entry->second = glGetUniformLocation(program_.id(), name);
  return entry->second;
}

void Program::set(const char* name, int value) {
  glUniform1i(location_of(name), value);
}

void Program::set(const char* name, float value) {
  glUniform1f(location_of(name), value);
}

void Program::set(const char* name, const vec2& value) {
  glUniform2f(location_of(name), value.x, value.y);
}

void Program::set(const char* name, const vec3& value) {
  glUniform3f(location_of(name), value.x, value.y, value.z);
}

void Program::set(const char* name, const vec4& value) {
  set(name, std::span(&value, 1));
}

void Program::set(const char* name, const dmat3& value) {
  glUniformMatrix3fv(location_of(name), 1, GL_FALSE, &glm::mat3(value)[0][0]);
}

void Program::set(const char* name, const dmat4& value) {
  glUniformMatrix4fv(location_of(name), 1, GL_FALSE, &glm::mat4(value)[0][0]);
}

void Program::set(const char* name, std::span<const vec4> values) {
  glUniform4fv(location_of(name), static_cast<GLsizei>(values.size()),
               reinterpret_cast<const float*>(values.data()));
}

}  // namespace texrender
