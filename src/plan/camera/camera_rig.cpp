#include "plan/camera/camera_rig.hpp"

#include <glm/common.hpp>

namespace texrender {

CameraRig CameraRig::through(const ProjectiveCamera& lens) {
  return {lens, false, {{0, 0}, lens.size}};
}

CameraRig CameraRig::all_around(const dvec3& position, const dmat3& axes, int face_size) {
  return {{.position = position, .axes = axes, .size = ivec2(face_size)}, true, {{0, 0}, ivec2(face_size)}};
}

std::vector<ProjectiveCamera> CameraRig::views() const {
  if (!is_all_around) return {view};
  std::vector<ProjectiveCamera> faces(6);
  for (int face = 0; face < 6; ++face) faces[face] = face_view(view.position, view.axes, face, view.size.x);
  return faces;
}

ViewFrustum CameraRig::view_frustum() const {
  ViewFrustum viewer =
      is_all_around ? ViewFrustum::all_around(view.position, view.size.x) : ViewFrustum::through(view);
  if (clip) viewer.volume.push_back(*clip);
  constexpr HalfSpace nowhere(0, 0, 0, -1);
  if (window.empty()) viewer.volume.push_back(nowhere);
  return viewer;
}

CameraRig CameraRig::narrowed_to(const PixelBox& box, double margin) const {
  CameraRig narrowed = *this;
  if (box.empty()) {
    narrowed.window = {};
  } else if (!is_all_around) {
    // On a coarse grid, so that mip levels hold still as the box moves.
    constexpr double grid = 32;
    narrowed.window = {glm::max(grid * glm::floor((dvec2(box.low) - margin) / grid), 0.0),
                       glm::min(grid * glm::ceil((dvec2(box.high) + margin) / grid), dvec2(view.size))};
  }
  return narrowed;
}

CameraRig CameraRig::affordable(Warnings& warnings) const {
  constexpr double most_texels = 4096.0 * 4096;
  constexpr int longest_side = 8192;
  const ivec2 size = window.size();
  const double texels = (is_all_around ? 6.0 : 1.0) * size.x * size.y;
  if (texels <= most_texels && std::max(size.x, size.y) <= longest_side) return *this;
  warnings.add(
      "the picture is too large for all its detail to show in glass and in planar mirrors, so they are softer");
  CameraRig half = *this;
  half.view.size = (view.size + 1) / 2;
  half.window = {window.low / 2, (window.high + 1) / 2};
  return half.affordable(warnings);
}

float CameraRig::widest_pixel_angle() const {
  return view.is_orthographic ? 0 : static_cast<float>(1 / std::min(view.intrinsics().x, view.intrinsics().y));
}

}  // namespace texrender
