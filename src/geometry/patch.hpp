#pragma once

#include <functional>

#include "scene/mesh.hpp"

namespace texrender {

struct PatchVertex {
  dvec3 position;
  dvec3 normal;
  dvec3 tangent;  ///< Towards +u.
  dvec2 uv;
};

/// Appends a grid of triangles over the unit square. Seen from the front, `at`'s x runs right and its y up.
/// Triangles that collapse, as at a pole, are left out.
void add_patch(Mesh& mesh, ivec2 segments, const std::function<PatchVertex(dvec2)>& at);

}  // namespace texrender
