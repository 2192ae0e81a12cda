#pragma once

#include <algorithm>
#include <cmath>

#include "geometry/polyhedron.hpp"

namespace texrender {

/// A perspective or orthographic camera in its place, which takes one flat picture.
struct ProjectiveCamera {
  dvec3 position{0};
  dmat3 axes{1};  ///< Right, up and back.
  bool is_orthographic = false;
  dvec2 half_extent{1};  ///< In world units or, in perspective, at a depth of 1.
  dvec2 center{0};       ///< Where the picture's middle lies beside the axis, in the same units.
  ivec2 size{1};
  bool sees_behind = false;    ///< An orthographic view with no near plane at its position.
  double nearest = 0;          ///< If it is above 0, the depth before which nothing is shown.
  double farthest = HUGE_VAL;  ///< The depth beyond which nothing matters.
  ivec2 dither_origin{0};      ///< Keeps the dither of cut-outs in place in a view that slides by whole pixels.

  double depth_of(const dvec3& point) const;
  /// All that it can see.
  Volume frustum() const;
  /// To pixels from the picture's middle, before the division by w. z is the depth.
  dmat4 picture_from_world() const;
  /// fx, fy, cx and cy, in pixels from the top left corner.
  dvec4 intrinsics() const;
};

/// Right, up and back for a view along `forward`. If `up` is parallel to it, `fallback_up` serves.
dmat3 look_along(const dvec3& forward, const dvec3& up = {0, 1, 0}, const dvec3& fallback_up = {0, 0, -1});

/// The view through one face of a cubemap whose own axes are `axes`.
ProjectiveCamera face_view(const dvec3& position, const dmat3& axes, int face, int size);

/// What a lens sees and how finely, or a layout or a probe, which look all around.
struct ViewFrustum {
  dvec3 position{0};
  dvec3 forward{0};  ///< Zero all around.
  Volume volume;
  dvec2 diagonal{0};  ///< What the picture's diagonal spans at a distance of 0, and what each unit adds.
  double pixels = 1;  ///< Along that diagonal.

  static ViewFrustum through(const ProjectiveCamera& lens);
  /// One who takes six faces of this size.
  static ViewFrustum all_around(const dvec3& position, int face_size);

  bool is_orthographic() const { return diagonal.y == 0; }
  /// Measured along `forward` or, in a view all around, from the position.
  double distance_to(const dvec3& point) const;
  double diagonal_at(double distance) const { return diagonal.x + diagonal.y * std::max(distance, 0.0); }
};

/// The space that shaders work in; see shaders/common/point.glsl.
struct RenderSpace {
  dvec3 origin{0};
  double unit = 1;
  dmat3 camera_axes{1};

  dvec3 from_world(const dvec3& point) const { return (point - origin) / unit; }
  dmat4 from_world(const dmat4& world_from_other) const;
  dmat4 to_world() const;
  /// What shaders measure world coordinates from: the camera if it is far from 0, or else 0.
  dvec3 pattern_origin() const;
};

}  // namespace texrender
