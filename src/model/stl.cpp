#include "base/error.hpp"
#include "base/text.hpp"
#include "geometry/point_table.hpp"
#include "model/formats.hpp"
#include "model/mesh_import.hpp"
#include "model/triangulate.hpp"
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
  return start.substr(0, title_size).contains("solid") && !start.contains('\0');
}

std::size_t facet_count(std::string_view file, Source& source) {
  if (file.size() < header_size) throw input_error("truncated, or not STL: it is shorter than a header");
  const std::uint64_t claimed = load<std::uint32_t>(&file[title_size]);
  const std::uint64_t held = (file.size() - header_size) / facet_size;
  if (claimed > held)
    throw input_error("truncated, or not STL: it claims {} triangles and holds {}", claimed, held);
  // Programs that write to a pipe cannot go back for the count.
  const std::uint64_t count = claimed == 0 && (file.size() - header_size) % facet_size == 0 ? held : claimed;
  if (count > 0 && file.substr(header_size + count * facet_size)
                           .substr(0, (held - count) * facet_size)
                           .find_first_not_of('\0') != std::string_view::npos)
    source.warn(fmt::format("it claims {} triangles, and what follows them, room for {} more, is left out", count,
                            held - count));
  check_triangle_count(count);
  return count;
}

/// Two conventions share a facet's last 16 bits. Materialise's has "COLOR=" and a usual colour in the title; a
/// clear top bit marks a facet's own, and red is lowest. In VisCAM's a set top bit marks it, and blue is lowest.
/// MeshLab writes a title and an order like Materialise's, but sets the top bit.
void read_facet_colors(std::string_view file, std::size_t count, PolygonSoup& soup) {
  const auto bits_of = [&](std::size_t facet) {
    return load<std::uint16_t>(&file[header_size + (facet + 1) * facet_size - 2]);
  };
  const std::size_t mark = file.substr(0, title_size - 3).find("COLOR=");
  const bool is_materialise = mark != std::string_view::npos;
  unsigned any_bits = 0;
  for (std::size_t facet = 0; facet < count; ++facet) any_bits |= bits_of(facet);
  if (!is_materialise && any_bits < 0x8000) return;
  bool is_meshlab = is_materialise && (any_bits & 0x7fff) != 0;
  for (std::size_t facet = 0; facet < count; ++facet) is_meshlab = is_meshlab && bits_of(facet) >= 0x8000;

  constexpr std::uint32_t usual = 0x8000;
  for (std::uint32_t bits = 0; bits < usual; ++bits) {
    const vec3 low_to_high = vec3(bits & 31, bits >> 5 & 31, bits >> 10) / 31.0F;
    soup.colors.values.push_back(is_materialise ? low_to_high : vec3(low_to_high.z, low_to_high.y, low_to_high.x));
  }
  soup.colors.values.push_back(is_materialise ? vec3(load<glm::vec<3, std::uint8_t>>(&file[mark + 6])) / 255.0F
                                              : vec3(0.6F));
  Indices& colors = soup.groups[0].colors;
  for (std::size_t facet = 0; facet < count; ++facet) {
    // Bits that are clear throughout were never meant as black.
    const bool is_own = is_meshlab || (any_bits != 0 && (bits_of(facet) < usual) == is_materialise);
    colors.insert(colors.end(), 3, is_own ? bits_of(facet) % usual : usual);
  }
}

PolygonSoup read_binary(std::string_view file, Source& source) {
  const std::size_t count = facet_count(file, source);
  PolygonSoup soup{.groups = {{.positions = Indices(3 * count)}}};
  // A facet begins with its normal, which says nothing that its corners do not.
  const auto corner = [&](std::size_t facet, std::size_t i) {
    return load<vec3>(&file[header_size + facet * facet_size + (1 + i) * sizeof(vec3)]);
  };
  PointTable table(count * 5 / 8);
  for (std::size_t facet = 0; facet < count; ++facet) {
    for (std::size_t i = 0; i < 3; ++i) {
      if (facet + 8 < count) table.expect(corner(facet + 8, i));
      if (!is_finite(corner(facet, i))) throw input_error("a position is NaN or infinite");
      soup.groups[0].positions[3 * facet + i] = table.number_of(corner(facet, i));
    }
  }
  soup.positions.assign(table.points.begin(), table.points.end());
  read_facet_colors(file, count, soup);
  return soup;
}

/// A facet's normal is not read.
bool is_idle_word(std::string_view word) {
  if (word[0] <= '9' && word[0] >= '+') return true;
  return std::ranges::any_of(std::array{"facet", "normal", "outer", "loop", "endfacet", "nan", "inf"},
                             [&](const char* known) { return equal_ignoring_case(word, known); });
}

PolygonSoup read_text(const std::string_view file, Source& source) {
  std::string_view text = file;
  PolygonSoup soup{.groups = {{}}};
  FaceGroup& faces = soup.groups[0];
  std::uint64_t facets = 0;
  std::uint64_t triangles = 0;
  std::size_t corners = 0;
  bool ended = false;
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    if (equal_ignoring_case(word, "vertex")) {
      ended = false;
      faces.positions.push_back(soup.positions.size());
      dvec3& corner = soup.positions.emplace_back();
      for (int axis = 0; axis < 3; ++axis) {
        const std::string_view number = take_word(text);
        if (text.empty()) break;
        corner[axis] = coordinate_from(number);
      }
      ++corners;
    } else if (equal_ignoring_case(word, "endloop")) {
      ++facets;
      if (corners == 1 || corners == 2) throw input_error("facet {} does not have three vertices", facets);
      check_triangle_count(triangles += triangles_in_face(corners));
      faces.end_face(std::exchange(corners, 0));
    } else if (equal_ignoring_case(word, "solid") || equal_ignoring_case(word, "endsolid")) {
      ended = word.size() > 5;
      take_line(text);
    } else if (!is_idle_word(word)) {
      source.warn_of_line(file, word, "holds a word that is not understood");
    }
  }
  if (!ended || corners % 3 != 0) throw input_error("truncated: it stops before \"endsolid\"");
  check_triangle_count(triangles + corners / 3);
  return soup;
}

}  // namespace

void load_stl(Bytes bytes, Source& source, Rig& rig) {
  PolygonSoup soup =
      is_text(as_text(bytes)) ? read_text(as_text(bytes), source) : read_binary(as_text(bytes), source);
  bytes = Bytes();
  assemble(build_meshes(std::move(soup), cad_crease_degrees), rig);
}

}  // namespace texrender::models
