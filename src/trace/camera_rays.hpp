#pragma once

#include "plan/camera/placed_camera.hpp"
#include "trace/accelerator.hpp"

namespace texrender {

/// The beam around a ray that one pixel stands for (Akenine-Möller and others, "Ray Cones", 2019).
struct RayCone {
  vec3 right{1, 0, 0};
  vec3 up{0, 1, 0};
  float width = 0;   ///< At the ray's origin.
  float spread = 0;  ///< What each unit of distance adds to it.

  float width_at(float distance) const { return width + spread * distance; }
};

struct CameraRay {
  Ray ray;
  RayCone cone;
};

/// The rays of a camera with any projection, in render space.
class CameraRays {
public:
  explicit CameraRays(const PlacedCamera& camera);

  ivec2 size() const { return view_.size; }
  /// `place` is in pixels from the bottom left. None outside a layout's discs or faces.
  std::optional<CameraRay> at(dvec2 place) const;
  bool has_aperture() const { return aperture_ > 0; }
  /// Moves a ray's start from the middle of the lens to the place that `u` picks.
  void move_on_lens(Ray& ray, vec2 u) const;
  /// The radius, in pixels, of the disc that a point at this distance along the ray is spread over.
  float blur_of(const Ray& ray, float distance) const;
  /// The ray that meets the point, and ends there.
  CameraRay towards(const vec3& point) const;
  /// Where in the picture, from 0 to 1, the background lies that a ray heads for.
  vec2 background_place(const Ray& ray) const;

private:
  RayCone cone_along(const vec3& direction) const;

  ProjectiveCamera view_;
  float aperture_ = 0;
  float focus_ = 1;
  std::optional<Layout> layout_;
  vec3 layout_frame_{0};
  dvec2 layout_stretch_{1};  ///< A fisheye's disc stays round in a picture of any shape.
  vec2 pixel_{0};            ///< A pixel's size at a depth of 1 or, in a layout, its angle.
};

}  // namespace texrender
