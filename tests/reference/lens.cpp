#include "reference/lens.hpp"

#include <cmath>

namespace texrender::reference {

Lens::Lens(const Scene& scene) : camera_(scene.camera), size_(scene.size) {
  const bool parallel = camera_.projection == Projection::Orthographic;
  window_ = size_ / size_.y * (parallel ? camera_.height : 2 * std::tan(glm::radians(camera_.fov / 2)));
  const dvec3 back = glm::normalize(camera_.position - camera_.target);
  const dvec3 right = glm::normalize(glm::cross(camera_.up, back));
  to_world_ = dmat3(right, glm::cross(back, right), back);
}

Ray Lens::ray(dvec2 place) const {
  const dvec2 from_middle(place.x / size_.x - 0.5, 0.5 - place.y / size_.y);
  if (camera_.projection == Projection::Equirect)
    return {camera_.position, to_world_ * toward(180 - 360 * from_middle.x, 180 * from_middle.y)};
  if (camera_.projection == Projection::Orthographic)
    return {camera_.position + to_world_ * dvec3(from_middle * window_, 0), -to_world_[2]};
  return {camera_.position, glm::normalize(to_world_ * dvec3(from_middle * window_, -1))};
}

double Lens::diagonal_at(double distance) const {
  // A panorama is six square views of 90 degrees.
  if (camera_.projection == Projection::Equirect) return 2.83 * distance;
  return glm::length(window_) * (camera_.projection == Projection::Orthographic ? 1 : distance);
}

double Lens::stretch(int row) const {
  return camera_.projection == Projection::Equirect ? 1 / std::sin(glm::radians(180 * (row + 0.5) / size_.y)) : 1;
}

}  // namespace texrender::reference
