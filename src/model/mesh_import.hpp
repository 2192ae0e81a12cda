#pragma once

#include <functional>

#include "model/rig.hpp"
#include "model/source.hpp"

// What OBJ, STL and PLY share: each is read into lists and faces, which become meshes here.
namespace texrender::models {

using Indices = std::vector<std::uint32_t>;

/// The number that a word of a text file spells, with a decimal point or a comma and perhaps a comma after it, if
/// in the range of floats.
std::optional<double> number_from(std::string_view word);
/// As `number_from`, for a position, where anything else is an error.
double coordinate_from(std::string_view word);

/// Faces of one material whose corners all have the same attributes. Each list of indices has one for each corner.
struct FaceGroup {
  std::size_t material = 0;
  Primitive primitive = Primitive::Triangles;
  Indices positions;
  Indices uvs;
  Indices normals;
  Indices colors;
  /// The first corner and the count, if that is over 3.
  std::vector<std::pair<std::size_t, std::size_t>> polygons;

  /// Call after adding a face's corners.
  void end_face(std::size_t corners) {
    if (corners > 3) polygons.emplace_back(positions.size() - corners, corners);
  }
};

/// Values that a group's indices name. If it has none, and `is_by_vertex`, they go with the positions.
template <class Value>
struct Attribute {
  std::vector<Value> values;
  bool is_by_vertex = false;
};

/// All indices are in range. With no faces at all, it is a cloud of points.
struct PolygonSoup {
  std::vector<dvec3> positions;
  Attribute<vec2> uvs;
  Attribute<vec3> normals;
  Attribute<vec3> colors;  ///< sRGB, up to 1 or, if any is 2 or more, to 255.
  std::vector<FaceGroup> groups;
};

struct ImportedMesh {
  Mesh mesh;
  std::size_t material = 0;
};

struct ImportedMeshes {
  std::vector<ImportedMesh> meshes;
  dvec3 origin{0};  ///< What their positions are relative to.
};

constexpr double cad_crease_degrees = 30;
constexpr double organic_crease_degrees = 50;

/// Triangulates, joins equal vertices, and gives normals to triangles that have none. Faces are smoothed together,
/// across groups too, where they meet at less than `crease_degrees`.
ImportedMeshes build_meshes(PolygonSoup soup, double crease_degrees);

/// For a mesh with no material: light grey plastic, or white under colours of its own.
Material plain_material(bool has_colors);

/// The opaque image that a file in `folder` names. Nothing if it is missing, which is reported.
std::optional<Texture> find_texture(Source& source, const std::string& folder, const std::string& name);

/// Makes the meshes the whole of `rig`. Materials are plain unless `material_for` gives one for a mesh.
/// `names`, if any, are by their numbers.
void assemble(ImportedMeshes imported, Rig& rig,
              const std::function<std::optional<Material>(const ImportedMesh&)>& material_for = {},
              const std::vector<std::string>& names = {});

}  // namespace texrender::models
