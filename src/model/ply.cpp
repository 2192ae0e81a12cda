#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "model/formats.hpp"
#include "model/mesh_import.hpp"
#include "model/words.hpp"
#include "scene/origin.hpp"

namespace texrender::models {
namespace {

struct Type {
  std::string_view name;
  std::string_view sized_name;
  std::size_t size;
  double (*read)(const char*);
};

template <class Number>
constexpr Type type_for(std::string_view name, std::string_view sized_name) {
  return {name, sized_name, sizeof(Number), [](const char* bytes) -> double { return load<Number>(bytes); }};
}

constexpr std::array types{type_for<std::int8_t>("char", "int8"),    type_for<std::uint8_t>("uchar", "uint8"),
                           type_for<std::int16_t>("short", "int16"), type_for<std::uint16_t>("ushort", "uint16"),
                           type_for<std::int32_t>("int", "int32"),   type_for<std::uint32_t>("uint", "uint32"),
                           type_for<float>("float", "float32"),      type_for<double>("double", "float64")};

const Type* type_named(std::string_view name) {
  for (const Type& type : types) {
    if (name == type.name || name == type.sized_name) return &type;
  }
  throw input_error("unknown property type {}", excerpt(name));
}

/// The name that Assimp knows a vertex property by; empty for one that is not drawn.
std::string_view vertex_property(std::string_view name) {
  if (name.starts_with("diffuse_")) name.remove_prefix(8);
  if (name.starts_with("texture_")) name.remove_prefix(8);
  for (const std::string_view known : {"x", "y", "z", "nx", "ny", "nz", "red", "green", "blue", "u", "v"}) {
    if (name == known) return known;
  }
  return name == "s"   ? "u"
         : name == "t" ? "v"
         : name == "r" ? "red"
         : name == "g" ? "green"
         : name == "b" ? "blue"
                       : "";
}

struct Field {
  const Type* length_type;  ///< None unless it is a list.
  const Type* type;
  std::string_view name;
};

struct Element {
  std::string_view name;
  std::uint64_t count;
  std::vector<Field> fields;
};

/// Checks a PLY file, and copies what is drawn as little-endian floats and indices.
class PlyChecker {
public:
  explicit PlyChecker(std::string_view file) : rest_(file) {
    read_header();
    for (const Element& element : elements_) {
      if (element.name == "vertex") {
        copy_vertices(element);
      } else if (element.name == "face") {
        copy_faces(element);
      } else {
        for (std::uint64_t i = 0; i < element.count; ++i) {
          for (const Field& field : element.fields) skip(field);
        }
      }
    }
    if (!precise_.empty()) move_to_origin();
  }

  /// Empty if there is nothing to draw.
  std::string plain_copy() const {
    if (vertices_.empty()) return {};
    std::string text =
        fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\n{}", vertex_count_, vertex_fields_);
    if (face_count_ > 0)
      text += fmt::format("element face {}\nproperty list ushort uint vertex_indices\n", face_count_);
    // Assimp drops a line feed that begins the data, so it must be this one and not a byte of the first vertex.
    text += "end_header\r\n";
    text.reserve(text.size() + vertices_.size() + faces_.size());
    text += vertices_;
    text += faces_;
    return text;
  }

  dvec3 origin{0};  ///< What the plain copy's positions are relative to.
  std::string texture;
  std::vector<vec2> corner_uvs;  ///< Of triangles. Assimp would keep just one for each vertex.

private:
  void read_header() {
    if (trimmed(take_line(rest_)) != "ply") throw input_error("not PLY: it does not begin with \"ply\"");
    const std::size_t end = rest_.find("end_header");
    if (end == std::string_view::npos) throw input_error("truncated: it stops before \"end_header\"");
    std::string_view header = rest_.substr(0, end);
    rest_.remove_prefix(end);
    take_line(rest_);
    while (!header.empty()) read_header_line(take_line(header));
    if (format_ != "ascii" && format_ != "binary_little_endian" && format_ != "binary_big_endian") {
      throw input_error("unknown PLY format {}", excerpt(format_));
    }
    is_text_ = format_ == "ascii";
    is_big_endian_ = format_ == "binary_big_endian";
    for (const Element& element : elements_) {
      if (element.count > rest_.size() / std::max<std::size_t>(element.fields.size(), 1)) throw truncated();
      if (element.name == "vertex") check_vertex_count(vertex_count_ = element.count);
      if (element.name == "face") check_triangle_count(element.count);
      if (element.name == "tristrips") throw input_error("triangle strips in PLY are not supported; export faces");
    }
    const auto has_faces = [](const Element& element) { return element.name == "face" && element.count > 0; };
    if (std::none_of(elements_.begin(), elements_.end(), has_faces)) check_triangle_count(vertex_count_);
    std::erase_if(elements_, [](const Element& element) { return element.fields.empty(); });
  }

