#include "gl/program.hpp"

#include <epoxy/gl.h>

#include <algorithm>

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

Program::Program(std::array<std::string, 2> vertex_and_fragment, int sampler_count, UniformTable* table)
    : table_(table) {
  if (table != nullptr) layout_ = UniformLayout(vertex_and_fragment);
  const auto& [vertex_source, fragment_source] = vertex_and_fragment;
  rows_.resize(layout_.row_count(), vec4(0));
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
  if (table != nullptr) set("uniform_table", table->unit());
  for (int unit = 0; unit < sampler_count; ++unit) {
    glUniform1i(glGetUniformLocation(program_.id(), ("image" + std::to_string(unit)).c_str()), unit);
  }
}

void Program::use() const {
  glUseProgram(program_.id());
}

const Program::Uniform& Program::uniform(const char* name) {
  const auto [entry, is_new] = uniforms_.try_emplace(name);
  if (is_new) entry->second = {glGetUniformLocation(program_.id(), name), layout_.place_of(name)};
  return entry->second;
}

bool Program::put_in_table(const char* name, const float* values, std::size_t count) {
  const UniformLayout::Place place = uniform(name).place;
  if (place.count == 0) return false;
  std::copy_n(values, std::min<std::size_t>(count, place.count),
              reinterpret_cast<float*>(rows_.data()) + place.first);
  return true;
}

void Program::set(const char* name, int value) {
  const auto number = static_cast<float>(value);
  if (!put_in_table(name, &number, 1)) glUniform1i(uniform(name).location, value);
}

void Program::set(const char* name, float value) {
  if (!put_in_table(name, &value, 1)) glUniform1f(uniform(name).location, value);
}

void Program::set(const char* name, const vec2& value) {
  if (!put_in_table(name, &value.x, 2)) glUniform2f(uniform(name).location, value.x, value.y);
}

void Program::set(const char* name, const vec3& value) {
  if (!put_in_table(name, &value.x, 3)) glUniform3f(uniform(name).location, value.x, value.y, value.z);
}

void Program::set(const char* name, const vec4& value) {
  set(name, std::span(&value, 1));
}

void Program::set(const char* name, const dmat3& value) {
  if (!put_in_table(name, &glm::mat3x4(value)[0][0], 12))
    glUniformMatrix3fv(uniform(name).location, 1, GL_FALSE, &glm::mat3(value)[0][0]);
}

void Program::set(const char* name, const dmat4& value) {
  const glm::mat4 floats(value);
  if (!put_in_table(name, &floats[0][0], 16))
    glUniformMatrix4fv(uniform(name).location, 1, GL_FALSE, &floats[0][0]);
}

void Program::set(const char* name, std::span<const vec4> values) {
  const auto* floats = reinterpret_cast<const float*>(values.data());
  if (!put_in_table(name, floats, 4 * values.size()))
    glUniform4fv(uniform(name).location, static_cast<GLsizei>(values.size()), floats);
}

void Program::send_rows() {
  if (table_ != nullptr) set("first_row", table_->append(rows_));
}

void Program::draw_triangles(std::size_t first_index, std::size_t count) {
  send_rows();
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(count), GL_UNSIGNED_INT,
                 reinterpret_cast<const void*>(first_index * sizeof(std::uint32_t)));
}

void Program::draw_vertices(unsigned primitive, std::size_t count) {
  send_rows();
  glDrawArrays(primitive, 0, static_cast<GLsizei>(count));
}

}  // namespace texrender
