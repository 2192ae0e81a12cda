#include "gl/program.hpp"

#include <epoxy/gl.h>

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

Program::Program(const std::array<std::string, 2>& vertex_and_fragment, const std::vector<std::string>& samplers,
                 UniformTable* table)
    : table_(table) {
  const auto& [vertex_source, fragment_source] = vertex_and_fragment;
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
  const auto location = [&](const std::string& name) { return glGetUniformLocation(program_.id(), name.c_str()); };
  glUseProgram(program_.id());
  for (int unit = 0; unit < std::ssize(samplers); ++unit) glUniform1i(location(samplers[unit]), unit);
  if (table != nullptr) glUniform1i(location("uniform_table"), table->unit());
  uniforms_location_ = location(table != nullptr ? "first_row" : "uniforms");
  numbers_location_ = location("numbers");
}

void Program::use(std::span<const vec4> uniforms, std::span<const vec4> numbers) const {
  glUseProgram(program_.id());
  if (table_ != nullptr) return glUniform1i(uniforms_location_, table_->append(uniforms, numbers));
  for (const auto& [location, rows] : {std::pair(uniforms_location_, uniforms), {numbers_location_, numbers}})
    glUniform4fv(location, static_cast<GLsizei>(rows.size()), reinterpret_cast<const float*>(rows.data()));
}

void draw_triangles(std::size_t first_index, std::size_t count) {
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(count), GL_UNSIGNED_INT,
                 reinterpret_cast<const void*>(first_index * sizeof(std::uint32_t)));
}

}  // namespace texrender
