#include "base/error.hpp"
#include "base/text.hpp"
#include "model/formats.hpp"
#include "model/mesh_import.hpp"
#include "model/words.hpp"
#include "scene/origin.hpp"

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

std::vector<dvec3> corners_in_text(std::string_view text) {
  std::vector<dvec3> corners;
  bool ended = false;
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    if (equal_ignoring_case(word, "solid") || equal_ignoring_case(word, "endsolid")) {
      ended = word.size() > 5;
      take_line(text);
    } else if (equal_ignoring_case(word, "endloop") && corners.size() % 3 != 0) {
      throw input_error("facet {} does not have three vertices", corners.size() / 3 + 1);
    } else if (equal_ignoring_case(word, "vertex")) {
      ended = false;
      dvec3& corner = corners.emplace_back();
      for (int axis = 0; axis < 3; ++axis) {
        const std::string_view number = take_word(text);
        if (text.empty()) break;
        corner[axis] = coordinate_from(number);
      }
      check_triangle_count(corners.size() / 3);
    }
  }
  if (!ended || corners.size() % 3 != 0) throw input_error("truncated: it stops before \"endsolid\"");
  return corners;
}

/// Sets `origin` to what the copy's positions are relative to.
std::string binary_from_text(std::string_view text, dvec3& origin) {
  const std::vector<dvec3> corners = corners_in_text(text);
  OriginFinder finder;
  for (const dvec3& corner : corners) finder.add(corner);
  origin = finder.origin();
  const std::uint32_t facets = corners.size() / 3;
  std::string binary(header_size + facets * facet_size, '\0');
  std::memcpy(&binary[title_size], &facets, sizeof facets);
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const vec3 corner(corners[i] - origin);
    // A facet begins with its normal.
    std::memcpy(&binary[header_size + i / 3 * facet_size + (1 + i % 3) * sizeof corner], &corner, sizeof corner);
  }
  return binary;
}

}  // namespace

void load_stl(Bytes bytes, Source& /*source*/, Rig& rig) {
  dvec3 origin(0);
  std::string checked =
      is_text(as_text(bytes)) ? binary_from_text(as_text(bytes), origin) : checked_binary(as_text(bytes));
  bytes = Bytes();
  if (checked.size() == header_size) return;
  std::vector<ImportedMesh> meshes = import_meshes(std::move(checked), ".stl");
  for (ImportedMesh& imported : meshes) imported.mesh.normals = std::vector<vec3>();  // They are per facet at best.
  weld_and_smooth(meshes, cad_crease_degrees);
  assemble(std::move(meshes), origin, rig);
}

}  // namespace texrender::models