  void read_header_line(std::string_view line) {
    const std::string_view keyword = take_word(line);
    const std::string_view first = take_word(line);
    if (keyword == "format") format_ = first;
    if (keyword == "comment" && equal_ignoring_case(first, "TextureFile") && texture.empty())
      texture = trimmed(line);
    if (keyword == "element") {
      const double count = parse_number(take_word(line)).value_or(-1);
      if (count < 0) throw input_error("the element {} has no count", excerpt(first));
      if (!element_names_.insert(first).second)
        throw input_error("there are two elements named {}", excerpt(first));
      elements_.push_back({first, static_cast<std::uint64_t>(std::min(count, 1e18))});
    }
    if (keyword == "property") {
      if (elements_.empty()) throw input_error("a property comes before any element");
      const Type* length_type = first == "list" ? type_named(take_word(line)) : nullptr;
      const Type* type = type_named(first == "list" ? take_word(line) : first);
      elements_.back().fields.push_back({length_type, type, take_word(line)});
    }
  }

  static Error truncated() { return input_error("truncated: it holds less than its header claims"); }

  /// NaN for a word that is no number.
  double next(const Type& type) {
    if (is_text_) {
      const std::string_view word = take_word(rest_);
      if (word.empty()) throw truncated();
      const std::optional<double> exact = parse_number(word);
      return exact ? *exact : number_from(word).value_or(NAN);
    }
    if (rest_.size() < type.size) throw truncated();
    std::array<char, 8> bytes{};
    rest_.copy(bytes.data(), type.size);
    rest_.remove_prefix(type.size);
    if (is_big_endian_) std::reverse(bytes.begin(), bytes.begin() + type.size);
    return type.read(bytes.data());
  }

  std::size_t next_length(const Field& field) {
    if (field.length_type == nullptr) return 1;
    const double length = next(*field.length_type);
    if (!(length >= 0 && length <= static_cast<double>(rest_.size()))) throw truncated();
    return static_cast<std::size_t>(length);
  }

  void skip(const Field& field) {
    for (std::size_t i = next_length(field); i > 0; --i) next(*field.type);
  }

  template <class Number>
  static void append(std::string& bytes, Number number) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
  }

  void copy_vertices(const Element& element) {
    std::vector<double> divisors;  // Zero for what is skipped.
    std::vector<int> axes;         // -1 for what is no coordinate.
    std::set<std::string_view> kept;
    bool is_precise = is_text_;  // Text may have more digits than the type that it claims.
    for (const Field& field : element.fields) {
      const std::string_view name = vertex_property(field.name);
      const bool keep = !name.empty() && field.length_type == nullptr && kept.insert(name).second;
      const bool is_color = name.size() > 2;
      divisors.push_back(!keep ? 0 : !is_color || field.type->size > 2 ? 1 : field.type->size == 1 ? 255 : 65535);
      if (keep) vertex_fields_ += fmt::format("property float {}\n", name);
      axes.push_back(keep && (name == "x" || name == "y" || name == "z") ? name[0] - 'x' : -1);
      if (axes.back() < 0) continue;
      axis_offsets_[axes.back()] = (kept.size() - 1) * sizeof(float);
      is_precise |= field.type->name != "float";
    }
    if (!kept.contains("x") || !kept.contains("y")) throw input_error("no geometry: its vertices have no x and y");
    if (is_precise) precise_.reserve(element.count);
    for (std::uint64_t vertex = 0; vertex < element.count; ++vertex) {
      if (is_precise) precise_.emplace_back(0);
      for (std::size_t i = 0; i < divisors.size(); ++i) {
        if (divisors[i] == 0) {
          skip(element.fields[i]);
        } else {
          const double value = next(*element.fields[i].type);
          append<float>(vertices_, value / divisors[i]);
          if (is_precise && axes[i] >= 0) precise_[vertex][axes[i]] = value;
        }
      }
    }
  }

