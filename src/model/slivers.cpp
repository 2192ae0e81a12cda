#include <algorithm>

#include "geometry/geometry.hpp"
#include "model/rig.hpp"

namespace texrender::models {
namespace {

/// A triangle with no area, and no morph target or skin that could give it one.
bool is_sliver(const Piece& piece, std::size_t first) {
  const Mesh& mesh = *piece.mesh;
  if (mesh.primitive != Primitive::Triangles || !piece.morph_targets.empty() || !piece.influences.empty())
    return false;
  return area_vector(mesh.positions, &mesh.indices[first]) == dvec3(0);
}

bool has_slivers(const Piece& piece) {
  for (std::size_t i = 0; i + 2 < piece.mesh->indices.size(); i += 3) {
    if (is_sliver(piece, i)) return true;
  }
  return false;
}

Bounds bounds_without_slivers(const std::vector<Piece>& shape) {
  Bounds bounds;
  for (const Piece& piece : shape) {
    const Mesh& mesh = *piece.mesh;
    for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
      if (!is_sliver(piece, i - i % 3)) bounds.add(mesh.positions[mesh.indices[i]]);
    }
  }
  return bounds;
}

void drop_slivers_outside(const Bounds& bounds, Piece& piece) {
  const Mesh& mesh = *piece.mesh;
  const auto is_outside = [&](std::uint32_t index) {
    return bounds.empty() || bounds.distance_to(mesh.positions[index]) > 0;
  };
  std::vector<std::uint32_t> kept;
  for (auto corner = mesh.indices.begin(); corner != mesh.indices.end(); corner += 3) {
    if (!is_sliver(piece, corner - mesh.indices.begin()) || std::none_of(corner, corner + 3, is_outside))
      kept.insert(kept.end(), corner, corner + 3);
  }
  if (kept.size() == mesh.indices.size()) return;
  Mesh fewer = mesh;
  fewer.indices = kept;
  piece.mesh = std::make_shared<const Mesh>(with_vertices_split(fewer, kept));
}

}  // namespace

void drop_stray_slivers(Rig& rig) {
  const auto has_area = [](const std::vector<Piece>& shape) { return !bounds_without_slivers(shape).empty(); };
  for (std::vector<Piece>& shape : rig.shapes) {
    if (std::ranges::none_of(shape, has_slivers)) continue;
    const Bounds bounds = bounds_without_slivers(shape);
    if (bounds.empty() && std::ranges::none_of(rig.shapes, has_area)) return;
    for (Piece& piece : shape) {
      if (has_slivers(piece)) drop_slivers_outside(bounds, piece);
    }
    std::erase_if(shape, [](const Piece& piece) { return piece.mesh->indices.empty(); });
  }
}

}  // namespace texrender::models
