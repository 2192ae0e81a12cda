#include <algorithm>
#include <cstring>

#include "base/parallel.hpp"
#include "image/codec/codecs.hpp"

#define STB_DXT_IMPLEMENTATION
#define STB_DXT_STATIC
#include <stb/stb_dxt.h>

namespace texrender {

Bytes compress_blocks(const Image& image, BlockFormat format) {
  const TextureShape shape{.width = image.width, .height = image.height, .blocks = format};
  const int channels = format == BlockFormat::Bc4 ? 1 : format == BlockFormat::Bc5 ? 2 : 4;
  const int columns = (image.width + 3) / 4;
  Bytes blocks(shape.face_bytes(0, 1));
  parallel_ranges(columns * ((image.height + 3) / 4), 1024, [&](int begin, int end) {
    for (int block = begin; block < end; ++block) {
      std::array<std::uint8_t, 64> texels{};
      for (int i = 0; i < 16; ++i) {
        const int x = std::min(4 * (block % columns) + i % 4, image.width - 1);
        const int y = std::min(4 * (block / columns) + i / 4, image.height - 1);
        std::copy_n(image.row(y) + 4 * x, channels, &texels[i * channels]);
      }
      std::uint8_t* out = &blocks[static_cast<std::size_t>(block) * shape.unit_bytes()];
      if (channels == 1) stb_compress_bc4_block(out, texels.data());
      if (channels == 2) stb_compress_bc5_block(out, texels.data());
      if (channels == 4)
        stb_compress_dxt_block(out, texels.data(), format == BlockFormat::Bc3 ? 1 : 0, STB_DXT_HIGHQUAL);
    }
  });
  return blocks;
}

}  // namespace texrender
