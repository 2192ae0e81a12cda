#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>

#include "image/pixels.hpp"
#include "scene/texture.hpp"

namespace texrender {

using ImagePtr = std::shared_ptr<const Image>;

/// Exactly what a GPU texture will hold: U8 or F32 samples in 1, 3 or 4 channels, top row first.
struct Texels {
  std::vector<ImagePtr> levels;
  int layers = 0;  ///< Above 0, an array texture: the one level holds that many, one below the other.
  bool srgb = false;
  bool uses_alpha = false;
  bool premultiplied = false;
  bool half_precision = false;  ///< Half floats are enough for values that came from bytes.
  std::string name;             ///< For messages.
  /// Must be called before the samples are read, as another thread may be making them.
  std::function<void()> wait = [] {};
  std::string warning;  ///< About the file that the texels came from.

  ivec2 size() const { return {levels[0]->width, levels[0]->height / std::max(layers, 1)}; }
  std::size_t byte_size() const;
};

using TexelsPtr = std::shared_ptr<const Texels>;

/// How a slot wants an image.
struct TexelUse {
  PixelFormat format = PixelFormat::Rgba;
  bool decode = false;       ///< Integer samples are sRGB.
  bool premultiply = false;  ///< Alpha is coverage, so filtering must weigh colours by it.
  bool mipmaps = false;
  bool smooth_steps = false;  ///< Heights: 8-bit terraces are smoothed away.
  bool to_srgb = false;       ///< A colour profile in the file applies.
  bool is_normal_map = false;
  bool own_mipmaps = false;

  std::string key() const;
};

/// A normal map with x, y and z in red, green and blue, even if it stores only two of them.
ImagePtr with_whole_normals(const ImagePtr& map);

Texels make_texels(const ImagePtr& stored, const TexelUse& use);
/// From a file's own first mip levels, which must share their channels and sample type.
Texels make_texels(const std::vector<Image>& levels, TexelUse use);

/// Halves the last level until one texel is left.
void add_mip_levels(Texels& texels);

Image image_of(const InlinePixels& pixels, PixelFormat format);

}  // namespace texrender