  /// Rewrites the copy's positions. This comes last, since the origin depends on which of them the faces use.
  void move_to_origin() {
    const std::vector<dvec3> positions = std::move(precise_);
    OriginFinder finder;
    for (std::size_t vertex = 0; vertex < positions.size(); ++vertex) {
      if (face_count_ == 0 || used_[vertex]) finder.add(positions[vertex]);
    }
    origin = finder.origin();
    if (origin == dvec3(0)) return;
    const std::size_t stride = vertices_.size() / positions.size();
    for (std::size_t vertex = 0; vertex < positions.size(); ++vertex) {
      const vec3 position(positions[vertex] - origin);
      for (const auto& [axis, offset] : axis_offsets_)
        std::memcpy(&vertices_[vertex * stride + offset], &position[axis], sizeof(float));
    }
  }

  /// Returns how many corners the face has.
  std::size_t copy_corners(const Field& field) {
    const std::size_t corners = next_length(field);
    if (corners == 0) return 0;
    check_triangle_count(triangle_count_ += triangles_in_face(corners));
    ++face_count_;
    append<std::uint16_t>(faces_, corners);
    for (std::size_t i = 0; i < corners; ++i) {
      const double index = next(*field.type);
      if (!(index >= 0 && index < static_cast<double>(vertex_count_))) {
        throw input_error("index {} is out of range: there are {} vertices", index, vertex_count_);
      }
      append<std::uint32_t>(faces_, index);
      used_[static_cast<std::size_t>(index)] = true;
    }
    return corners;
  }

  void copy_faces(const Element& element) {
    used_.resize(vertex_count_);
    bool all_mapped_triangles = true;
    for (std::uint64_t face = 0; face < element.count; ++face) {
      for (const Field& field : element.fields) {
        if (field.name == "vertex_indices" || field.name == "vertex_index") {
          all_mapped_triangles &= copy_corners(field) == 3;
        } else if (field.name == "texcoord") {
          const std::size_t length = next_length(field);
          all_mapped_triangles &= length == 6;
          for (std::size_t i = 0; i < length; ++i) {
            if (i % 2 == 0) corner_uvs.emplace_back();
            const auto value = static_cast<float>(next(*field.type));
            corner_uvs.back()[i % 2] = std::isfinite(value) ? value : 0;
          }
        } else {
          skip(field);
        }
      }
    }
    if (!all_mapped_triangles) corner_uvs.clear();
  }

  std::string_view rest_;
  std::string_view format_;
  bool is_text_ = false;
  bool is_big_endian_ = false;
  std::vector<Element> elements_;
  std::set<std::string_view> element_names_;
  std::uint64_t vertex_count_ = 0;
  std::uint64_t face_count_ = 0;
  std::uint64_t triangle_count_ = 0;
  std::string vertex_fields_;
  std::string vertices_;
  std::string faces_;
  std::vector<dvec3> precise_;               ///< The positions, unless the file holds them as floats.
  std::map<int, std::size_t> axis_offsets_;  ///< Where each coordinate lies within a vertex of `vertices_`.
  std::vector<bool> used_;
};

}  // namespace

void load_ply(Bytes bytes, Source& source, Rig& rig) {
  auto checker = std::make_unique<PlyChecker>(as_text(bytes));
  bytes = Bytes();
  std::string plain = checker->plain_copy();
  const dvec3 origin = checker->origin;
  const std::string texture = checker->texture;
  std::vector<vec2> corner_uvs = std::move(checker->corner_uvs);
  checker.reset();
  if (plain.empty()) return;

  std::vector<ImportedMesh> meshes = import_meshes(std::move(plain), ".ply");
  if (meshes.empty()) return;
  Mesh& mesh = meshes.front().mesh;
  if (corner_uvs.size() == mesh.indices.size()) {
    select_vertices(mesh, mesh.indices);
    for (std::size_t corner = 0; corner < mesh.indices.size(); ++corner) mesh.indices[corner] = corner;
    mesh.uvs = std::move(corner_uvs);
  }
  weld_and_smooth(meshes, organic_crease_degrees);

  std::optional<Material> material;
  if (!texture.empty() && !mesh.uvs.empty()) {
    if (const std::optional<Texture> image = find_texture(source, folder_of(source.path()), texture)) {
      material = plain_material(true);
      material->color = std::make_shared<Texture>(*image);
    }
  }
  assemble(std::move(meshes), origin, rig, [&](const std::string&) { return material; });
}

}  // namespace texrender::models
