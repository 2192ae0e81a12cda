#include <algorithm>
#include <charconv>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "geometry/bounds.hpp"
#include "model/formats.hpp"
#include "model/mesh_import.hpp"
#include "model/mtl.hpp"
#include "model/triangulate.hpp"
#include "model/words.hpp"

namespace texrender::models {
namespace {

/// One of the lists that a face's corners index.
struct List {
  std::string_view name;
  std::int64_t size = 0;
  std::int64_t highest_used = 0;

  /// Takes an index off the front of `word`, and returns it from 0. A negative one counts back from the latest
  /// entry.
  std::uint32_t take(std::string_view& word) {
    std::int64_t written = 0;
    const char* end = std::from_chars(word.begin() + (word.starts_with('+') ? 1 : 0), word.end(), written).ptr;
    const std::int64_t index = written < 0 ? size + 1 + written : written;
    if (index < 1 || (end != word.end() && *end != '/'))
      throw input_error("{} index {} is out of range", name, excerpt(word.substr(0, word.find('/'))));
    highest_used = std::max(highest_used, index);
    word = {end + (end != word.end() ? 1 : 0), word.end()};
    return static_cast<std::uint32_t>(index - 1);
  }
};

class ObjReader {
public:
  ObjReader(std::string_view text, Source& source) : file_(text), source_(source), parts_objects_(source.to_edit) {
    use_material("");
    std::string joined;
    for (std::uint64_t number = 1; !text.empty(); ++number) {
      std::string_view line = line_ = take_line(text);
      is_cut_short_ = line.end() == text.begin() && text.empty();
      line = trimmed(line);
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
    if (!soup.colors.values.empty()) soup.colors.values.resize(soup.positions.size(), vec3(1));
    std::vector<FaceGroup> thin_faces;
    for (auto& [key, group] : groups_) (key.second < 0 ? thin_faces : soup.groups).push_back(std::move(group));
    if (soup.groups.empty()) {
      soup.groups = std::move(thin_faces);
    } else if (!thin_faces.empty()) {
      source.warn("faces with fewer than three corners are left out");
    }
  }

  PolygonSoup soup{.colors = {.is_by_vertex = true}};
  std::vector<std::string> libraries;
  std::vector<std::string> materials;
  std::vector<std::vector<std::string>>
      owners;  ///< For each of `materials`: its object and group, if they are kept apart.
  std::set<std::string> owner_names;

private:
  void read_line(std::string_view line) {
    const std::string_view keyword = take_word(line);
    if (keyword == "usemtl") return use_material(std::string(trimmed(line)));
    if (keyword == "mtllib") return libraries.push_back(std::string(trimmed(line)));
    if (keyword == "o" || keyword == "g") return use_owner(keyword == "g", std::string(trimmed(line)));
    line = line.substr(0, line.find('#'));
    if (keyword == "v") return read_position(line);
    if (keyword == "f") return read_face(line);
    if (keyword == "vt") return read_numbers(uvs_, soup.uvs.values, line);
    if (keyword == "vn") return read_numbers(normals_, soup.normals.values, line);
    if (keyword == "l" || keyword == "p") return read_loose(keyword == "l" ? 2 : 1, line);
    static const std::set<std::string_view> idle{
        "", "s", "mg", "lod", "bevel", "c_interp", "d_interp", "usemap", "maplib", "shadow_obj", "trace_obj"};
    static const std::set<std::string_view> curved{"vp",    "cstype", "deg",  "bmat",  "step", "curv",
                                                   "curv2", "surf",   "parm", "trim",  "hole", "scrv",
                                                   "sp",    "end",    "con",  "ctech", "stech"};
    if (curved.contains(keyword))
      return source_.warn("curves and curved surfaces are left out; export them as meshes");
    if (!keyword.starts_with('#') && !idle.contains(keyword)) source_.warn_of_line(file_, line_);
  }

  float number_or(float fallback, std::string_view word) {
    const std::optional<double> number = number_from(word);
    if (!number && !word.empty())
      source_.warn_of_line(file_, line_, fmt::format("holds what is no number, which counts as {}", fallback));
    return number ? static_cast<float>(*number) : fallback;
  }

  void use_material(const std::string& name) {
    const auto [entry, is_new] = material_numbers_.try_emplace({name, owner_}, materials.size());
    if (is_new) {
      materials.push_back(name);
      owners.emplace_back(owner_.begin(), owner_.end());
    }
    check_part_count(materials.size());
    material_ = entry->second;
  }

  void use_owner(bool is_group, const std::string& name) {
    if (!name.empty() && owner_names.size() < limits::objects) owner_names.insert(name);
    if (!parts_objects_) return;
    owner_ = {is_group ? owner_[0] : name, is_group ? name : ""};
    use_material(std::string(materials[material_]));
  }

  void read_position(std::string_view line) {
    dvec3& position = soup.positions.emplace_back();
    for (int axis = 0; axis < 3; ++axis) position[axis] = coordinate_from(take_word(line));
    check_vertex_count(++positions_.size);
    if (line.empty()) return;
    const std::array color{take_word(line), take_word(line), take_word(line)};
    if (color.back().empty()) return;
    soup.colors.values.resize(soup.positions.size(), vec3(1));
    for (int i = 0; i < 3; ++i) soup.colors.values.back()[i] = number_or(1, color[i]);
  }

  template <class Vector>
  void read_numbers(List& list, std::vector<Vector>& values, std::string_view line) {
    Vector& value = values.emplace_back();
    for (int i = 0; i < Vector::length(); ++i) value[i] = number_or(0, take_word(line));
    check_vertex_count(++list.size);
  }

  /// `form` is 1 for points, 2 for lines, and from 3 for faces, by what their corners give. Faces with too few
  /// corners have the negative of their count.
  FaceGroup& group_for(int form) {
    const std::pair key(material_, form);
    if (last_group_ != nullptr && key == last_key_) return *last_group_;
    const Primitive primitive = form > 2              ? Primitive::Triangles
                                : std::abs(form) == 2 ? Primitive::Lines
                                                      : Primitive::Points;
    last_group_ = &groups_.try_emplace(last_key_ = key, FaceGroup{material_, primitive}).first->second;
    return *last_group_;
  }

  void read_face(std::string_view line) {
    corners_.clear();
    // Some exporters index coordinates and normals that they do not write at all.
    std::array<bool, 3> given{true, uvs_.size > 0, normals_.size > 0};
    const std::array lists{&positions_, &uvs_, &normals_};
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      std::array<std::uint32_t, 3>& corner = corners_.emplace_back();
      corner[0] = positions_.take(word);
      for (int i = 1; i < 3; ++i) {
        given[i] = given[i] && !word.empty() && word[0] != '/' && word != "0" && !word.starts_with("0/");
        if (given[i]) {
          corner[i] = lists[i]->take(word);
        } else if (!word.empty()) {
          word.remove_prefix(std::min(word.find('/'), word.size() - 1) + 1);
        }
      }
      if (corners_.size() > most_polygon_corners) break;
    }
    const bool is_thin = corners_.size() < 3;
    if (is_thin && is_cut_short_) throw input_error("truncated: a face needs three corners");
    if (corners_.empty()) return;
    check_triangle_count(element_count_ += triangles_in_face(corners_.size()));
    FaceGroup& group = group_for(is_thin ? -static_cast<int>(corners_.size()) : 3 + given[1] + 2 * given[2]);
    for (const std::array<std::uint32_t, 3>& corner : corners_) {
      group.positions.push_back(corner[0]);
      if (given[1] && !is_thin) group.uvs.push_back(corner[1]);
      if (given[2] && !is_thin) group.normals.push_back(corner[2]);
    }
    group.end_face(corners_.size());
  }

