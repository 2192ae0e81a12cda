#include "trace/film.hpp"

#include <algorithm>
#include <glm/common.hpp>

#include "trace/formulas.hpp"

namespace texrender {
namespace {

vec3 tone_mapped(vec3 color, const Output& output) {
  if (is_data(output.pass)) return color;
  color = glm::min(color * std::exp2(output.exposure), 1e30F);
  if (output.tonemap == ToneMap::None) return color;
  return output.tonemap == ToneMap::Aces ? glsl::aces_tone_map(color) : glsl::neutral_tone_map(color);
}

}  // namespace

PixelLight& PixelLight::operator+=(const PixelLight& other) {
  return *this = {light + other.light, backdrop + other.backdrop, paper + other.paper, covered + other.covered,
                  clear + other.clear};
}

PixelLight& PixelLight::operator*=(float factor) {
  return *this = {light * factor, backdrop * factor, paper * factor, covered * factor, clear * factor};
}

vec4 develop(const PixelLight& mean, const vec4& background, const Output& output, bool high_range) {
  // The object's part of the pixel is tone-mapped and clamped alone, so that a bright outline stays smooth.
  const float paper = std::min({mean.paper, mean.backdrop.r, mean.backdrop.g, mean.backdrop.b, mean.covered});
  vec3 color = mean.backdrop - paper;
  if (mean.covered > 0) color += tone_mapped(mean.light / mean.covered, output) * mean.covered;
  if (!high_range) color = glm::min(color, mean.covered);
  const float clear = std::clamp(mean.clear, 0.0F, 1.0F);
  // A file cannot hold a colour that is brighter than its alpha, as a highlight on clear glass would be.
  const float alpha = std::clamp(glsl::brightest(color), std::min(1 - clear - paper, 1 - clear), 1 - clear);
  return vec4(color, alpha) + background * clear;
}

}  // namespace texrender
