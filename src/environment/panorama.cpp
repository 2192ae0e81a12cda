#include "environment/panorama.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/parallel.hpp"
#include "environment/layouts.hpp"
#include "environment/panorama_sampler.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

vec2 position_of_texel(int x, int y, ivec2 size) {
  return vec2(x, size.y - 1 - y) / vec2(size) + 0.5F / vec2(size);
}

std::size_t index_of(const CubeTexel& texel, int size) {
  return (static_cast<std::size_t>(texel.face) * size + texel.y) * size + texel.x;
}

/// How many times denser than usual an equirect's texels are there, as they crowd together towards the poles.
int crowding_at(const CubeTexel& texel, int size, Layout layout) {
  if (layout != Layout::Equirect || texel.face / 2 != 1) return 1;
  const vec3 center = texel_direction(texel.face, vec2(texel.x, texel.y) + 0.5F, size);
  return static_cast<int>(std::ceil(0.6F / std::max(glm::length(vec2(center.x, center.z)), 0.15F)));
}

}  // namespace

Panorama::Panorama(const Image& image, bool srgb, Layout layout, float fov_degrees, const std::string& name)
    : layout_(layout), fov_(fov_degrees * static_cast<float>(pi / 180)), size_(image.width, image.height) {
  Image padded(image.width + 2, image.height + 2, 4, image.type);
  copy_as_rgba(image, padded, {1, 1});
  fill_outside(image, srgb, padded);
  texels_ = std::make_shared<const Texels>(Texels{.levels = {std::make_shared<const Image>(std::move(padded))},
                                                  .srgb = srgb && image.type == SampleType::U8,
                                                  .name = name});
}

void Panorama::fill_outside(const Image& image, bool srgb, Image& padded) const {
  const int kind = static_cast<int>(layout_);
  const bool is_round = glsl::is_round(kind);
  // Texels that the rim cuts through are mixed with whatever lay outside, so only whole ones are trusted.
  const float texel = 2.0F / static_cast<float>(std::min(size_.x / layout_shape(layout_).x + 1, size_.y));
  const float trusted_radius = 1 - 0.71F * texel;
  const float source_radius = std::max(1 - 1.42F * texel, 0.0F);

  for (int y = -1; y <= size_.y; ++y) {
    const bool is_border_row = y < 0 || y == size_.y;
    for (int x = -1; x <= size_.x; x += is_round || is_border_row ? 1 : size_.x + 1) {
      const vec2 uv = position_of_texel(x, y, size_);
      const int part = glsl::part_at(kind, uv);
      const float radius = glm::length(glsl::centered(kind, part, uv));
      if (is_round && (radius < trusted_radius || radius > 1 + 2 * texel)) continue;

      vec2 from = glsl::position_of(kind, glsl::direction_at(kind, part, uv, frame()), frame());
      if (is_round) {
        const vec2 on_disc = glsl::centered(kind, glsl::part_at(kind, from), from);
        const float excess = std::max(1 - source_radius / std::max(glm::length(on_disc), 1e-6F), 0.0F);
        from -= on_disc * excess / (2.0F * vec2(layout_shape(layout_)));
      }
      const ivec2 source = glm::clamp(ivec2(vec2(from.x, 1 - from.y) * vec2(size_)), ivec2(0), size_ - 1);
      set_color(padded, srgb, x + 1, y + 1, color_at(image, srgb, source.x, source.y));
    }
  }
}

float Panorama::texel_angle() const {
  const float across = layout_ == Layout::Equirect || layout_ == Layout::Eac ? static_cast<float>(pi)
                       : is_fisheye(layout_)                                 ? fov_
                                                                             : 4.0F;
  return across / static_cast<float>(size_.y);
}

vec3 Panorama::color_along(const vec3& direction) const {
  const vec2 uv = glsl::position_of(static_cast<int>(layout_), direction, frame());
  if (layout_ == Layout::Fisheye && glm::length(uv - 0.5F) > 0.5F) return vec3(0);
  return bilinear_color(*texels_->levels[0], texels_->srgb, vec2(uv.x, 1 - uv.y) * vec2(size_) + 1.0F);
}

std::vector<bool> Panorama::texels_near_hot_spots(int size) const {
  std::vector<bool> is_near(index_of({6, 0, 0}, size));
  const Image& image = *texels_->levels[0];
  if (image.type != SampleType::F32) return is_near;
  const auto brightness = [&](int x, int y) { return luminance(vec3(image.row<vec4>(y + 1)[x + 1])); };
  double sum = 0;
  for (int y = 0; y < size_.y; ++y) {
    for (int x = 0; x < size_.x; ++x) sum += brightness(x, y);
  }
  const double hot = 50 * sum / size_.x / size_.y;
  const int kind = static_cast<int>(layout_);
  for (int y = 0; y < size_.y; ++y) {
    for (int x = 0; x < size_.x; ++x) {
      for (int i = 0; i < 9 && brightness(x, y) > hot; ++i) {
        const vec2 uv = position_of_texel(x + i % 3 - 1, y + i / 3 - 1, size_);
        is_near[index_of(texel_at(glsl::direction_at(kind, glsl::part_at(kind, uv), uv, frame()), size), size)] =
            true;
      }
    }
  }
  return is_near;
}

int Panorama::cube_size() const {
  return static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::clamp(0.7F / texel_angle(), 16.0F, 1024.0F))));
}

Cubemap Panorama::to_cubemap() const {
  const int size = cube_size();
  const int usual = std::clamp(static_cast<int>(std::ceil(1.5F / texel_angle() / static_cast<float>(size))), 2, 4);
  const std::vector<bool> is_near_hot_spot = texels_near_hot_spots(size);
  Cubemap cube;
  parallel_for(6, [&](std::size_t index) {
    Image face(size, size, 3, SampleType::F32);
    PanoramaSampler sampler(*this);
    for (int y = 0; y < size; ++y) {
      for (int x = 0; x < size; ++x) {
        const CubeTexel texel{static_cast<int>(index), x, y};
        sampler.add(texel, size,
                    usual * (is_near_hot_spot[index_of(texel, size)] ? 4 : crowding_at(texel, size, layout_)));
      }
      sampler.resolve(face.row<vec3>(y));
    }
    cube.faces[index] = std::make_shared<const Image>(std::move(face));
  });
  return cube;
}

}  // namespace texrender
