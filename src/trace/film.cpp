#include "trace/film.hpp"

#include <algorithm>
#include <bit>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/srgb.hpp"
#include "trace/formulas.hpp"

namespace texrender {
namespace {

template <class Struct>
using FloatsOf = std::array<float, sizeof(Struct) / sizeof(float)>;

template <class Struct>
Struct sum_of(const Struct& first, const Struct& second) {
  auto sums = std::bit_cast<FloatsOf<Struct>>(first);
  std::ranges::transform(sums, std::bit_cast<FloatsOf<Struct>>(second), sums.begin(), std::plus());
  return std::bit_cast<Struct>(sums);
}

/// On a white page, no object is brighter than this.
constexpr float page_white = 0.86F;

vec3 tone_mapped(vec3 color, const Output& output) {
  if (is_data(output.pass)) return color;
  const float white = output.white_page ? page_white : 1;
  color = glm::min(color * (std::exp2(output.exposure) / white), 1e30F);
  if (output.tonemap == ToneMap::None) return output.white_page ? white * glm::min(color, 1.0F) : color;
  return white * (output.tonemap == ToneMap::Aces ? glsl::aces_tone_map(color) : glsl::neutral_tone_map(color));
}

}  // namespace

Guide& Guide::operator+=(const Guide& other) {
  return *this = sum_of(*this, other);
}

PixelLight& PixelLight::operator+=(const PixelLight& other) {
  return *this = sum_of(*this, other);
}

PixelLight& PixelLight::operator*=(float factor) {
  auto values = std::bit_cast<FloatsOf<PixelLight>>(*this);
  for (float& value : values) value *= factor;
  return *this = std::bit_cast<PixelLight>(values);
}

void FilmPixel::add_group(PixelLight sum, int samples, float gain) {
  sum_ += sum;
  samples_ += samples;
  ++groups_;
  const PixelLight& mean = sum *= 1 / static_cast<float>(samples);
  const vec3 light = gain * mean.total() + vec3(mean.backdrop);
  const std::array<vec4, MeasureCount> measures{
      vec4(mean.matte, 0),
      vec4(mean.gloss, 0),
      vec4(mean.shade),
      vec4(mean.guide.matte_albedo + mean.guide.gloss_albedo, 0),
      vec4(glm::min(gain * mean.emitted, 2.0F) + vec3(mean.backdrop), mean.open),
      vec4(glm::sqrt(glm::clamp(light, 0.0F, 1.5F) / 3.0F), mean.open - mean.shade / 2)};
  // West's weighted form of Welford's method.
  const auto weight = static_cast<float>(samples);
  for (int i = 0; i < MeasureCount; ++i) {
    const vec4 step = glm::min(measures[i], 1e15F) - means_[i];
    const float share = weight / static_cast<float>(samples_);
    means_[i] += step * share;
    scatters_[i] += weight * (1 - share) * glm::dot(step, step);
  }
}

PixelLight FilmPixel::mean() const {
  return PixelLight(sum_) *= 1 / static_cast<float>(samples_);
}

float FilmPixel::variance(Measure measure) const {
  if (groups_ < 2) return glm::dot(means_[measure], means_[measure]);
  return scatters_[measure] / (static_cast<float>(samples_) * static_cast<float>(groups_ - 1));
}

std::vector<float> Film::variances_around(FilmPixel::Measure measure) const {
  std::vector<float> own(pixels.size());
  for (std::size_t i = 0; i < pixels.size(); ++i) own[i] = pixels[i].variance(measure);
  std::vector<float> means(pixels.size());
  for (int y = 0, i = 0; y < size.y; ++y) {
    // At a border, the neighbours on the other side count twice.
    const ivec2 rows(y > 0 ? -size.x : size.y > 1 ? size.x : 0, y + 1 < size.y ? size.x : y > 0 ? -size.x : 0);
    for (int x = 0; x < size.x; ++x, ++i) {
      const ivec2 columns(x > 0 ? -1 : size.x > 1 ? 1 : 0, x + 1 < size.x ? 1 : x > 0 ? -1 : 0);
      for (int k = 0; k < 2; ++k)
        means[i] +=
            (own[i + rows[k]] + own[i + columns[k]] + own[i + rows[k] + columns.x] + own[i + rows[k] + columns.y]) /
            8;
    }
  }
  return means;
}

std::vector<float> Film::variances(FilmPixel::Measure measure) const {
  std::vector<float> values = variances_around(measure);
  for (std::size_t i = 0; i < pixels.size(); ++i)
    values[i] = std::max({values[i], pixels[i].variance(measure), least_variance});
  return values;
}

vec4 develop(const PixelLight& mean, const vec4& background, const Output& output, bool high_range) {
  // The object's part of the pixel is tone-mapped and clamped alone, so that a bright outline stays smooth.
  const float paper = std::min({mean.backdrop.w, mean.backdrop.r, mean.backdrop.g, mean.backdrop.b, mean.covered});
  vec3 color = vec3(mean.backdrop) - paper;
  if (mean.covered > 0) color += tone_mapped(mean.total() / mean.covered, output) * mean.covered;
  if (!high_range) color = glm::min(color, mean.covered);
  // On a white page, a shadow gets a darker core and loses its long, faint skirt.
  const float shade =
      output.white_page && mean.open > 0 ? glm::smoothstep(0.0F, mean.open, mean.shade) * mean.open : mean.shade;
  const float clear = std::clamp(mean.open - shade, 0.0F, 1.0F);
  // A file cannot hold a colour that is brighter than its alpha, as a highlight on clear glass would be.
  const float alpha = std::clamp(glsl::brightest(color), std::min(1 - clear - paper, 1 - clear), 1 - clear);
  return vec4(color, alpha) + background * clear;
}

vec4 for_white_page(const vec4& color) {
  if (color.a >= 1 || color.a <= 0) return color;
  vec3 darkness;
  for (int c = 0; c < 3; ++c) darkness[c] = 1 - encode_srgb(std::min(color[c] + 1 - color.a, 1.0F));
  // Black gets just the alpha that it needs, so that a shadow stays black on any page.
  const float alpha = std::max(glsl::brightest(darkness),
                               1 - encode_srgb(1 - color.a + glsl::brightest(color)) + glsl::brightest(color));
  vec4 result(alpha);
  for (int c = 0; c < 3; ++c) result[c] *= decode_srgb(std::max(1 - darkness[c] / std::max(alpha, 1e-9F), 0.0F));
  return result;
}

}  // namespace texrender
