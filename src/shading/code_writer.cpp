#include "shading/code_writer.hpp"

#include <algorithm>
#include <utility>

namespace texrender {

Glsl CodeWriter::packed(const vec4& value, int count) {
  const auto row = std::ranges::find_if(filled_, [&](int filled) { return filled + count <= 4; }) - filled_.begin();
  if (row == std::ssize(filled_)) {
    filled_.push_back(0);
    shader_.numbers.emplace_back(0);
  }
  const int first = std::exchange(filled_[row], filled_[row] + count);
  for (int i = 0; i < count; ++i) shader_.numbers[row][first + i] = value[i];
  return fmt::format("ROW(numbers, {}).{}", row, std::string_view("xyzw").substr(first, count));
}

Glsl CodeWriter::number(const dmat3& matrix) {
  const std::array columns{number(vec3(matrix[0])), number(vec3(matrix[1])), number(vec3(matrix[2]))};
  return fmt::format("mat3({}, {}, {})", columns[0], columns[1], columns[2]);
}

std::size_t CodeWriter::rows(const std::vector<vec4>& values, std::size_t room) {
  const std::size_t first = shader_.numbers.size();
  shader_.numbers.insert(shader_.numbers.end(), values.begin(), values.end());
  shader_.numbers.resize(first + std::max(values.size(), room), vec4(0));
  filled_.resize(shader_.numbers.size(), 4);
  return first;
}

Glsl CodeWriter::sampler(const Binding& binding) {
  auto& bindings = shader_.bindings;
  const auto index = std::find(bindings.begin(), bindings.end(), binding) - bindings.begin();
  if (index == std::ssize(bindings)) {
    bindings.push_back(binding);
    shader_.text.sampler_types.emplace_back(binding.texels->layers > 0 ? "sampler2DArray" : "sampler2D");
  }
  return sampler_name(index);
}

void CodeWriter::define_if(bool condition, Macro macro) {
  if (condition) define(macro);
}

void CodeWriter::include(std::string_view file) {
  const ShaderText::Piece piece = &library_file(file);
  if (std::ranges::find(pieces(), piece) == pieces().end()) pieces().push_back(piece);
}

void CodeWriter::function(std::string_view signature, const std::function<Glsl()>& body) {
  std::string outer_statements = std::exchange(statements_, {});
  const Glsl result = body();
  declare(fmt::format("{} {{\n{}  return {};\n}}\n", signature, statements_, result));
  statements_ = std::move(outer_statements);
}

void CodeWriter::statement(std::string_view text) {
  statements_ += fmt::format("  {};\n", text);
}

Glsl CodeWriter::variable(std::string_view type, std::string_view value) {
  Glsl name = unique_name("t");
  statement(fmt::format("{} {} = {}", type, name, value));
  return name;
}

std::string CodeWriter::unique_name(std::string_view stem) {
  return fmt::format("{}{}", stem, name_count_++);
}

void CodeWriter::in_vertex_stage(const std::function<void()>& write) {
  in_vertex_stage_ = true;
  write();
  in_vertex_stage_ = false;
}

Shader CodeWriter::finish() {
  define(Macro::NUMBER_ROWS, std::to_string(std::max<std::size_t>(shader_.numbers.size(), 1)));
  return std::move(shader_);
}

}  // namespace texrender
