// DirectDraw Surface files (Microsoft's "Programming Guide for DDS").
#include <algorithm>
#include <bit>
#include <utility>

#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/gpu/texel_formats.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace dds {
namespace {

using namespace std::string_view_literals;

/// The header's 32-bit words, after the signature.
enum Word {
  Size,
  Flags,
  Height,
  Width,
  Pitch,
  Depth,
  LevelCount,
  FormatSize = 18,
  FormatFlags,
  FourCharacters,
  BitCount,
  RedMask,
  GreenMask,
  BlueMask,
  AlphaMask,
  Caps,
  MoreCaps,
  WordCount = 31
};
using Words = std::array<std::uint32_t, WordCount>;

constexpr std::uint32_t has_alpha_mask = 0x1;
constexpr std::uint32_t is_only_alpha = 0x2;
constexpr std::uint32_t has_four_characters = 0x4;
constexpr std::uint32_t is_rgb = 0x40;
constexpr std::uint32_t is_luminance = 0x20000;
constexpr std::uint32_t is_cubemap = 0x200;
constexpr std::uint32_t all_faces = 0xFC00;
constexpr std::uint32_t is_volume = 0x200000;
constexpr std::uint32_t word_rgba = 36;
constexpr std::uint32_t half_float_rgba = 113;
constexpr std::uint32_t float_rgba = 116;

/// The DXGI format that each older code stands for. Those of one character are numbers of D3DFORMAT.
constexpr auto older_codes = std::to_array<std::pair<std::string_view, std::uint32_t>>({
    {"DXT1", 71},      {"DXT2", 74},      {"DXT3", 74},      {"DXT4", 77},      {"DXT5", 77},
    {"RXGB", 77},      {"ATI1", 80},      {"BC4U", 80},      {"BC4S", 81},      {"ATI2", 83},
    {"BC5U", 83},      {"BC5S", 84},      {"$\0\0\0"sv, 11}, {"o\0\0\0"sv, 54}, {"p\0\0\0"sv, 34},
    {"q\0\0\0"sv, 10}, {"r\0\0\0"sv, 41}, {"s\0\0\0"sv, 16}, {"t\0\0\0"sv, 2},
});

TexelFormat older_format(const Words& header, std::string_view code) {
  const std::uint32_t flags = header[FormatFlags];
  if ((flags & has_four_characters) != 0) {
    for (const auto& [name, dxgi] : older_codes) {
      if (name == code) return dxgi_format(dxgi);
    }
    throw unsupported_image(fmt::format("DDS in the format \"{}\"", printable(code)));
  }
  const std::uint32_t bits = header[BitCount];
  if ((flags & (is_rgb | is_luminance | is_only_alpha)) == 0 || bits == 0 || bits > 32 || bits % 8 != 0)
    throw unsupported_image("DDS with YUV, signed or indexed texels");
  TexelFormat format{.bytes = static_cast<int>(bits / 8), .masks = {header[RedMask]}};
  if ((flags & is_rgb) != 0) format.masks = {header[RedMask], header[GreenMask], header[BlueMask]};
  if ((flags & (has_alpha_mask | is_only_alpha)) != 0) format.masks[3] = header[AlphaMask];
  // Pillow gives grey images the masks of wider texels.
  const auto fits = [&](std::uint32_t mask) { return std::cmp_less_equal(std::bit_width(mask), bits); };
  if ((flags & is_luminance) != 0 && !std::ranges::all_of(format.masks, fits))
    format.masks = {0xFF, 0, 0, bits > 8 && format.masks[3] != 0 ? 0xFF00U : 0};
  return format;
}

}  // namespace
}  // namespace dds

