#include "image/gpu/texel_formats.hpp"

#include <Imath/half.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

using TexelKind = TexelFormat::Kind;

constexpr TexelFormat in_blocks(BlockFormat blocks, int bytes, std::array<std::uint32_t, 4> stored) {
  return {TexelKind::Blocks, bytes, stored, blocks};
}

/// Numbers in VkFormat and in DXGI_FORMAT; 0 where there is none.
struct KnownFormat {
  std::uint32_t vulkan, vulkan_srgb, dxgi, dxgi_srgb;
  TexelFormat format;
};

constexpr auto known_formats = std::to_array<KnownFormat>({
    {9, 15, 61, 0, {TexelKind::Packed, 1, {0xFF}}},
    {16, 22, 49, 0, {TexelKind::Packed, 2, {0xFF, 0xFF00}}},
    {23, 29, 0, 0, {TexelKind::Packed, 3, {0xFF, 0xFF00, 0xFF0000}}},
    {30, 36, 0, 0, {TexelKind::Packed, 3, {0xFF0000, 0xFF00, 0xFF}}},
    {37, 43, 28, 29, {TexelKind::Packed, 4, {0xFF, 0xFF00, 0xFF0000, 0xFF000000}}},
    {44, 50, 87, 91, {TexelKind::Packed, 4, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}}},
    {0, 0, 88, 93, {TexelKind::Packed, 4, {0xFF0000, 0xFF00, 0xFF}}},
    {4, 0, 85, 0, {TexelKind::Packed, 2, {0xF800, 0x7E0, 0x1F}}},
    {8, 0, 86, 0, {TexelKind::Packed, 2, {0x7C00, 0x3E0, 0x1F, 0x8000}}},
    {64, 0, 24, 0, {TexelKind::Packed, 4, {0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000}}},
    {70, 0, 56, 0, {TexelKind::U16, 2, {1}}},
    {77, 0, 35, 0, {TexelKind::U16, 4, {1, 1}}},
    {84, 0, 0, 0, {TexelKind::U16, 6, {1, 1, 1}}},
    {91, 0, 11, 0, {TexelKind::U16, 8, {1, 1, 1, 1}}},
    {76, 0, 54, 0, {TexelKind::Half, 2, {1}}},
    {83, 0, 34, 0, {TexelKind::Half, 4, {1, 1}}},
    {90, 0, 0, 0, {TexelKind::Half, 6, {1, 1, 1}}},
    {97, 0, 10, 0, {TexelKind::Half, 8, {1, 1, 1, 1}}},
    {100, 0, 41, 0, {TexelKind::Float, 4, {1}}},
    {103, 0, 16, 0, {TexelKind::Float, 8, {1, 1}}},
    {106, 0, 6, 0, {TexelKind::Float, 12, {1, 1, 1}}},
    {109, 0, 2, 0, {TexelKind::Float, 16, {1, 1, 1, 1}}},
    {122, 0, 26, 0, {TexelKind::SmallFloats, 4, {1, 1, 1}}},
    {123, 0, 67, 0, {TexelKind::SharedExponent, 4, {1, 1, 1}}},
    {131, 132, 0, 0, in_blocks(BlockFormat::Bc1, 8, {1, 1, 1})},
    {133, 134, 71, 72, in_blocks(BlockFormat::Bc1, 8, {1, 1, 1, 1})},
    {135, 136, 74, 75, in_blocks(BlockFormat::Bc2, 16, {1, 1, 1, 1})},
    {137, 138, 77, 78, in_blocks(BlockFormat::Bc3, 16, {1, 1, 1, 1})},
    {139, 0, 80, 0, in_blocks(BlockFormat::Bc4, 8, {1})},
    {140, 0, 81, 0, in_blocks(BlockFormat::Bc4Signed, 8, {1})},
    {141, 0, 83, 0, in_blocks(BlockFormat::Bc5, 16, {1, 1})},
    {142, 0, 84, 0, in_blocks(BlockFormat::Bc5Signed, 16, {1, 1})},
    {143, 0, 95, 0, in_blocks(BlockFormat::Bc6, 16, {1, 1, 1})},
    {144, 0, 96, 0, in_blocks(BlockFormat::Bc6Signed, 16, {1, 1, 1})},
    {145, 146, 98, 99, in_blocks(BlockFormat::Bc7, 16, {1, 1, 1, 1})},
});

std::optional<TexelFormat> find_format(std::uint32_t number, std::uint32_t KnownFormat::* plain,
                                       std::uint32_t KnownFormat::* srgb) {
  for (const KnownFormat& known : known_formats) {
    if (number == 0 || (known.*plain != number && known.*srgb != number)) continue;
    TexelFormat format = known.format;
    format.is_srgb = known.*srgb == number;
    return format;
  }
  return std::nullopt;
}

