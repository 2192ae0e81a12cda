#include "shading/source.hpp"

#include <algorithm>
#include <set>

#include "shading/pruning.hpp"

namespace texrender {

namespace {

constexpr std::string_view fragment_start =
    "#ifdef GL_ARB_derivative_control\n#extension GL_ARB_derivative_control : enable\n#endif\n"
    "#ifdef GL_ARB_shading_language_packing\n#extension GL_ARB_shading_language_packing : enable\n#endif\n"
    "#ifdef GL_ARB_shader_stencil_export\n#extension GL_ARB_shader_stencil_export : enable\n#endif\n"
    "#define FRAGMENT\n";

class Assembler {
public:
  explicit Assembler(std::string_view generated) : generated_(generated) {}

  void append(std::string_view text) {
    constexpr std::string_view directive = "#include \"";
    while (!text.empty()) {
      const std::string_view line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
      text.remove_prefix(line.size());
      // The user's code lies between two #line directives, and is left as it is.
      if (line.starts_with("#line")) in_user_code_ = !in_user_code_;
      if (in_user_code_ || !line.starts_with(directive)) {
        source += line;
        continue;
      }
      const std::string_view name = line.substr(directive.size(), line.rfind('"') - directive.size());
      if (included_.insert(name).second) append(name == "generated" ? generated_ : shader_file(name));
    }
  }

  std::string source = "#version 330 core\n";

private:
  std::string_view generated_;
  std::set<std::string_view> included_;
  bool in_user_code_ = false;
};

std::string stage_source(std::string_view file, std::string_view header, std::string_view generated) {
  Assembler assembler(generated);
  assembler.append(file.ends_with(".frag") ? fragment_start : "");
  assembler.append("#define ROW(array, index) array[index]\n");  // See gl/uniform_table.hpp.
  assembler.append(header);
  assembler.append(shader_file(file));
  return without_unused_functions(assembler.source);
}

}  // namespace

std::array<std::string, 2> program_sources(const ShaderText& text) {
  if (text.kind == ShaderKind::Heights) return {stage_source("heights.vert", text.header, text.vertex), ""};
  if (text.kind == ShaderKind::Backdrop || text.kind == ShaderKind::Resolve) {
    const char* file = text.kind == ShaderKind::Backdrop ? "backdrop.frag" : "resolve.frag";
    return {stage_source("fullscreen.vert", "", ""), stage_source(file, text.header, text.fragment)};
  }
  constexpr std::array files{"surface.frag", "depth.frag", "map.frag"};
  return {stage_source("surface.vert", text.header, text.vertex),
          stage_source(files[static_cast<int>(text.kind)], text.header, text.fragment)};
}

}  // namespace texrender
