#include "environment/generated.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "scene/transform.hpp"

namespace texrender {
namespace {

class SoftBox {
public:
  /// `half_size` is measured at a distance of 1.
  SoftBox(dvec2 azimuth_elevation, vec2 half_size, vec3 radiance)
      : ahead_(direction_of(azimuth_elevation)),
        right_(direction_of({azimuth_elevation.x + 90, 0})),
        up_(glm::cross(ahead_, right_)),
        half_size_(half_size),
        radiance_(radiance) {}

  vec3 seen_along(const vec3& direction) const {
    const float depth = glm::dot(direction, ahead_);
    if (depth < 0.5F) return vec3(0);
    const vec2 place = glm::abs(vec2(glm::dot(direction, right_), glm::dot(direction, up_))) / depth;
    constexpr float corner = 0.08F;
    const float outside = glm::length(glm::max(place - half_size_ + corner, 0.0F)) - corner;
    const float hot_spot = 1.15F - 0.3F * glm::dot(place / half_size_, place / half_size_);
    return radiance_ * (hot_spot * (1 - glm::smoothstep(-0.03F, 0.02F, outside)));
  }

private:
  vec3 ahead_;
  vec3 right_;
  vec3 up_;
  vec2 half_size_;
  vec3 radiance_;
};

}  // namespace

Cubemap bake_studio() {
  const std::array boxes{
      SoftBox({-42, 36}, {0.36F, 0.3F}, {6.3F, 6.1F, 5.8F}),   // key
      SoftBox({62, 12}, {0.22F, 0.46F}, {2.0F, 2.1F, 2.25F}),  // fill
      SoftBox({150, 30}, {0.12F, 0.5F}, {4.2F, 4.2F, 4.3F}),   // rim
      SoftBox({-125, 15}, {0.1F, 0.45F}, {2.6F, 2.6F, 2.6F}),  // rim
      SoftBox({10, 82}, {0.45F, 0.25F}, {1.6F, 1.6F, 1.6F}),   // top
  };
  return bake_cubemap(256, [&](const CubeTexel& /*texel*/, const vec3& direction) {
    const float floor = 0.14F + 0.2F * direction.y * direction.y;
    const float wall = 0.42F - 0.18F * direction.y + 0.1F * direction.z;
    vec3 color(glm::mix(floor, wall, glm::smoothstep(-0.16F, 0.04F, direction.y)));
    for (const SoftBox& box : boxes) color += box.seen_along(direction);
    return color;
  });
}

Cubemap bake_soft_boxes() {
  // Most of the light comes from high up, so that shadows stay short.
  const std::array boxes{
      SoftBox({-50, 52}, {0.42F, 0.34F}, {4.7F, 4.6F, 4.45F}),  // key
      SoftBox({55, 14}, {0.26F, 0.42F}, {0.95F, 1.0F, 1.05F}),  // fill
      SoftBox({140, 54}, {0.2F, 0.3F}, {4.2F, 4.2F, 4.3F}),     // rim
      SoftBox({-112, 8}, {0.1F, 0.42F}, {3.2F, 3.2F, 3.2F}),    // strip
  };
  return bake_cubemap(256, [&](const CubeTexel& /*texel*/, const vec3& direction) {
    // An outline mirrors what lies behind the object. The studio is dark there, which gives glass and white things
    // their edges.
    const float front = glm::smoothstep(-0.9F, 0.7F, direction.z);
    const float floor = glm::mix(0.16F, 0.38F, front);
    const float wall = glm::mix(0.06F, 0.22F, front) + 0.1F * direction.y;
    vec3 color(glm::mix(floor, wall, glm::smoothstep(-0.3F, 0.1F, direction.y)));
    for (const SoftBox& box : boxes) color += box.seen_along(direction);
    return color;
  });
}

Cubemap bake_highlights(const HighlightsEnvironment& highlights, bool decode_colors) {
  std::vector<std::pair<vec3, vec3>> lights;
  lights.reserve(highlights.lights.size());
  for (const Light& light : highlights.lights) {
    lights.emplace_back(glm::normalize(light.from),
                        vec3(shading_value(light.color, decode_colors)) * light.intensity);
  }
  // A highlight is about 1/sqrt(shininess) radians wide, which this spans with six texels or more.
  const auto size =
      std::bit_ceil(static_cast<unsigned>(std::clamp(12 * std::sqrt(highlights.shininess), 64.0F, 512.0F)));
  const float faintest = highlights.shininess > 0 ? std::pow(1e-7F, 1 / highlights.shininess) : 0;
  return bake_cubemap(static_cast<int>(size), [&](const CubeTexel& /*texel*/, const vec3& direction) {
    vec3 sum(0);
    for (const auto& [towards, color] : lights) {
      const float cosine = std::min(glm::dot(direction, towards), 1.0F);
      if (cosine > faintest) sum += color * std::pow(cosine, highlights.shininess);
    }
    return sum;
  });
}

Cubemap bake_vectors(const VectorEnvironment& vectors, bool decode_colors) {
  const vec3 added = vectors.from ? vec3(glm::normalize(*vectors.from)) : vec3(0);
  return bake_cubemap(128, [&](const CubeTexel& /*texel*/, const vec3& direction) {
    const vec3 sum = direction + added;
    const vec3 unit = sum / std::max(glm::length(sum), 1e-20F);
    return vec3(shading_value({vec4(unit / 2.0F + 0.5F, 1)}, decode_colors));
  });
}

}  // namespace texrender
