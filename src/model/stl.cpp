#include "base/error.hpp"
#include "base/text.hpp"
#include "model/formats.hpp"
#include "model/mesh_import.hpp"
#include "model/words.hpp"

namespace texrender::models {
namespace {

constexpr std::size_t title_size = 80;
constexpr std::size_t header_size = title_size + 4;
constexpr std::size_t facet_size = 50;

/// Binary files too may begin with "solid", but their count of triangles has a zero byte or fits their size.
bool is_text(std::string_view file) {
  if (file.size() >= header_size &&
      header_size + facet_size * load<std::uint32_t>(&file[title_size]) == file.size()) {
    return false;
  }
  const std::string start = lower_case(file.substr(0, 512));
  return start.substr(0, title_size).find("solid") != std::string::npos && start.find('\0') == std::string::npos;
}

std::string checked_binary(std::string_view file) {
  if (file.size() < header_size) throw input_error("truncated, or not STL: it is shorter than a header");
  const std::uint64_t claimed = load<std::uint32_t>(&file[title_size]);
  const std::uint64_t held = (file.size() - header_size) / facet_size;
  if (claimed > held)
    throw input_error("truncated, or not STL: it claims {} triangles and holds {}", claimed, held);
  check_triangle_count(claimed);
  return std::string(file.substr(0, header_size + claimed * facet_size));
}

std::string binary_from_text(std::string_view text) {
  std::string binary(header_size, '\0');
  std::uint32_t corners = 0;
  bool ended = false;
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    if (equal_ignoring_case(word, "solid") || equal_ignoring_case(word, "endsolid")) {
      ended = word.size() > 5;
      take_line(text);
    } else if (equal_ignoring_case(word, "endloop") && corners % 3 != 0) {
      throw input_error("facet {} does not have three vertices", corners / 3 + 1);
    } else if (equal_ignoring_case(word, "vertex")) {
      ended = false;
      if (corners % 3 == 0) binary.append(sizeof(vec3), '\0');
      for (int axis = 0; axis < 3; ++axis) {
        const std::string_view number = take_word(text);
        if (text.empty()) break;
        const float value = coordinate_from(number);
        binary.append(reinterpret_cast<const char*>(&value), sizeof value);
      }
      if (++corners % 3 == 0) binary.append(2, '\0');
      check_triangle_count(corners / 3);
    }
  }
  if (!ended || corners % 3 != 0) throw input_error("truncated: it stops before \"endsolid\"");
  const std::uint32_t facets = corners / 3;
  std::memcpy(&binary[title_size], &facets, sizeof facets);
  return binary;
}

}  // namespace

void load_stl(Bytes bytes, Source& /*source*/, Rig& rig) {
  std::string checked = is_text(as_text(bytes)) ? binary_from_text(as_text(bytes)) : checked_binary(as_text(bytes));
  bytes = Bytes();
  if (checked.size() == header_size) return;
  std::vector<ImportedMesh> meshes = import_meshes(std::move(checked), ".stl");
  for (ImportedMesh& imported : meshes) imported.mesh.normals = std::vector<vec3>();  // They are per facet at best.
  weld_and_smooth(meshes, cad_crease_degrees);
  assemble(std::move(meshes), rig);
}

}  // namespace texrender::models
