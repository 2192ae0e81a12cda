#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "scene/vectors.hpp"

namespace texrender {

enum class Primitive { Triangles, Lines, Points };

/// Indexed geometry. Every attribute is either empty or has one entry for each position.
struct Mesh {
  Primitive primitive = Primitive::Triangles;
  std::vector<std::uint32_t> indices;  ///< Front faces wind anticlockwise.
  std::vector<vec3> positions;
  std::vector<vec3> normals;   ///< Without them, faces are shaded flat.
  std::vector<vec4> tangents;  ///< Towards +u; w * cross(normal, tangent) is towards +v. Else derived per pixel.
  std::vector<vec2> uvs;       ///< (0, 0) is an image's bottom left.
  std::vector<vec2> second_uvs;
  std::vector<vec4> colors;          ///< Linear.
  std::vector<vec3> rest_positions;  ///< Before displacement, which solid textures do not follow.
  /// Normal maps are then read as MikkTSpace asks: with the normal and the tangent just as they are interpolated.
  bool is_mikktspace = false;
};

/// Calls `work` with each pointer to a member of Mesh that holds vertex data.
template <class Work>
void for_each_attribute(const Work& work) {
  work(&Mesh::positions);
  work(&Mesh::normals);
  work(&Mesh::tangents);
  work(&Mesh::uvs);
  work(&Mesh::second_uvs);
  work(&Mesh::colors);
  work(&Mesh::rest_positions);
}

using MeshPtr = std::shared_ptr<const Mesh>;

}  // namespace texrender
