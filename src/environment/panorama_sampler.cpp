#include "environment/panorama_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "environment/layouts.hpp"

namespace texrender {
namespace {

/// atan2 in half turns, with no branch. The polynomial is Abramowitz and Stegun's 4.4.49, good to 2e-8.
inline float half_turns(float y, float x) {
  const float a = std::abs(x);
  const float b = std::abs(y);
  const float t = (a < b ? a : b) / ((a < b ? b : a) + 1e-30F);
  const float s = t * t;
  const float tail = -0.0752896400F + s * (0.0429096138F + s * (-0.0161657367F + s * 0.0028662257F));
  const float series =
      1 + s * (-0.3333314528F + s * (0.1999355085F + s * (-0.1420889944F + s * (0.1065626393F + s * tail))));
  const float octant = t * series * static_cast<float>(1 / pi);
  const float quadrant = a < b ? 0.5F - octant : octant;
  return std::copysign(x < 0 ? 1 - quadrant : quadrant, y);
}

/// `position_of` in shaders/environment/layouts.glsl, for an equirect.
TEXRENDER_VECTORISED void locate_in_equirect(float* x, float* y, const float* z, std::size_t count) {
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const float level = std::sqrt(x[i] * x[i] + z[i] * z[i]);
    x[i] = 0.5F + 0.5F * half_turns(x[i], -z[i]);
    y[i] = 0.5F + half_turns(y[i], level);
  }
}

}  // namespace

void PanoramaSampler::add(const CubeTexel& texel, int size, int across) {
  static const auto face_axes = [] {
    std::array<glm::mat3, 6> axes{};
    for (int face = 0; face < 6; ++face)
      axes[face] = {glsl::to_face(face, {1, 0, 0}), glsl::to_face(face, {0, -1, 0}),
                    glsl::to_face(face, {0, 0, 1})};
    return axes;
  }();
  const glm::mat3& axes = face_axes[texel.face];
  const float edge = 2 / static_cast<float>(size);
  const float step = edge / static_cast<float>(across);
  const vec3 first = axes * vec3(vec2(texel.x, texel.y) * edge + (0.5F * step - 1), 1);
  for (int row = 0; row < across; ++row) {
    for (int column = 0; column < across; ++column) {
      const vec3 direction =
          first + axes[0] * (step * static_cast<float>(column)) + axes[1] * (step * static_cast<float>(row));
      x_.push_back(direction.x);
      y_.push_back(direction.y);
      z_.push_back(direction.z);
    }
  }
  counts_.push_back(across * across);
}

void PanoramaSampler::locate() {
  if (panorama_.layout() == Layout::Equirect) return locate_in_equirect(x_.data(), y_.data(), z_.data(), x_.size());
  for (std::size_t i = 0; i < x_.size(); ++i) {
    const vec2 uv = glsl::position_of(static_cast<int>(panorama_.layout()),
                                      glm::normalize(vec3(x_[i], y_[i], z_[i])), panorama_.frame());
    x_[i] = uv.x;
    y_[i] = uv.y;
  }
}

template <class Read>
void PanoramaSampler::average(vec3* means, const Read& read) const {
  const ivec2 size = panorama_.size();
  const std::size_t stride = size.x + 2;
  const bool is_disc = panorama_.layout() == Layout::Fisheye;
  std::size_t i = 0;
  for (const int count : counts_) {
    vec4 sum(0);
    for (const std::size_t end = i + count; i < end; ++i) {
      if (is_disc && glm::length(vec2(x_[i], y_[i]) - 0.5F) > 0.5001F) continue;
      const float x = x_[i] * static_cast<float>(size.x) + 0.5F;
      const float y = (1 - y_[i]) * static_cast<float>(size.y) + 0.5F;
      const int column = std::clamp(static_cast<int>(x), 0, size.x);
      const int row = std::clamp(static_cast<int>(y), 0, size.y);
      const float right = x - static_cast<float>(column);
      const float down = y - static_cast<float>(row);
      const std::size_t at = row * stride + column;
      sum += (read(at) * (1 - right) + read(at + 1) * right) * (1 - down) +
             (read(at + stride) * (1 - right) + read(at + stride + 1) * right) * down;
    }
    *means++ = sum / static_cast<float>(count);
  }
}

void PanoramaSampler::resolve(vec3* means) {
  locate();
  const Texels& texels = *panorama_.texels();
  const Image& image = *texels.levels[0];
  if (image.type == SampleType::F32) {
    average(means, [pixels = image.row<vec4>(0)](std::size_t at) { return pixels[at]; });
  } else {
    std::array<float, 256> levels = srgb_byte_table();
    for (int byte = 0; byte < 256 && !texels.srgb; ++byte) levels[byte] = static_cast<float>(byte) / 255;
    average(means, [&, bytes = image.row(0)](std::size_t at) {
      return vec4(levels[bytes[4 * at]], levels[bytes[4 * at + 1]], levels[bytes[4 * at + 2]], 0);
    });
  }
  counts_.clear();
  for (std::vector<float>* axis : {&x_, &y_, &z_}) axis->clear();
}

}  // namespace texrender
