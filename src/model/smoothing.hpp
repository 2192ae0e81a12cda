#pragma once

#include <memory>
#include <span>

#include "model/mesh_import.hpp"

namespace texrender::models {

/// The normals of triangles whose corners, in threes, are at numbered points.
class SmoothNormals {
public:
  SmoothNormals(const std::vector<vec3>& locations, std::span<const std::uint32_t> points, double crease_degrees);

  const vec3& at(std::size_t corner, std::uint32_t point) const {
    return is_creased_[point] != 0 ? by_corner_[corner] : by_point_[point];
  }

private:
  std::vector<vec3> by_point_;
  Bytes is_creased_;
  std::unique_ptr<vec3[]> by_corner_;  ///< Only written on creases, so most of its pages are never touched.
};

}  // namespace texrender::models
