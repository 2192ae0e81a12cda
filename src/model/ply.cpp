#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/path.hpp"
#include "model/formats.hpp"
#include "model/mesh_import.hpp"
#include "model/ply_file.hpp"
#include "model/triangulate.hpp"

namespace texrender::models {
namespace {

/// The properties that are drawn. Those up to `Corners` are single numbers.
enum Meaning { X, Y, Z, Nx, Ny, Nz, Red, Green, Blue, U, V, From, To, TextureNumber, Corners, CornerUvs, Unknown };

Meaning meaning_of(const ply::Property& property) {
  static const std::map<std::string_view, Meaning> meanings{{"x", X},
                                                            {"y", Y},
                                                            {"z", Z},
                                                            {"nx", Nx},
                                                            {"ny", Ny},
                                                            {"nz", Nz},
                                                            {"normal_x", Nx},
                                                            {"normal_y", Ny},
                                                            {"normal_z", Nz},
                                                            {"red", Red},
                                                            {"green", Green},
                                                            {"blue", Blue},
                                                            {"r", Red},
                                                            {"g", Green},
                                                            {"b", Blue},
                                                            {"u", U},
                                                            {"v", V},
                                                            {"s", U},
                                                            {"t", V},
                                                            {"vertex1", From},
                                                            {"vertex2", To},
                                                            {"texnumber", TextureNumber},
                                                            {"vertex_indices", Corners},
                                                            {"vertex_index", Corners},
                                                            {"texcoord", CornerUvs}};
  std::string_view name = property.name;
  if (name.starts_with("diffuse_") || name.starts_with("texture_")) name.remove_prefix(8);
  const auto found = meanings.find(name);
  return found != meanings.end() && property.is_list == (found->second >= Corners) ? found->second : Unknown;
}

/// One element's records, read one after the other.
class Record {
public:
  Record(ply::Reader& reader, const ply::Element& element) : reader_(reader), element_(element) {
    for (const ply::Property& property : element.properties) {
      const Meaning meaning = has(meaning_of(property)) ? Unknown : meaning_of(property);
      meanings_.push_back(meaning);
      is_given_[meaning] = true;
      if (meaning >= Red && meaning <= Blue && property.type <= ply::Type::Uint16)
        white_[meaning - Red] = property.type <= ply::Type::Uint8 ? 255 : 65535;
    }
  }

  void read() {
    for (std::size_t i = 0; i < meanings_.size(); ++i) {
      const ply::Property& property = element_.properties[i];
      if (meanings_[i] < Corners) {
        values_[meanings_[i]] = reader_.next(property.type);
      } else if (meanings_[i] == Unknown) {
        reader_.skip(property);
      } else {
        std::vector<double>& list = meanings_[i] == Corners ? corners : corner_uvs;
        list.clear();
        for (std::size_t left = reader_.next_length(property); left > 0; --left)
          list.push_back(reader_.next(property.type));
      }
    }
    reader_.end_record();
  }

  bool has(Meaning meaning) const { return is_given_[meaning]; }
  bool has_color() const { return has(Red) || has(Green) || has(Blue); }
  double operator[](Meaning meaning) const { return values_[meaning]; }
  dvec3 three(Meaning first) const { return {values_[first], values_[first + 1], values_[first + 2]}; }
  vec3 color() const { return three(Red) / white_; }

  std::vector<double> corners;
  std::vector<double> corner_uvs;

private:
  ply::Reader& reader_;
  const ply::Element& element_;
  std::vector<Meaning> meanings_;
  std::array<bool, Unknown + 1> is_given_{};
  std::array<double, Corners> values_{};
  dvec3 white_{1};
};

class PlyLoader {
public:
  PlyLoader(std::string_view file, Source& source) : reader_(file, source) {
    textures = reader_.textures;
    for (const ply::Element& element : reader_.elements) {
      if (element.name != "vertex") continue;
      check_vertex_count(vertex_count_ = element.count);
      const Record vertex(reader_, element);
      if (!vertex.has(X) || !vertex.has(Y)) throw input_error("no geometry: its vertices have no x and y");
      // The values of faces and edges come after those of the vertices, whichever the file has first.
      soup.positions.resize(vertex_count_);
      if (vertex.has(Nx) || vertex.has(Ny) || vertex.has(Nz))
        soup.normals = {std::vector<vec3>(vertex_count_), true};
      if (vertex.has(U) || vertex.has(V)) soup.uvs = {std::vector<vec2>(vertex_count_), true};
      if (vertex.has_color()) soup.colors = {std::vector<vec3>(vertex_count_), true};
    }
    for (const ply::Element& element : reader_.elements) {
      Record record(reader_, element);
      const auto add = element.name == "vertex"      ? &PlyLoader::add_vertex
                       : element.name == "face"      ? &PlyLoader::add_face
                       : element.name == "tristrips" ? &PlyLoader::add_strips
                       : element.name == "edge"      ? &PlyLoader::add_edge
                                                     : nullptr;
      const bool has_corners = record.has(Corners) || record.has(From);
      if (element.count > 0 && element.name != "vertex" && (add != nullptr) != has_corners)
        source.warn(
            fmt::format("the element {} is left out: a mesh needs the list vertex_indices in the element face",
                        excerpt(element.name)));
      for (std::uint64_t i = 0; i < element.count; ++i) {
        record.read();
        if (add != nullptr) (this->*add)(record);
      }
    }
    reader_.finish();
  }

