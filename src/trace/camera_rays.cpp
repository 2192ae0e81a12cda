#include "trace/camera_rays.hpp"

#include <algorithm>

#include "environment/layouts.hpp"
#include "trace/sampling.hpp"

namespace texrender {

CameraRays::CameraRays(const PlacedCamera& camera) : view_(camera.view) {
  const RenderSpace& space = camera.own->space;
  const Camera& written = camera.planned.scene->camera;
  view_.position = space.from_world(view_.position);
  if (view_.is_orthographic) view_.half_extent /= space.unit;
  view_.nearest /= space.unit;
  view_.farthest /= space.unit;
  pixel_ = 2.0 * view_.half_extent / dvec2(view_.size);
  if (const auto* layout = std::get_if<Layout>(&written.projection)) {
    layout_ = *layout;
    layout_frame_ = vec3(view_.size, field_of_view(written) * pi / 180);
    if (layout_ == Layout::Fisheye)
      layout_stretch_ = dvec2(view_.size) / static_cast<double>(std::min(view_.size.x, view_.size.y));
    pixel_ = vec2(2.0F / static_cast<float>(camera.rig.view.size.x));
  } else if (!is_data(camera.planned.scene->output.pass)) {
    const Camera& aimed = camera.stage.camera;
    const dvec3 target = aimed.target.value_or(aimed.position ? dvec3(0) : camera.fit.framing.target);
    aperture_ = static_cast<float>(std::min(written.aperture / space.unit, 1e6));
    focus_ = static_cast<float>(
        std::clamp(written.focus.value_or(camera.view.depth_of(target)) / space.unit, 1e-6, 1e12));
  }
}

void CameraRays::move_on_lens(Ray& ray, vec2 u) const {
  const glm::mat3 axes(view_.axes);
  const vec3 step = axes * vec3(on_circle(u.y) * (aperture_ * std::sqrt(u.x)), 0);
  ray.origin += step;
  ray.direction = glm::normalize(ray.direction * (focus_ / -glm::dot(ray.direction, axes[2])) - step);
}

float CameraRays::blur_of(const Ray& ray, float distance) const {
  const float depth = std::min(distance, 1e20F) * -glm::dot(ray.direction, vec3(view_.axes[2]));
  return aperture_ * std::abs(1 - depth / focus_) / (pixel_.x * (view_.is_orthographic ? 1 : depth));
}

RayCone CameraRays::cone_along(const vec3& direction) const {
  const glm::mat3 axes(view_.axes);
  if (layout_) {
    const dmat3 around = look_along(direction, view_.axes[1], view_.axes[2]);
    return {around[0], around[1], 0, pixel_.x};
  }
  const vec3 up = axes[1] * (pixel_.y / pixel_.x);
  if (view_.is_orthographic) return {axes[0], up, pixel_.x, 0};
  return {axes[0], up, 0, -pixel_.x * glm::dot(direction, axes[2])};
}

std::optional<CameraRay> CameraRays::at(dvec2 place) const {
  dvec2 uv = place / dvec2(view_.size);
  dvec3 origin = view_.position;
  dvec3 direction(0, 0, -1);
  if (layout_) {
    const int kind = static_cast<int>(*layout_);
    uv = (uv - 0.5) * layout_stretch_ + 0.5;
    const int part = glsl::part_at(kind, uv);
    const bool is_disc = glsl::is_round(kind) && layout_ != Layout::DualFisheye;
    if (part < 0 || (is_disc && glm::length(glsl::centered(kind, part, uv)) > 1)) return std::nullopt;
    direction = glsl::direction_at(kind, part, uv, layout_frame_);
  } else {
    const dvec3 across((2.0 * uv - 1.0) * view_.half_extent + view_.center, 0);
    (view_.is_orthographic ? origin : direction) += view_.is_orthographic ? view_.axes * across : across;
  }
  Ray ray{.origin = origin, .direction = glm::normalize(view_.axes * direction), .kind = Ray::Direct};
  if (view_.nearest > 0) ray.from = static_cast<float>(view_.nearest * glm::length(direction));
  if (view_.farthest < HUGE_VAL) ray.to = static_cast<float>(view_.farthest * glm::length(direction));
  return CameraRay{ray, cone_along(ray.direction)};
}

CameraRay CameraRays::towards(const vec3& point) const {
  const vec3 offset = point - vec3(view_.position);
  const vec3 forward(-view_.axes[2]);
  const float distance = view_.is_orthographic ? glm::dot(offset, forward) : std::max(glm::length(offset), 1e-20F);
  const vec3 direction = view_.is_orthographic || offset == vec3(0) ? forward : offset / distance;
  return {{.origin = point - direction * distance, .direction = direction, .to = distance}, cone_along(direction)};
}

vec2 CameraRays::background_place(const Ray& ray) const {
  const dvec3 seen = dvec3(ray.direction) * view_.axes;
  if (layout_)
    return (dvec2(glsl::layout_place(static_cast<int>(*layout_), glsl::face_of(seen), seen, layout_frame_)) - 0.5) /
               layout_stretch_ +
           0.5;
  dvec2 across = dvec2(seen) / std::max(-seen.z, 1e-6);
  // Parallel rays have no picture at infinity. It is taken to hang one picture's height behind the glass.
  if (view_.is_orthographic)
    across = across * (2 * view_.half_extent.y) + dvec2((dvec3(ray.origin) - view_.position) * view_.axes);
  return (across - view_.center) / (2.0 * view_.half_extent) + 0.5;
}

}  // namespace texrender