/// Channel `c` of a texel, from 0 to 1 unless it is a float.
float stored_value(const TexelFormat& format, const std::uint8_t* texel, int c) {
  const auto word = [&](int offset, int size) {
    std::uint32_t value = 0;
    for (int i = 0; i < size; ++i) value |= std::uint32_t{texel[offset + i]} << (8 * i);
    return value;
  };
  switch (format.kind) {
    case TexelKind::U16: return static_cast<float>(word(2 * c, 2)) / 65535;
    case TexelKind::Half: return imath_half_to_float(word(2 * c, 2));
    case TexelKind::Float: return std::bit_cast<float>(word(4 * c, 4));
    case TexelKind::SharedExponent:
      return std::ldexp(static_cast<float>(word(0, 4) >> (9 * c) & 511), (texel[3] >> 3) - 24);
    // Half floats with no sign, and with 6, 6 and 5 bits of the mantissa.
    case TexelKind::SmallFloats:
      return imath_half_to_float(c < 2 ? (word(0, 4) >> (11 * c) & 0x7FF) << 4 : word(0, 4) >> 22 << 5);
    default:
      return static_cast<float>(word(0, format.bytes) & format.masks[c]) / static_cast<float>(format.masks[c]);
  }
}

SampleType decoded_type(const TexelFormat& format) {
  if (format.kind == TexelKind::Packed)
    return std::popcount(format.masks[0]) > 8 ? SampleType::U16 : SampleType::U8;
  return format.kind == TexelKind::U16 ? SampleType::U16 : SampleType::F32;
}

/// Red alone is grey, with or without alpha.
int decoded_channels(const TexelFormat& format) {
  return (format.masks[1] == 0 ? 1 : 3) + (format.masks[3] == 0 ? 0 : 1);
}

template <class Sample>
void unpack_texels(ByteView stored, const TexelFormat& format, int channels, Sample* out) {
  for (std::size_t i = 0; i < stored.size(); i += format.bytes) {
    for (int channel = 0; channel < channels; ++channel) {
      const int c = channels == 2 ? 3 * channel : channel;
      const float value = format.masks[c] == 0 ? 0 : stored_value(format, &stored[i], c);
      if constexpr (std::is_same_v<Sample, float>) {
        *out++ = value;
      } else {
        *out++ = static_cast<Sample>(std::lround(value * static_cast<Sample>(~0)));
      }
    }
  }
}

Image decode_face(ByteView stored, const TexelFormat& format, int width, int height,
                  const BlockDecoder& decode_blocks) {
  if (format.kind == TexelKind::Blocks) {
    if (!decode_blocks) throw input_error("a block-compressed image can be read only by a scene or by `convert`");
    return decode_blocks({format.blocks, stored, width, height, decoded_channels(format)});
  }
  Image image(width, height, decoded_channels(format), decoded_type(format));
  if (image.type == SampleType::U8) unpack_texels(stored, format, image.channels, image.row(0));
  if (image.type == SampleType::U16) unpack_texels(stored, format, image.channels, image.row<std::uint16_t>(0));
  if (image.type == SampleType::F32) unpack_texels(stored, format, image.channels, image.row<float>(0));
  return image;
}

}  // namespace

std::uint64_t TexelFormat::image_bytes(std::uint32_t width, std::uint32_t height) const {
  const std::uint64_t side = kind == Kind::Blocks ? 4 : 1;
  return (width + side - 1) / side * ((height + side - 1) / side) * bytes;
}

TexelFormat vulkan_format(std::uint32_t number) {
  if (const auto format = find_format(number, &KnownFormat::vulkan, &KnownFormat::vulkan_srgb)) return *format;
  if (number == 0) {
    throw input_error(
        "KTX2 with Basis Universal data (ETC1S or UASTC) is not supported; convert it, as with "
        "`ktx transcode --target rgba8 IN.ktx2 OUT.ktx2`");
  }
  throw unsupported_image(number >= 147 && number <= 156   ? "KTX2 with ETC2 or EAC blocks"
                          : number >= 157 && number <= 184 ? "KTX2 with ASTC blocks"
                                                           : fmt::format("KTX2 with VkFormat {}", number));
}

TexelFormat dxgi_format(std::uint32_t number) {
  // Each of these typeless formats stands just before its usual one.
  constexpr std::array typeless{27U, 70U, 73U, 76U, 79U, 82U, 94U, 97U};
  const std::uint32_t typed = number + (std::ranges::contains(typeless, number) ? 1 : 0);
  if (const auto format = find_format(typed, &KnownFormat::dxgi, &KnownFormat::dxgi_srgb)) return *format;
  throw unsupported_image(fmt::format("DDS with DXGI format {}", number));
}

Image decode_texels(const std::vector<ByteView>& faces, const TexelFormat& format, int width, int height,
                    const BlockDecoder& decode_blocks) {
  Image image = decode_face(faces[0], format, width, height, decode_blocks);
  for (const ByteView stored : std::span(faces).subspan(1)) {
    const Image face = decode_face(stored, format, width, height, decode_blocks);
    image.bytes.insert(image.bytes.end(), face.bytes.begin(), face.bytes.end());
    image.height += height;
  }
  if (image.type == SampleType::F32) make_finite(image);
  fill_unused_alpha_of_picture(image);
  if (faces.size() == 6) image.tags.holds = ImageTags::Holds::Cube;
  if (format.kind == TexelFormat::Kind::Half) image.tags.stored_bits = 16;
  image.tags.lacks_blue = format.masks[1] != 0 && format.masks[2] == 0;
  return image;
}

void append_little_endian(Bytes& file, std::uint64_t value, int size) {
  for (int i = 0; i < size; ++i) file.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
}

}  // namespace texrender