  PolygonSoup soup;
  std::vector<std::string> textures;  ///< By the groups' materials.

private:
  void add_vertex(const Record& vertex) {
    soup.positions[next_vertex_] = vertex.three(X);
    if (soup.normals.is_by_vertex) soup.normals.values[next_vertex_] = vertex.three(Nx);
    if (soup.uvs.is_by_vertex) soup.uvs.values[next_vertex_] = dvec2(vertex[U], vertex[V]);
    if (soup.colors.is_by_vertex) soup.colors.values[next_vertex_] = vertex.color();
    ++next_vertex_;
  }

  /// `uvs` are two numbers for each corner, or none.
  void add_polygon(const Record& record, std::span<const double> corners, std::span<const double> uvs = {}) {
    if (corners.empty()) return;
    check_triangle_count(element_count_ += triangles_in_face(corners.size()));
    const double number = record[TextureNumber];
    const std::size_t material = number >= 0 && number < static_cast<double>(textures.size())
                                     ? static_cast<std::size_t>(number)
                                     : textures.size();
    const bool has_uvs = uvs.size() == 2 * corners.size();
    const bool is_textured = material < textures.size() && (has_uvs || soup.uvs.is_by_vertex);
    // Where there are both, a face's colour is the plainer stand-in.
    const bool has_color = record.has_color() && !is_textured && !(soup.colors.is_by_vertex && corners.size() > 2);
    const Primitive primitive = corners.size() > 2    ? Primitive::Triangles
                                : corners.size() == 2 ? Primitive::Lines
                                                      : Primitive::Points;
    const Key key{material, primitive, has_uvs, has_color};
    if (soup.groups.empty() || key != last_key_) {
      const auto [entry, is_new] = groups_.try_emplace(last_key_ = key, soup.groups.size());
      if (is_new) soup.groups.push_back({material, primitive});
      last_group_ = entry->second;
    }
    FaceGroup& group = soup.groups[last_group_];
    if (has_color) soup.colors.values.push_back(record.color());
    for (std::size_t i = 0; i < corners.size(); ++i) {
      if (!(corners[i] >= 0 && corners[i] < static_cast<double>(vertex_count_)))
        throw input_error("index {} is out of range: there are {} vertices", corners[i], vertex_count_);
      group.positions.push_back(static_cast<std::uint32_t>(corners[i]));
      if (has_color) group.colors.push_back(soup.colors.values.size() - 1);
      if (!has_uvs) continue;
      group.uvs.push_back(soup.uvs.values.size());
      soup.uvs.values.emplace_back(uvs[2 * i], uvs[2 * i + 1]);
    }
    group.end_face(corners.size());
  }

  void add_face(const Record& face) { add_polygon(face, face.corners, face.corner_uvs); }

  /// -1 begins a new strip.
  void add_strips(const Record& strips) {
    const std::vector<double>& list = strips.corners;
    for (std::size_t i = 0, length = 0; i < list.size(); ++i) {
      length = list[i] == -1 || list[i] == UINT32_MAX ? 0 : length + 1;
      if (length < 3 || list[i] == list[i - 1] || list[i] == list[i - 2] || list[i - 1] == list[i - 2]) continue;
      add_polygon(strips, std::array{list[i - 1 - length % 2], list[i - 2 + length % 2], list[i]});
    }
  }

  void add_edge(const Record& edge) {
    if (edge.has(From) && edge.has(To)) add_polygon(edge, std::array{edge[From], edge[To]});
    for (std::size_t i = 1; i < edge.corners.size(); ++i)
      add_polygon(edge, std::span(edge.corners).subspan(i - 1, 2));
  }

  using Key = std::tuple<std::size_t, Primitive, bool, bool>;

  ply::Reader reader_;
  std::uint64_t vertex_count_ = 0;
  std::uint64_t next_vertex_ = 0;
  std::uint64_t element_count_ = 0;
  std::map<Key, std::size_t> groups_;
  Key last_key_;
  std::size_t last_group_ = 0;
};

}  // namespace

void load_ply(Bytes bytes, Source& source, Rig& rig) {
  PlyLoader loader(as_text(bytes), source);
  bytes = Bytes();
  assemble(build_meshes(std::move(loader.soup), organic_crease_degrees), rig,
           [&](const ImportedMesh& part) -> std::optional<Material> {
             if (part.material >= loader.textures.size() || part.mesh.uvs.empty()) return std::nullopt;
             const std::optional<Texture> image =
                 find_texture(source, folder_of(source.path()), loader.textures[part.material]);
             if (!image) return std::nullopt;
             Material material = plain_material(true);
             material.color = std::make_shared<Texture>(*image);
             return material;
           });
}

}  // namespace texrender::models
