#pragma once

#include <functional>

#include "model/rig.hpp"
#include "model/source.hpp"

// What OBJ, STL and PLY share. Assimp skips, misreads or crashes on what it does not expect, so each format's
// loader checks the file and hands Assimp a copy in the plainest form of that format.
namespace texrender::models {

/// Triangulating takes time in the square of this.
constexpr std::size_t most_polygon_corners = 10'000;
/// The triangles, or the one line or point, that a face makes. Refuses a polygon with too many corners.
std::uint64_t triangles_in_face(std::uint64_t corners);

/// The number that a word of a text file spells, with a decimal point or a comma, if in the range of floats.
std::optional<double> number_from(std::string_view word);
/// As `number_from`, for a position, where anything else is an error.
double coordinate_from(std::string_view word);

struct ImportedMesh {
  Mesh mesh;
  std::string name;
};

/// One mesh for each group and kind of primitive. `extension` picks the importer, which can open no other file.
std::vector<ImportedMesh> import_meshes(std::string contents, const std::string& extension);

/// Keeps the vertices that `old_numbers` lists, in that order. The indices are left to the caller.
void select_vertices(Mesh& mesh, const std::vector<std::uint32_t>& old_numbers);

/// Joins equal vertices, and gives normals to triangles that have none. Faces are smoothed together, across meshes
/// too, where they meet at less than `crease_degrees`.
void weld_and_smooth(std::vector<ImportedMesh>& meshes, double crease_degrees);

constexpr double cad_crease_degrees = 30;
constexpr double organic_crease_degrees = 50;

/// For a mesh with no material: light grey plastic, or white under colours of its own.
Material plain_material(bool has_colors);

/// The opaque image that a file in `folder` names. Nothing if it is missing, which is reported.
std::optional<Texture> find_texture(Source& source, const std::string& folder, const std::string& name);

/// Makes the meshes, which are relative to `origin`, the whole of `rig`.
/// Materials are plain unless `material_for` gives one for the name.
void assemble(std::vector<ImportedMesh> meshes, const dvec3& origin, Rig& rig,
              const std::function<std::optional<Material>(const std::string&)>& material_for = {});

}  // namespace texrender::models
