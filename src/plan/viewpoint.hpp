#pragma once

#include <optional>

#include "plan/pixel_box.hpp"
#include "plan/view.hpp"

namespace texrender {

/// What a pass looks through: a lens, or the six faces of a cube. Seen in a mirror, its axes are left-handed.
struct Viewpoint {
  View view;  ///< All around, only its position, its axes and its size, which is a face's, mean anything.
  bool is_all_around = false;
  PixelBox window;                ///< The pixels that are wanted. All around, either all or none.
  std::optional<HalfSpace> clip;  ///< Only what lies in this is there: in a mirror, what is in front of it.

  static Viewpoint through(const View& lens);
  static Viewpoint all_around(const dvec3& position, const dmat3& axes, int face_size);

  std::vector<View> views() const;
  Viewer viewer() const;
  /// With a window that holds the box and a margin in pixels.
  Viewpoint narrowed_to(const PixelBox& box, double margin) const;
  /// With half the resolution.
  Viewpoint halved() const;
};

}  // namespace texrender
