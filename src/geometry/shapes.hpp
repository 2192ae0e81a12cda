#pragma once

#include <cstdint>
#include <string>

#include "scene/shape.hpp"

namespace texrender {

/// A built-in shape with its segments decided. It says what meshing will cost before it is done.
class Tessellation {
public:
  /// None for shapes that come with their own meshes. Displaced shapes are finer by default.
  static std::optional<Tessellation> of(const Shape& shape, bool displaced);

  /// At most this many.
  std::int64_t triangle_count() const { return 2LL * patches_ * segments_.x * segments_.y + cap_triangles_; }
  /// Equal for equal meshes.
  const std::string& key() const { return key_; }
  Mesh mesh() const;
  bool is_convex() const {
    return !std::holds_alternative<Torus>(shape_) && !std::holds_alternative<Teapot>(shape_);
  }

private:
  Shape shape_;
  ivec2 segments_{1};
  int patches_ = 1;
  std::int64_t cap_triangles_ = 0;
  std::string key_;
};

/// The default plane.
Mesh square_mesh();

}  // namespace texrender
