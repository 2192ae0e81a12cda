#pragma once

#include <string_view>

#include "image/decode.hpp"

// The ways in which KTX2 and DDS files store texels, which are those of Vulkan and of Direct3D.
namespace texrender {

struct TexelFormat {
  enum class Kind { Packed, U16, Half, Float, SharedExponent, SmallFloats, Blocks };

  Kind kind = Kind::Packed;
  int bytes = 0;  ///< Of a texel, or of a block of 4 by 4.
  /// For `Packed`, the bits of red, green, blue and alpha in a little-endian word. Otherwise 1 for each that is
  /// stored.
  std::array<std::uint32_t, 4> masks{};
  BlockFormat blocks = BlockFormat::Bc1;
  bool is_srgb = false;

  std::uint64_t image_bytes(std::uint32_t width, std::uint32_t height) const;
};

/// Each refuses what is not known, by name.
TexelFormat vulkan_format(std::uint32_t number);
TexelFormat dxgi_format(std::uint32_t number);

/// `faces` holds the largest level of one picture, or of six, which come out one below the other.
Image decode_texels(const std::vector<ByteView>& faces, const TexelFormat& format, int width, int height,
                    const BlockDecoder& decode_blocks);

void append_little_endian(Bytes& file, std::uint64_t value, int size = 4);

}  // namespace texrender
