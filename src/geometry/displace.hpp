#pragma once

#include "scene/mesh.hpp"
#include "scene/transform.hpp"

namespace texrender {

/// One mesh of an object, and how far each of its vertices wants to move, in the object's coordinates.
struct DisplacedPart {
  MeshPtr mesh;
  dmat4 object_from_mesh{1};
  std::vector<vec3> offsets;  ///< Empty if its material has no displacement.
  bool is_surface = true;     ///< False for points and lines.
};

/// The parts with their vertices moved; null for one in which none moves. Vertices that lie together, as along a
/// crease, a uv seam or the border between two parts, move together, so that a closed surface stays closed.
std::vector<MeshPtr> displace(std::vector<DisplacedPart> parts);

}  // namespace texrender
