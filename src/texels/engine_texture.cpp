#include "texels/engine_texture.hpp"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <numeric>
#include <span>

#include "image/pixels.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

std::span<vec4> texels_in(Image& image) {
  return {image.row<vec4>(0), image.pixel_count()};
}

/// The share of texels that pass a test at 0.5, if nearly all are clear or opaque.
std::optional<double> cut_out_coverage(std::span<const vec4> texels, int channel) {
  const auto share = [&](float low, float high) {
    const auto is_within = [&](const vec4& texel) { return texel[channel] >= low && texel[channel] <= high; };
    return static_cast<double>(std::ranges::count_if(texels, is_within)) / static_cast<double>(texels.size());
  };
  const double clear = share(0, 0.1F);
  const double opaque = share(0.9F, 1);
  if (clear == 0 || opaque == 0 || 1 - clear - opaque > std::min(2 * opaque, 0.5)) return std::nullopt;
  return share(0.5F, 1);
}

/// Scales a channel so that the share `coverage` of the texels reach 0.5 (Castaño, "Computing Alpha Mipmaps",
/// 2010). A dither decides among equal texels, as in a fine grid.
void keep_coverage(std::span<vec4> texels, int channel, double coverage) {
  const auto rank_of = [&](std::uint32_t i) { return std::pair(texels[i][channel], i * 0x9e3779b9U); };
  std::vector<std::uint32_t> order(texels.size());
  std::iota(order.begin(), order.end(), 0);
  const auto kept = order.end() - std::lround(coverage * static_cast<double>(order.size()));
  if (kept == order.end()) return;
  std::ranges::nth_element(order, kept, {}, rank_of);
  const float highest_cut =
      kept == order.begin() ? 0 : rank_of(*std::ranges::max_element(order.begin(), kept, {}, rank_of)).first;
  const float threshold = std::clamp(0.5F, highest_cut, texels[*kept][channel]);
  for (auto each = order.begin(); each != order.end(); ++each) {
    float& value = texels[*each][channel];
    value *= 0.5F / std::max(threshold, 1e-6F);
    value = each < kept ? std::min(value, 0.49F) : std::clamp(value, 0.51F, 1.0F);
  }
}

/// The next level. A colour counts as far as it is opaque, and a little even where it is clear.
Image next_level(Image level, bool has_coverage) {
  constexpr float least_weight = 1e-4F;
  for (vec4& texel : has_coverage ? texels_in(level) : std::span<vec4>())
    texel = {vec3(texel) * (texel.a + least_weight), texel.a};
  Image half = halved(level, false);
  for (vec4& texel : has_coverage ? texels_in(half) : std::span<vec4>())
    texel = {vec3(texel) / (texel.a + least_weight), texel.a};
  return half;
}

}  // namespace

Bytes encode_texture(const Image& image, Content content, std::optional<BlockFormat> blocks, Container format) {
  const bool is_color = content == Content::Color;
  const SampleType type = blocks || (is_color && image.type == SampleType::U16) ? SampleType::U8 : image.type;
  const TextureShape shape{
      image.width,
      image.height,
      1,
      std::array{TextureShape::Bytes8, TextureShape::Words16, TextureShape::Halves}[static_cast<int>(type)],
      is_color && type == SampleType::U8,
      blocks};
  Image level(image.width, image.height, 4, SampleType::F32);
  const Image whole = with_alpha(with_samples(image, image.type));
  for (int y = 0; y < image.height; ++y) read_linear(whole, is_color, 0, y, image.width, level.row<float>(y));
  const int covering = is_color ? 3 : 0;
  const std::optional<double> coverage =
      is_color || content == Content::Opacity ? cut_out_coverage(texels_in(level), covering) : std::nullopt;

  Spool file;
  ContainerEncoder encoder(format, shape, file);
  for (int number = 0; number < shape.level_count(); ++number) {
    if (number > 0) level = next_level(std::move(level), is_color);
    Image shown = level;
    if (number > 0 && coverage) keep_coverage(texels_in(shown), covering, *coverage);
    for (vec4& texel : number > 0 ? texels_in(shown) : std::span<vec4>()) {
      const vec3 vector = vec3(texel) - 0.5F;
      if (content == Content::Opacity) texel = {vec3(texel.r), 1};
      if (content == Content::Normal)
        texel = {0.5F + 0.5F * (glm::length(vector) > 1e-4F ? glm::normalize(vector) : vec3(0, 0, 1)), texel.a};
    }
    Image stored(shown.width, shown.height, 4, type);
    for (int y = 0; y < shown.height; ++y) write_linear(stored, is_color, 0, y, shown.width, shown.row<float>(y));
    encoder.add(number, 0, stored);
  }
  return file.read(0, file.size());
}

}  // namespace texrender