Image decode_dds(ByteView file, const BlockDecoder& decode_blocks, std::uint32_t wanted_level) {
  using namespace dds;
  ByteCursor in(file.subspan(4), "DDS");
  Words header;
  for (std::uint32_t& word : header) word = in.little_endian(4);
  const std::string_view code =
      (header[FormatFlags] & has_four_characters) != 0 ? as_text(file).substr(4 + 4 * FourCharacters, 4) : "";
  bool is_cube = (header[MoreCaps] & is_cubemap) != 0;
  bool is_premultiplied = code == "DXT2" || code == "DXT4";
  TexelFormat format;
  if (code == "DX10") {
    format = dxgi_format(in.little_endian(4));
    if (in.little_endian(4) == 4 && header[Depth] > 1) throw unsupported_image("a DDS volume");
    is_cube = (in.little_endian(4) & 4) != 0 || is_cube;
    if (in.little_endian(4) > 1) throw unsupported_image("a DDS array");
    is_premultiplied = (in.little_endian(4) & 7) == 2;
  } else {
    format = older_format(header, code);
    if (is_cube && (header[MoreCaps] & all_faces) != all_faces) throw damaged_image("DDS", "it lacks some faces");
  }
  if ((header[MoreCaps] & is_volume) != 0 && header[Depth] > 1) throw unsupported_image("a DDS volume");
  std::uint32_t width = header[Width];
  std::uint32_t height = header[Height];
  std::vector<ByteView> faces(is_cube ? 6 : 1);
  check_image_size("DDS", width, height * std::ssize(faces));

  const std::uint32_t levels = std::clamp<std::uint32_t>(header[LevelCount], 1, std::bit_width(width | height));
  if (wanted_level > 0 && (wanted_level >= levels || is_cube)) return {};
  for (std::uint32_t level = 0; level < wanted_level; ++level)
    in.take(format.image_bytes(std::exchange(width, std::max(width / 2, 1U)),
                               std::exchange(height, std::max(height / 2, 1U))));
  for (ByteView& face : faces) {
    face = in.take(format.image_bytes(width, height));
    // Writers disagree on the last of the smaller levels, so those are only stepped over.
    for (std::uint32_t level = 1; level < levels && &face != &faces.back(); ++level)
      in.take(format.image_bytes(std::max(width >> level, 1U), std::max(height >> level, 1U)));
  }
  Image image = decode_texels(faces, format, static_cast<int>(width), static_cast<int>(height), decode_blocks);
  if (is_premultiplied) straighten_alpha(image);
  return image;
}

Bytes dds_header(const TextureShape& shape) {
  using namespace dds;
  // Without the DX10 extension, which fewer readers know.
  Words header{};
  header[Size] = 4 * WordCount;
  header[Flags] = 0x21007 | (shape.blocks ? 0x80000 : 0x8);  // Caps, size, format and levels, with length or pitch.
  header[Height] = shape.height;
  header[Width] = shape.width;
  header[Pitch] = shape.blocks ? shape.face_bytes(0, 1) : shape.width * shape.unit_bytes();
  header[LevelCount] = shape.level_count();
  header[FormatSize] = 32;
  header[FormatFlags] = has_four_characters;
  if (shape.blocks) {
    using enum BlockFormat;
    const std::map<BlockFormat, const char*> codes{{Bc1, "DXT1"}, {Bc3, "DXT5"}, {Bc4, "ATI1"}, {Bc5, "ATI2"}};
    header[FourCharacters] = ByteCursor(as_bytes(codes.at(*shape.blocks)), "DDS").little_endian(4);
  } else if (shape.samples != TextureShape::Bytes8) {
    header[FourCharacters] = std::array{word_rgba, half_float_rgba, float_rgba}[shape.samples - 1];
  } else {
    header[FormatFlags] = is_rgb | has_alpha_mask;
    std::ranges::copy(std::array{32U, 0xFF0000U, 0xFF00U, 0xFFU, 0xFF000000U}, &header[BitCount]);
  }
  header[Caps] = 0x401008;  // A texture of several surfaces, with mip levels.
  header[MoreCaps] = shape.faces > 1 ? is_cubemap | all_faces : 0;

  Bytes file{'D', 'D', 'S', ' '};
  for (const std::uint32_t word : header) append_little_endian(file, word);
  return file;
}

}  // namespace texrender
