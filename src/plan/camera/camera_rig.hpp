#pragma once

#include <optional>

#include "base/warnings.hpp"
#include "plan/camera/pixel_box.hpp"
#include "plan/camera/projective_camera.hpp"

namespace texrender {

/// The cameras of one pass: a lens, or one for each face of a cube. Seen in a mirror, its axes are left-handed.
struct CameraRig {
  ProjectiveCamera
      view;  ///< All around, only its position, its axes and its size, which is a face's, mean anything.
  bool is_all_around = false;
  PixelBox window;  ///< The pixels that are wanted. All around, either all or none.
  /// Only what lies in this half-space is drawn: for a mirror, what is in front of it.
  std::optional<HalfSpace> clip;

  static CameraRig through(const ProjectiveCamera& lens);
  static CameraRig all_around(const dvec3& position, const dmat3& axes, int face_size);

  std::vector<ProjectiveCamera> views() const;
  ViewFrustum view_frustum() const;
  /// With a window that holds the box and a margin in pixels.
  CameraRig narrowed_to(const PixelBox& box, double margin) const;
  /// With less resolution, and a warning, if its picture would take too much memory as a texture.
  CameraRig affordable(Warnings& warnings) const;
  /// In radians; 0 for parallel rays.
  float widest_pixel_angle() const;
};

}  // namespace texrender
