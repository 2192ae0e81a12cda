#include <charconv>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "model/formats.hpp"
#include "model/mesh_import.hpp"
#include "model/mtl.hpp"
#include "model/words.hpp"
#include "scene/origin.hpp"

namespace texrender::models {
namespace {

template <class Number>
void append(std::string& text, char separator, Number number) {
  std::array<char, 32> digits{separator};
  text.append(digits.data(), std::to_chars(&digits[1], &digits.back(), number).ptr);
}

/// One of the lists that a face's corners index.
struct List {
  std::string_view name;
  std::int64_t size = 0;
  std::int64_t highest_used = 0;
  std::string lines;

  /// From 1. A negative index counts back from the latest entry.
  std::int64_t resolve(std::string_view word) {
    std::int64_t written = 0;
    if (word.starts_with('+')) word.remove_prefix(1);
    const bool is_whole = std::from_chars(word.begin(), word.end(), written).ptr == word.end();
    const std::int64_t index = written < 0 ? size + 1 + written : written;
    if (!is_whole || index < 1) throw input_error("{} index {} is out of range", name, excerpt(word));
    highest_used = std::max(highest_used, index);
    return index;
  }
};

/// Checks an OBJ file and copies what is drawn, with the faces of each material together.
class ObjChecker {
public:
  explicit ObjChecker(std::string_view text) {
    use_material("");
    std::string joined;
    for (std::uint64_t number = 1; !text.empty(); ++number) {
      std::string_view line = trimmed(take_line(text));
      if (line.ends_with('\\') && !line.starts_with('#')) {
        joined.append(line).back() = ' ';
        if (!text.empty()) continue;
        line = {};
      }
      try {
        read_line(joined.empty() ? line : joined.append(line));
      } catch (const Error& error) {
        throw input_error("line {}: {}", number, error.what());
      }
      joined.clear();
    }
    for (const List* list : {&positions_, &uvs_, &normals_}) {
      if (list->highest_used <= list->size) continue;
      throw input_error("{} index {} is out of range: there are {}", list->name, list->highest_used, list->size);
    }
    for (const std::int64_t vertex : std::exchange(used_early_, {})) use_position(vertex);
  }

  /// Empty if there is nothing to draw. A group's name begins with its material's place in `materials`.
  std::string take_plain_copy() {
    if (positions_.size == 0) return {};
    if (element_count_ == 0) {
      for (std::int64_t vertex = 1; vertex <= positions_.size; ++vertex) add_loose(1, {vertex});
    }
    std::string text = take_position_lines();
    const auto move_in = [&](std::string& lines) { text += std::exchange(lines, std::string()); };
    move_in(uvs_.lines);
    move_in(normals_.lines);
    check_part_count(faces_.size());
    for (auto& [key, lines] : faces_) {
      text += fmt::format("g {}_{}\n", key.first, key.second);
      move_in(lines);
    }
    return text;
  }

  /// What the plain copy's positions are relative to, once it is taken.
  dvec3 origin() const { return finder_.origin(); }

  std::vector<std::string> libraries;
  std::vector<std::string> materials;

private:
  void read_line(std::string_view line) {
    const std::string_view keyword = take_word(line);
    if (keyword == "usemtl") return use_material(std::string(trimmed(line)));
    if (keyword == "mtllib") return libraries.push_back(std::string(trimmed(line)));
    line = line.substr(0, line.find('#'));
    if (keyword == "v") return read_position(line);
    if (keyword == "vt") return read_numbers(uvs_, "vt", 2, line);
    if (keyword == "vn") return read_numbers(normals_, "vn", 3, line);
    if (keyword == "f") return read_face(line);
    if (keyword == "l" || keyword == "p") read_loose(keyword == "l" ? 2 : 1, line);
  }

  void use_material(const std::string& name) {
    const auto [entry, is_new] = material_numbers_.try_emplace(name, materials.size());
    if (is_new) materials.push_back(name);
    check_part_count(materials.size());
    material_ = entry->second;
  }

  void read_position(std::string_view line) {
    dvec3& position = coordinates_.emplace_back();
    for (int axis = 0; axis < 3; ++axis) position[axis] = coordinate_from(take_word(line));
    const std::array color{take_word(line), take_word(line), take_word(line)};
    if (!color.back().empty() || !colors_.empty())
      colors_.resize(coordinates_.size(), vec3(1));  // Assimp needs all or none.
    if (!color.back().empty()) {
      for (int i = 0; i < 3; ++i) colors_.back()[i] = static_cast<float>(number_from(color[i]).value_or(1));
    }
    check_vertex_count(++positions_.size);
  }

  void use_position(std::int64_t vertex) {
    if (vertex > positions_.size) return used_early_.push_back(vertex);
    finder_.add(coordinates_[vertex - 1]);
  }

  /// These come last, since the origin depends on which positions the faces use.
  std::string take_position_lines() {
    const std::vector<dvec3> coordinates = std::move(coordinates_);
    const std::vector<vec3> colors = std::move(colors_);
    const dvec3 offset = origin();
    std::string lines;
    const auto append_all = [&](const vec3& numbers) {
      for (int i = 0; i < 3; ++i) append(lines, ' ', numbers[i]);
    };
    for (std::size_t vertex = 0; vertex < coordinates.size(); ++vertex) {
      lines += 'v';
      append_all(coordinates[vertex] - offset);
      if (!colors.empty()) append_all(colors[vertex]);
      lines += '\n';
    }
    return lines;
  }

