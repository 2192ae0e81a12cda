#pragma once

#include <map>

#include "plan/camera/framing.hpp"

namespace texrender {

/// What is fitted to a scene once, for all its moments, so that it holds still in an animation or a turntable.
struct SequenceFit {
  Framing framing;
  double ground_height = 0;
  std::vector<ViewFrustum> viewers;  ///< The camera at each moment.
  double focus_distance = 1;         ///< A length that grows with the scene: to what the camera first looks at.
};

/// For a scene and those nested in it, by PlannedScene::key.
using SequenceFits = std::map<std::string, SequenceFit>;

class SequenceFitter {
public:
  /// Whether anything would be fitted to the scene's objects.
  static bool is_needed(const Scene& scene);

  void add(const Scene& scene, const Stage& stage);
  SequenceFit fit() const;

private:
  struct Moment {
    Camera camera;
    Output output;
    Bounds bounds;
  };

  Framer framer_;
  double lowest_ = HUGE_VAL;
  std::vector<Moment> moments_;
};

}  // namespace texrender
