#pragma once

#include "plan/frame_plan.hpp"
#include "plan/probes.hpp"
#include "plan/sequence.hpp"

namespace texrender {

/// The objects in a space around the camera, where floats are exact enough, with vast triangles cut up near it.
struct CameraRelativeScene {
  ProjectiveCamera view;
  RenderSpace space;
  std::vector<Instance> instances;
};

/// A scene's camera in its place, among the displaced objects.
struct PlacedCamera {
  const PlannedScene& planned;
  Stage stage;
  SequenceFit fit;
  ProjectiveCamera view;
  CameraRig rig;
  std::shared_ptr<const CameraRelativeScene> own;
  /// For what does not turn with a turntable, so that it is the same in every frame, and drawn once.
  std::shared_ptr<const CameraRelativeScene> steady;
  ProbeSizes probe_sizes;

  const CameraRelativeScene& relative_to(const Eye& eye) const { return eye.probe == nullptr ? *own : *steady; }
  CameraRig rig_of(const Eye& eye) const;
};

/// The scene's entry in `fits` or, if there is none, a fit to this moment alone.
SequenceFit fit_of(const PlannedScene& planned, const Stage& stage, const SequenceFits& fits);
ProjectiveCamera fitted_view(const Scene& scene, const Stage& stage, const SequenceFit& fit);

PlacedCamera place_camera(const PlannedScene& planned, const Stage& stage, const SequenceFits& fits,
                          Warnings& warnings);

/// The invisible floor.
struct Ground {
  Instance placed;
  std::map<const CameraRelativeScene*, Instance> relative;
};

/// An instance as one picture shows it.
struct DrawItem {
  const Instance* instance;
  bool shows_back_faces;
  bool is_strictly_clipped = false;  ///< In a picture of what lies behind glass: cut where it may be in front.
};

/// Whether no ray meets it twice.
inline bool has_one_layer(const DrawItem& item) {
  const Convexity form = item.instance->geometry->convexity;
  return form == Convexity::Flat || (form != Convexity::Unknown && !item.shows_back_faces);
}

/// The objects that are there for the eye, which looks through `rig`, and the ground if there is one.
std::vector<DrawItem> draw_items(const PlacedCamera& camera, const Ground* ground, const Eye& eye,
                                 const CameraRig& rig);

}  // namespace texrender
