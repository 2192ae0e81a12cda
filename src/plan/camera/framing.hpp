#pragma once

#include "loading/stage.hpp"
#include "plan/camera/camera_rig.hpp"
#include "plan/camera/silhouette.hpp"

namespace texrender {

/// Where a camera without a position stands, and how much an orthographic one without a height shows.
struct Framing {
  dvec3 target{0};
  double distance = 1;
  double height = 2;
  dvec2 shift{0};  ///< Of the camera, to its right and upwards.
};

/// Finds the one framing that holds the objects at every moment that it is shown.
class Framer {
public:
  void add(const Scene& scene, const Stage& stage);
  Framing framing() const;

private:
  /// How far the objects reach along each direction that can bind the framing; the target is not known yet.
  struct Moment {
    std::optional<dvec3> target;
    dvec2 height_per_offset{0};
    std::array<dvec3, 9> directions{};
    std::array<double, 9> reaches{};
    dmat3 axes{1};
    std::array<Silhouette, 2> outlines;  ///< Only with a margin.
  };

  void center_outline(Framing& framing) const;

  std::array<dvec2, 2> slopes_{};  ///< Between which a margin leaves room, along each of the picture's axes.
  bool is_orthographic_ = false;
  Bounds bounds_;
  std::vector<Moment> moments_;
};

/// For a layout projection, only the position and the axes mean anything.
ProjectiveCamera camera_view(const Camera& camera, const Output& output, bool has_objects, const Framing& framing);

/// With the camera at its origin or, if the view is very narrow for its distance, what the camera looks at.
RenderSpace render_space(const ProjectiveCamera& camera, double focus_distance, const Bounds& objects);

/// The instance, with any triangles that are vast for their distance from the camera cut up.
Instance ready_for_floats(Instance instance, const ProjectiveCamera& camera, const RenderSpace& space);

CameraRig camera_rig(const Camera& camera, const Output& output, const ProjectiveCamera& view);

double field_of_view(const Camera& camera);

}  // namespace texrender