  static void read_numbers(List& list, std::string_view keyword, int count, std::string_view line) {
    list.lines += keyword;
    for (int i = 0; i < count; ++i) append<float>(list.lines, ' ', number_from(take_word(line)).value_or(0));
    list.lines += '\n';
    check_vertex_count(++list.size);
  }

  void read_face(std::string_view line) {
    corners_.clear();
    // Some exporters index coordinates and normals that they do not write at all.
    std::array<bool, 3> given{true, uvs_.size > 0, normals_.size > 0};
    const std::array lists{&positions_, &uvs_, &normals_};
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      std::array<std::int64_t, 3>& corner = corners_.emplace_back();
      for (int i = 0; i < 3; ++i) {
        const std::string_view part = word.substr(0, word.find('/'));
        word.remove_prefix(std::min(part.size() + 1, word.size()));
        given[i] = given[i] && (i == 0 || (!part.empty() && part != "0"));
        if (given[i]) corner[i] = lists[i]->resolve(part);
      }
      triangles_in_face(corners_.size());
    }
    if (corners_.size() < 3) throw input_error("truncated: a face needs three corners");
    check_triangle_count(element_count_ += triangles_in_face(corners_.size()));
    std::string& lines = faces_[{material_, 3 + given[1] + 2 * given[2]}] += 'f';
    for (const std::array<std::int64_t, 3>& corner : corners_) {
      use_position(corner[0]);
      append(lines, ' ', corner[0]);
      if (given[1]) append(lines, '/', corner[1]);
      if (given[2]) append(given[1] ? lines : lines += '/', '/', corner[2]);
    }
    lines += '\n';
  }

  void read_loose(int corners, std::string_view line) {
    std::int64_t previous = 0;
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      const std::int64_t vertex = positions_.resolve(word.substr(0, word.find('/')));
      if (corners == 1) add_loose(1, {vertex});
      if (corners == 2 && previous != 0) add_loose(2, {previous, vertex});
      previous = vertex;
    }
  }

  void add_loose(int corners, std::initializer_list<std::int64_t> vertices) {
    check_triangle_count(++element_count_);
    std::string& lines = faces_[{material_, corners}] += corners == 1 ? 'p' : 'l';
    for (const std::int64_t vertex : vertices) {
      use_position(vertex);
      append(lines, ' ', vertex);
    }
    lines += '\n';
  }

  List positions_{"vertex"};
  List uvs_{"texture coordinate"};
  List normals_{"normal"};
  std::vector<dvec3> coordinates_;
  std::vector<vec3> colors_;
  std::vector<std::int64_t> used_early_;  ///< Vertices that were used before the file gave them.
  OriginFinder finder_;
  std::uint64_t element_count_ = 0;
  std::size_t material_ = 0;
  std::map<std::string, std::size_t> material_numbers_;
  /// By material and form: 1 for points, 2 for lines, and from 3 for faces, by what their corners give.
  std::map<std::pair<std::size_t, int>, std::string> faces_;
  std::vector<std::array<std::int64_t, 3>> corners_;
};

float size_of(const std::vector<ImportedMesh>& meshes) {
  dvec3 low(HUGE_VAL);
  dvec3 high(-HUGE_VAL);
  for (const ImportedMesh& imported : meshes) {
    for (const dvec3 position : imported.mesh.positions) {
      low = glm::min(low, position);
      high = glm::max(high, position);
    }
  }
  return glm::distance(low, high);
}

/// `names` is one name with spaces in it, or else several.
bool add_library(MaterialLibrary& library, std::string_view names) {
  if (library.add_file(replace_all(std::string(names), "\"", ""))) return true;
  bool found = false;
  for (std::string_view name = take_word(names); !name.empty(); name = take_word(names)) {
    found |= extension_of(std::string(name)) == ".mtl" && library.add_file(std::string(name));
  }
  return found;
}

}  // namespace

void load_obj(Bytes bytes, Source& source, Rig& rig) {
  ObjChecker checker(as_text(bytes));
  bytes = Bytes();
  std::string plain = checker.take_plain_copy();
  if (plain.empty()) return;
  std::vector<ImportedMesh> meshes = import_meshes(std::move(plain), ".obj");
  weld_and_smooth(meshes, organic_crease_degrees);

  MaterialLibrary library(source, size_of(meshes));
  // A pair of files that was renamed still names the old library.
  const std::string namesake = stem_of(source.path()) + ".mtl";
  if (checker.libraries.empty() && checker.materials.size() > 1) library.add_file(namesake);
  bool has_all_libraries = true;  // If not, that is the one cause to report.
  for (const std::string& names : checker.libraries) {
    if (!add_library(library, names) && !library.add_file(namesake)) {
      source.report_missing(fmt::format("the material library {} was not found", excerpt(names)));
      has_all_libraries = false;
    }
  }
  assemble(std::move(meshes), checker.origin(), rig, [&](const std::string& group) {
    const std::string& name = checker.materials.at(std::stoul(group));
    std::optional<Material> material = library.find(name);
    // The last two are how Blender says that there is none.
    if (!material && has_all_libraries && !name.empty() && name != "None" && name != "(null)") {
      source.report_missing(fmt::format("the material {} was not found", excerpt(name)));
    }
    return material;
  });
}

}  // namespace texrender::models
