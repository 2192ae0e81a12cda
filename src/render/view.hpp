#pragma once

#include "scene/transform.hpp"

namespace texrender {

/// One flat picture of the world.
struct View {
  dvec3 position{0};
  dmat3 axes{1};  ///< Right, up and back.
  bool is_orthographic = false;
  dvec2 half_extent{1};  ///< In world units or, in perspective, at a depth of 1.
  ivec2 size{1};
  bool sees_behind = false;  ///< An orthographic view with no near plane at its position.
};

/// Right, up and back for a view along `forward`. If `up` is parallel to it, `fallback_up` serves.
dmat3 look_along(const dvec3& forward, const dvec3& up = {0, 1, 0}, const dvec3& fallback_up = {0, 0, -1});

/// The view through one face of a cubemap whose own axes are `axes`.
View face_view(const dvec3& position, const dmat3& axes, int face, int size);

/// The space that shaders work in; see shaders/point.glsl.
struct RenderSpace {
  dvec3 origin{0};
  double unit = 1;
  dmat3 camera_axes{1};

  dvec3 from_world(const dvec3& point) const { return (point - origin) / unit; }
  dmat4 from_world(const dmat4& world_from_other) const;
};

}  // namespace texrender
