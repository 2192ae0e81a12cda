#pragma once

#include "loading/stage.hpp"
#include "plan/camera/projective_camera.hpp"

// What stands between what, judged by a few rays. Only the look of a shadow's edge, or a warning, may hang on these
// answers.
namespace texrender {

/// Whether walls stand around the camera or the lamp, and between the two, at any moment. `lamp` is a point, or a
/// direction with w = 0.
bool is_walled_off(const Stage& stage, const std::vector<ViewFrustum>& cameras, const dvec4& lamp);

/// The instances in the frustum at some moment that no large solid hides, as a floor does what lies under it.
std::vector<const Instance*> apparent_instances(const Stage& stage, const std::vector<ViewFrustum>& cameras);

/// Whether there are triangles, and the cameras see only their backs, which are not drawn.
bool all_face_away(const Stage& stage, const std::vector<ViewFrustum>& cameras);

}  // namespace texrender
