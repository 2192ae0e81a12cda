#include "texels/texels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/parallel.hpp"
#include "image/pixels.hpp"
#include "texels/dequantise.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

Image as_floats(const Image& image, bool decode, bool grey, const Texels& texels) {
  Image result(image.width, image.height, texels.uses_alpha ? 4 : grey ? 1 : 3, SampleType::F32);
  parallel_ranges(image.height, 64, [&](int begin, int end) {
    std::vector<float> row(static_cast<std::size_t>(image.width) * image.channels);
    for (int y = begin; y < end; ++y) {
      read_linear(image, decode, 0, y, image.width, row.data());
      auto* out = result.row<float>(y);
      for (const float* in = row.data(); in != row.data() + row.size(); in += image.channels) {
        vec3 rgb = image.channels < 3 ? vec3(in[0]) : vec3(in[0], in[1], in[2]);
        if (grey) rgb = vec3(luminance(rgb));
        const float alpha = texels.uses_alpha ? in[image.channels - 1] : 1;
        const vec4 texel(texels.premultiplied ? rgb * alpha : rgb, alpha);
        for (int c = 0; c < result.channels; ++c) *out++ = texel[c];
      }
    }
  });
  return result;
}

/// DXT5nm and its kin keep a normal's x in alpha. They fill red with 0 or 1, which no true normal map has
/// everywhere.
bool has_x_in_alpha(const Image& image) {
  if (image.channels != 4 || image.type != SampleType::U8 || (image.bytes[0] != 0 && image.bytes[0] != 255))
    return false;
  for (std::size_t i = 0; i < image.bytes.size(); i += 4) {
    if (image.bytes[i] != image.bytes[0]) return false;
  }
  return !is_opaque(image);
}

Image with_alpha_as_red(const Image& image) {
  Image moved = without_alpha(image);
  for (std::size_t i = 0; i < image.pixel_count(); ++i) moved.bytes[3 * i] = image.bytes[4 * i + 3];
  return moved;
}

/// The z of unit normals of which only x and y were stored.
Image with_blue_restored(const Image& image) {
  Image whole(image.width, image.height, 3, image.type == SampleType::U8 ? SampleType::U8 : SampleType::F32);
  std::vector<float> row(static_cast<std::size_t>(image.width) * 3);
  for (int y = 0; y < image.height; ++y) {
    read_linear(image, false, 0, y, image.width, row.data());
    for (std::size_t i = 0; i < row.size(); i += 3) {
      const vec2 slope = 2.0F * vec2(row[i], row[i + 1]) - 1.0F;
      row[i + 2] = 0.5F + 0.5F * std::sqrt(std::max(1 - slope.x * slope.x - slope.y * slope.y, 0.0F));
    }
    write_linear(whole, false, 0, y, image.width, row.data());
  }
  return whole;
}

}  // namespace

std::size_t Texels::byte_size() const {
  std::size_t size = 0;
  for (const ImagePtr& level : levels) size += level->bytes.size();
  return size;
}

std::string TexelUse::key() const {
  return fmt::format("{}{:d}{:d}{:d}{:d}{:d}{:d}{:d}", static_cast<int>(format), decode, premultiply, mipmaps,
                     smooth_steps, to_srgb, is_normal_map, own_mipmaps);
}

ImagePtr with_whole_normals(const ImagePtr& map) {
  if (has_x_in_alpha(*map)) return std::make_shared<const Image>(with_blue_restored(with_alpha_as_red(*map)));
  return map->tags.lacks_blue && map->channels == 3 ? std::make_shared<const Image>(with_blue_restored(*map)) : map;
}

Texels make_texels(const ImagePtr& stored, const TexelUse& use) {
  const ImagePtr image = use.is_normal_map ? with_whole_normals(stored) : stored;
  const bool is_bytes = image->type == SampleType::U8;
  const bool keeps_alpha = use.format == PixelFormat::Rgba || use.format == PixelFormat::LuminanceAlpha;
  const bool smooth = use.smooth_steps && is_bytes && !use.decode;
  const bool grey = image->channels < 3 || use.format == PixelFormat::Luminance ||
                    use.format == PixelFormat::LuminanceAlpha || (smooth && is_only_grey(*image));

  Texels texels;
  texels.uses_alpha = keeps_alpha && !is_opaque(*image);
  texels.premultiplied = texels.uses_alpha && use.premultiply;
  // OpenGL 3.3 has no sRGB format of one channel.
  const bool has_own_format = grey ? image->channels == 1 && !use.decode : !texels.premultiplied;
  if (is_bytes && has_own_format && !smooth) {
    texels.srgb = use.decode;
    texels.levels.push_back(image);
  } else {
    Image floats = as_floats(*image, use.decode, grey, texels);
    if (smooth) dequantise(floats);
    texels.half_precision = is_bytes && !smooth;
    texels.levels.push_back(std::make_shared<const Image>(std::move(floats)));
  }
  if (use.mipmaps) add_mip_levels(texels);
  return texels;
}

Texels make_texels(const std::vector<Image>& levels, TexelUse use) {
  // The levels are joined into one row, so that all are converted to the same format.
  Image row(0, 1, levels[0].channels, levels[0].type);
  row.tags = levels[0].tags;
  for (const Image& level : levels) row.bytes.insert(row.bytes.end(), level.bytes.begin(), level.bytes.end());
  row.width = static_cast<int>(row.bytes.size() / row.pixel_bytes());
  use.mipmaps = use.smooth_steps = false;
  Texels texels = make_texels(std::make_shared<const Image>(std::move(row)), use);
  const ImagePtr all = std::exchange(texels.levels, {}).front();
  const std::uint8_t* next = all->bytes.data();
  for (const Image& stored : levels) {
    Image level(stored.width, stored.height, all->channels, all->type);
    std::copy_n(std::exchange(next, next + level.bytes.size()), level.bytes.size(), level.bytes.begin());
    texels.levels.push_back(std::make_shared<const Image>(std::move(level)));
  }
  add_mip_levels(texels);
  return texels;
}

void add_mip_levels(Texels& texels) {
  while (texels.levels.back()->pixel_count() > 1)
    texels.levels.push_back(std::make_shared<const Image>(halved(*texels.levels.back(), texels.srgb)));
}

Image image_of(const InlinePixels& pixels, PixelFormat format) {
  Image image(pixels.width, pixels.height, channel_count(format));
  for (int y = 0; y < image.height; ++y) {
    std::copy_n(&pixels.data[y * image.row_bytes()], image.row_bytes(), image.row(image.height - 1 - y));
  }
  return image;
}

}  // namespace texrender
