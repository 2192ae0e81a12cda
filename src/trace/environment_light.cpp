#include "trace/environment_light.hpp"

#include <algorithm>

#include "environment/layouts.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

constexpr int coarsest_depth = 5;
/// A cell with more than this part of the light is divided.
constexpr float largest_share = 1.0F / 4096;
/// Soft boxes and windows stay below this many times the mean.
constexpr float sun_brightness = 200;

/// x and y on the face, from -1 to 1, and the face's number.
std::pair<vec2, int> on_cube(const vec3& direction) {
  const int face = glsl::face_of(direction);
  const vec3 seen = glsl::to_face(face, direction);
  return {vec2(seen.x, -seen.y) / seen.z, face};
}

}  // namespace

vec3 EnvironmentLight::Cell::point(vec2 u) const {
  return {(corner + u * width) * vec2(1, -1), 1};
}

float EnvironmentLight::Cell::solid_angle() const {
  const float distance = glm::length(point(vec2(0.5F)));
  return width * width / (distance * distance * distance);
}

EnvironmentLight::EnvironmentLight(const PlacedEnvironment& placed)
    : map_(placed.map), map_from_world_(placed.map_from_world), intensity_(placed.intensity) {
  if (std::holds_alternative<vec3>(map_->source())) return;
  levels_ = map_->levels_for_tracing();
  for (int face = 0; face < 6; ++face) mean_luminance_ += luminance(mean_over(face, {0, 0}, 0)) / 6;
  nodes_.resize(6);
  for (int face = 0; face < 6; ++face) add_cells(face, face, {0, 0}, 0);

  // What is dimmer than the mean is left mostly to the BSDF's samples (Karlík and others, "MIS Compensation",
  // 2019).
  std::vector<float> weights;
  weights.reserve(cells_.size());
  for (const Cell& cell : cells_) {
    const float level = luminance(cell.radiance);
    weights.push_back(std::max(level - 0.7F * mean_luminance_, 0.05F * level) * cell.solid_angle());
  }
  by_light_ = Distribution(weights);
  for (std::size_t i = 0; i < cells_.size() && can_be_sampled(); ++i)
    cells_[i].density = static_cast<float>(weights[i] / by_light_.total()) / (cells_[i].width * cells_[i].width);
}

/// Averages the smallest mip level that is as fine as the cell. The level's size need not be a power of 2.
vec3 EnvironmentLight::mean_over(int face, ivec2 place, int depth) const {
  const Cubemap* level = &levels_.front();
  while (level != &levels_.back() && level[1].size() >= 1 << depth) ++level;
  const float texels = static_cast<float>(level->size()) / static_cast<float>(1 << depth);
  const vec2 low = vec2(place) * texels;
  const vec2 high = glm::min(low + texels, static_cast<float>(level->size()));
  vec3 sum(0);
  for (int y = static_cast<int>(low.y); static_cast<float>(y) < high.y; ++y) {
    for (int x = static_cast<int>(low.x); static_cast<float>(x) < high.x; ++x) {
      const vec2 shared = glm::min(high, vec2(x, y) + 1.0F) - glm::max(low, vec2(x, y));
      sum += vec3(level->at({face, x, y})) * (shared.x * shared.y);
    }
  }
  return sum * (intensity_ / (texels * texels));
}

void EnvironmentLight::add_cells(int node, int face, ivec2 place, int depth) {
  const float width = 2.0F / static_cast<float>(1 << depth);
  const Cell cell{mean_over(face, place, depth), 0, vec2(place) * width - 1.0F, width, face};
  const bool is_bright = luminance(cell.radiance) * cell.solid_angle() > largest_share * 4 * pi_f * mean_luminance_;
  if (depth >= coarsest_depth && !(is_bright && 1 << depth < levels_.front().size())) {
    nodes_[node] = ~static_cast<int>(cells_.size());
    cells_.push_back(cell);
    return;
  }
  const int first = nodes_[node] = static_cast<int>(nodes_.size());
  nodes_.resize(nodes_.size() + 4);
  for (int child = 0; child < 4; ++child)
    add_cells(first + child, face, 2 * place + ivec2(child & 1, child >> 1), depth + 1);
}

EnvironmentLight::Beam EnvironmentLight::beam(const Cell& cell, const vec3& direction, const vec3& on_face) const {
  const float distance2 = glm::dot(on_face, on_face);
  return {direction, cell.radiance, cell.density * distance2 * std::sqrt(distance2),
          luminance(cell.radiance) > sun_brightness * mean_luminance_};
}

EnvironmentLight::Beam EnvironmentLight::sample(vec2 u) const {
  const Cell& cell = cells_[by_light_.pick(u.x)];
  const vec3 point = cell.point(u);
  return beam(cell, glm::normalize(glsl::to_face(cell.face, point)) * map_from_world_, point);
}

EnvironmentLight::Beam EnvironmentLight::along(const vec3& direction) const {
  if (cells_.empty()) return {direction, sharp_radiance(direction)};
  const auto [place, face] = on_cube(map_from_world_ * direction);
  constexpr int bits = 20;
  const ivec2 grid = glm::clamp(ivec2((place + 1.0F) * static_cast<float>(1 << (bits - 1))), 0, (1 << bits) - 1);
  int node = nodes_[face];
  for (int bit = bits - 1; node >= 0; --bit) node = nodes_[node + (grid.x >> bit & 1) + 2 * (grid.y >> bit & 1)];
  return beam(cells_[~node], direction, vec3(place, 1));
}

vec3 EnvironmentLight::sharp_radiance(const vec3& direction) const {
  if (const auto* uniform = std::get_if<vec3>(&map_->source())) return *uniform * intensity_;
  const vec3 in_map = map_from_world_ * direction;
  if (const auto* panorama = std::get_if<Panorama>(&map_->source()))
    return panorama->color_along(in_map) * intensity_;
  const auto [place, face] = on_cube(in_map);
  const Cubemap& cube = levels_.front();
  return vec3(
             bilinear_color(*cube.faces[face], cube.srgb, (place + 1.0F) * (static_cast<float>(cube.size()) / 2))) *
         intensity_;
}

Distribution EnvironmentLight::cells_over_floor(const vec3& factor) const {
  std::vector<float> weights;
  weights.reserve(cells_.size());
  for (const Cell& cell : cells_) {
    const vec3 direction = glm::normalize(glsl::to_face(cell.face, cell.point(vec2(0.5F)))) * map_from_world_;
    weights.push_back(luminance(cell.radiance * factor) * cell.solid_angle() * std::max(direction.y, 0.0F) / pi_f);
  }
  return Distribution(weights);
}

vec3 EnvironmentLight::direction_among(const Distribution& cells, vec2 u) const {
  const Cell& cell = cells_[cells.pick(u.x)];
  return glm::normalize(glsl::to_face(cell.face, cell.point(u))) * map_from_world_;
}

}  // namespace texrender
