#include "plan/viewpoint.hpp"

#include <glm/common.hpp>

namespace texrender {

Viewpoint Viewpoint::through(const View& lens) {
  return {lens, false, {{0, 0}, lens.size}};
}

Viewpoint Viewpoint::all_around(const dvec3& position, const dmat3& axes, int face_size) {
  return {{.position = position, .axes = axes, .size = ivec2(face_size)}, true, {{0, 0}, ivec2(face_size)}};
}

std::vector<View> Viewpoint::views() const {
  if (!is_all_around) return {view};
  std::vector<View> faces(6);
  for (int face = 0; face < 6; ++face) faces[face] = face_view(view.position, view.axes, face, view.size.x);
  return faces;
}

Viewer Viewpoint::viewer() const {
  Viewer viewer = is_all_around ? Viewer::all_around(view.position, view.size.x) : Viewer::through(view);
  if (clip) viewer.frustum.push_back(*clip);
  constexpr HalfSpace nowhere(0, 0, 0, -1);
  if (window.empty()) viewer.frustum.push_back(nowhere);
  return viewer;
}

Viewpoint Viewpoint::narrowed_to(const PixelBox& box, double margin) const {
  Viewpoint narrowed = *this;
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

Viewpoint Viewpoint::halved() const {
  Viewpoint half = *this;
  half.view.size = (view.size + 1) / 2;
  half.window = {window.low / 2, (window.high + 1) / 2};
  return half;
}

}  // namespace texrender
