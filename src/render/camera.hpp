#pragma once

#include "loading/stage.hpp"
#include "render/view.hpp"

namespace texrender {

/// Where a camera without a position stands, and how much an orthographic one without a height shows.
struct Framing {
  dvec3 target{0};
  double distance = 1;
  double height = 2;
};

/// Finds the one framing that holds the objects at every moment that it is shown.
class Framer {
public:
  /// Whether the scene's camera leaves anything to be found.
  static bool is_needed(const Camera& camera);

  void add(const Scene& scene, const Stage& stage);
  Framing framing() const;

private:
  struct Moment {
    Camera camera;
    Output output;
    float sprite_size = 0;
    std::vector<dvec3> outline;
  };

  std::vector<Moment> moments_;
};

/// For a layout projection, only the position and the axes mean anything.
View camera_view(const Scene& scene, const Stage& stage, const Framing& framing);

double field_of_view(const Camera& camera);

}  // namespace texrender
