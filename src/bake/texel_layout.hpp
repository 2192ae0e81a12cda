#pragma once

#include <glm/mat3x2.hpp>
#include <optional>

#include "geometry/islands.hpp"
#include "image/image.hpp"

namespace texrender {

/// A point of a mesh.
struct MeshPoint {
  std::uint32_t triangle = no_index;
  vec2 weights{0};  ///< Of its second and third corner.

  template <class Value>
  Value of(const Mesh& mesh, const std::vector<Value>& attribute) const {
    const std::uint32_t* corners = &mesh.indices[std::size_t{3} * triangle];
    return attribute[corners[0]] * (1 - weights.x - weights.y) + attribute[corners[1]] * weights.x +
           attribute[corners[2]] * weights.y;
  }
};

/// Where the texels of a map lie on a mesh, top row first. A texel that a triangle only touches gets the triangle's
/// nearest point, so no face is too small to be seen.
class TexelLayout {
public:
  /// The map covers the unit square of uv at `tile` or, with no tile, all squares laid over each other.
  TexelLayout(const Mesh& mesh, ivec2 map_size, std::optional<dvec2> tile);

  /// The point `offset` texels from the texel's middle, kept within the texel's triangle.
  MeshPoint moved(std::size_t texel, vec2 offset) const;
  /// The area of the texel's triangle, in texels.
  double area_at(std::size_t texel) const;
  bool is_inside(std::size_t texel) const { return gaps_[texel] == 0; }
  double share_used() const { return inside_ / static_cast<double>(points.size()); }
  double share_overlapping() const { return overlaps_ / std::max(inside_, 1.0); }
  /// The triangles' edges, black on white.
  Image picture() const;

  const ivec2 size;
  std::vector<MeshPoint> points;  ///< One for each texel. Between islands, `triangle` is `no_index`.

private:
  /// In texels, with y down.
  glm::dmat3x2 corners_of(std::uint32_t triangle) const;
  bool shows(std::uint32_t triangle) const;
  void add(std::uint32_t triangle);

  const Mesh& mesh_;
  std::optional<dvec2> tile_;
  std::vector<float> gaps_;  ///< From each texel's middle to its point.
  double inside_ = 0;
  double overlaps_ = 0;
};

}  // namespace texrender
