#include "gl/uniform_table.hpp"

#include <epoxy/gl.h>
#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "gl/context.hpp"

namespace texrender {
namespace {

constexpr std::string_view table_reader =
    "uniform samplerBuffer uniform_table; uniform int first_row;\n"
    "#define ROW(array, index) texelFetch(uniform_table, first_row + (array + (index)))\n";

}  // namespace

UniformLayout::UniformLayout(std::span<std::string> sources) {
  // With the arrays last, vertex shaders come out alike, and the driver compiles them once.
  for (const bool arrays : {false, true}) {
    for (std::string& source : sources) source = rewritten(source, arrays);
  }
}

std::string UniformLayout::rewritten(std::string_view source, bool arrays) {
  std::string result;
  bool in_user_code = false;
  for (const std::string& line : split(source, '\n')) {
    if (line.starts_with("#line")) in_user_code = !in_user_code;
    const std::vector<std::string> words = in_user_code || !line.starts_with("uniform ")
                                               ? std::vector<std::string>()
                                               : split(line.substr(0, line.find(';')), ' ');
    if (!words.empty() && !words.at(1).starts_with("sampler") && words.at(2).ends_with(']') == arrays) {
      result += declaration(words[1], words[2]);
    } else if (arrays && !in_user_code && line.starts_with("#define ROW(")) {
      result += table_reader;
    } else if (!source.empty()) {
      result += line + '\n';
    }
  }
  return result;
}

std::string UniformLayout::declaration(std::string_view type, std::string_view declarator) {
  const std::string_view name = declarator.substr(0, declarator.find('['));
  if (name != declarator) {
    const int length = std::stoi(std::string(declarator.substr(name.size() + 1)));
    return fmt::format("const int {} = {};\n", name, allocate(name, 4 * length).first / 4);
  }
  const int size = type.starts_with("vec") || type.starts_with("mat") ? type.back() - '0' : 1;
  const int columns = type.starts_with("mat") ? size : 1;
  const Place place = allocate(name, 4 * (columns - 1) + size);
  std::vector<std::string> parts(columns);
  for (int i = 0; i < columns; ++i)
    parts[i] = fmt::format("ROW({}, {}).{}", place.first / 4, i, std::string("xyzw").substr(place.first % 4, size));
  return fmt::format("{0} {1} = {0}({2});\n", type, name, join(parts, ", "));
}

UniformLayout::Place UniformLayout::allocate(std::string_view name, int floats) {
  if (const Place known = place_of(name); known.count > 0) return known;
  auto row = std::ranges::find_if(filled_, [&](int filled) { return filled + floats <= 4; }) - filled_.begin();
  if (row == row_count()) filled_.push_back(0);
  const Place place{static_cast<int>(4 * row) + filled_[row], floats};
  filled_[row] = std::min(filled_[row] + floats, 4);
  for (int rest = floats - 4; rest > 0; rest -= 4) filled_.push_back(std::min(rest, 4));
  return places_[std::string(name)] = place;
}

UniformLayout::Place UniformLayout::place_of(std::string_view name) const {
  const auto found = places_.find(name);
  return found != places_.end() ? found->second : Place();
}

UniformTable::UniformTable(int unit) : unit_(unit) {
  constexpr GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  constexpr GLsizeiptr bytes = most_rows * sizeof(vec4);
  glBindBuffer(GL_TEXTURE_BUFFER, buffer_.id());
  glBufferStorage(GL_TEXTURE_BUFFER, bytes, nullptr, access);
  rows_ = static_cast<vec4*>(glMapBufferRange(GL_TEXTURE_BUFFER, 0, bytes, access));
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_BUFFER, texture_.id());
  glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, buffer_.id());
  check_gl("making the table of uniforms");
}

int UniformTable::append(std::span<const vec4> rows) {
  if (used_ + rows.size() > most_rows) {
    glFinish();
    used_ = 0;
  }
  std::ranges::copy(rows, rows_ + used_);
  return std::exchange(used_, used_ + static_cast<int>(rows.size()));
}

}  // namespace texrender