  void read_loose(int corners, std::string_view line) {
    std::optional<std::uint32_t> previous;
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      const std::uint32_t vertex = positions_.take(word);
      if (corners == 1 || previous) {
        check_triangle_count(++element_count_);
        if (corners == 2) group_for(2).positions.push_back(previous.value_or(0));
        group_for(corners).positions.push_back(vertex);
      }
      previous = vertex;
    }
  }

  std::string_view file_;
  std::string_view line_;
  Source& source_;
  List positions_{"vertex"};
  List uvs_{"texture coordinate"};
  List normals_{"normal"};
  bool is_cut_short_ = false;  ///< The line is the last, and has no end.
  std::uint64_t element_count_ = 0;
  std::size_t material_ = 0;
  bool parts_objects_;
  std::array<std::string, 2> owner_;
  std::map<std::pair<std::string, std::array<std::string, 2>>, std::size_t> material_numbers_;
  std::map<std::pair<std::size_t, int>, FaceGroup> groups_;
  std::pair<std::size_t, int> last_key_;
  FaceGroup* last_group_ = nullptr;
  std::vector<std::array<std::uint32_t, 3>> corners_;
};

float size_of(const std::vector<ImportedMesh>& meshes) {
  Bounds bounds;
  for (const ImportedMesh& imported : meshes) {
    for (const dvec3 position : imported.mesh.positions) bounds.add(position);
  }
  return 2 * bounds.radius();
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
  ObjReader reader(as_text(bytes), source);
  const std::optional<double> blender = blender_version(as_text(bytes));
  bytes = Bytes();
  ImportedMeshes imported = build_meshes(std::move(reader.soup), organic_crease_degrees);

  MaterialLibrary library(source, reader.materials.size() > 1 ? size_of(imported.meshes) : 0, blender);
  // A pair of files that was renamed still names the old library.
  const std::string namesake = stem_of(source.path()) + ".mtl";
  if (reader.libraries.empty() && reader.materials.size() > 1) library.add_file(namesake);
  bool has_all_libraries = true;  // A missing library is reported, and not each material in it.
  for (const std::string& names : reader.libraries) {
    if (!add_library(library, names) && !library.add_file(namesake)) {
      source.report_missing(fmt::format("the material library {} was not found", excerpt(names)));
      has_all_libraries = false;
    }
  }
  const auto material_for = [&](const ImportedMesh& part) {
    const std::string& name = reader.materials[part.material];
    std::optional<Material> material = library.find(name);
    // The last two are how Blender says that there is none.
    if (!material && has_all_libraries && !name.empty() && name != "None" && name != "(null)") {
      source.report_missing(fmt::format("the material {} was not found", excerpt(name)));
    }
    return material;
  };
  std::vector<std::size_t> numbers(imported.meshes.size());
  std::ranges::transform(imported.meshes, numbers.begin(), &ImportedMesh::material);
  assemble(std::move(imported), rig, material_for, reader.materials);
  for (std::size_t i = 0; i < numbers.size(); ++i) rig.shapes[0][i].names = reader.owners[numbers[i]];
  rig.node_names.assign(reader.owner_names.begin(), reader.owner_names.end());
}

}  // namespace texrender::models
