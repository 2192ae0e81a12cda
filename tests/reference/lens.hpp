#pragma once

#include "reference/ray.hpp"
#include "reference/scene.hpp"

namespace texrender::reference {

/// The rays of a scene's camera.
class Lens {
public:
  explicit Lens(const Scene& scene);

  /// `place` is in pixels from the picture's top left corner.
  Ray ray(dvec2 place) const;
  /// The length of the view's diagonal at this distance from the camera.
  double diagonal_at(double distance) const;
  /// How many columns span what one row does: more than 1 towards the poles of a panorama.
  double stretch(int row) const;
  bool is_panorama() const { return camera_.projection == Projection::Equirect; }

private:
  Camera camera_;
  dvec2 size_;
  dvec2 window_;  ///< The view's width and height; in perspective, at a distance of 1.
  dmat3 to_world_;
};

}  // namespace texrender::reference
