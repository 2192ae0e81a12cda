// KTX 2.0 files (Khronos KTX File Format Specification, and the Khronos Data Format Specification).
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <bit>

#include "base/version.hpp"
#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/gpu/texel_formats.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace ktx {
namespace {

constexpr std::string_view identifier = "\xABKTX 20\xBB\r\n\x1A\n";
constexpr std::size_t header_bytes = 80;
constexpr std::size_t level_entry_bytes = 24;
constexpr std::uint8_t linear_transfer = 1;
constexpr std::uint8_t srgb_transfer = 2;

enum class Supercompression : std::uint32_t { None, BasisLz, Zstandard, Zlib };

/// The part of the file that the next offset and length, of `size` bytes each, point at.
ByteView next_range(ByteCursor& in, ByteView file, int size) {
  const auto number = [&] {
    const std::uint64_t low = in.little_endian(4);
    return low | std::uint64_t{in.little_endian(size - 4)} << 32;
  };
  ByteCursor whole(file, "KTX2");
  whole.take(number());
  return whole.take(number());
}

std::string_view value_of(ByteView pairs, std::string_view key) {
  for (ByteCursor in(pairs, "KTX2"); in.rest().size() >= 4;) {
    const std::string_view pair = as_text(in.take(in.little_endian(4)));
    in.take(std::min(-pair.size() % 4, in.rest().size()));
    if (pair.size() > key.size() && pair.starts_with(key) && pair[key.size()] == '\0')
      return pair.substr(key.size() + 1);
  }
  return {};
}

Bytes inflated(ByteView stored, Supercompression scheme, std::uint64_t size) {
  // A block of Zstandard takes at least 4 bytes for 128 KiB.
  if (size / (scheme == Supercompression::Zlib ? 1032 : 32768) > stored.size()) throw truncated_image("KTX2");
  Bytes level(size);
  uLongf got = size;
  if (scheme == Supercompression::Zstandard) {
    got = ZSTD_decompress(level.data(), size, stored.data(), stored.size());
  } else if (uncompress(level.data(), &got, stored.data(), stored.size()) != Z_OK) {
    got = 0;
  }
  if (got != size) throw damaged_image("KTX2", "its compressed data is corrupt");
  return level;
}

/// `swizzle` names where each of red, green, blue and alpha comes from, as in "rrr1".
Image swizzled(const Image& image, std::string_view swizzle) {
  const std::size_t size = size_of(image.type);
  const Image zeros_and_one = with_alpha(Image(1, 1, 3, image.type));
  Image result(image.width, image.height, 4, image.type);
  for (std::size_t i = 0; i < 4 * result.pixel_count(); ++i) {
    const std::size_t from = std::string_view("rgba").find(swizzle[i % 4]);
    const bool is_one = swizzle[i % 4] == '1' || swizzle[i % 4] == 'a';
    const std::uint8_t* sample = from < static_cast<std::size_t>(image.channels)
                                     ? &image.bytes[i / 4 * image.pixel_bytes() + from * size]
                                     : &zeros_and_one.bytes[is_one ? 3 * size : 0];
    std::copy_n(sample, size, &result.bytes[i * size]);
  }
  result.tags.holds = image.tags.holds;
  return result;
}

/// In VkFormat.
std::uint32_t format_number(const TextureShape& shape) {
  using enum BlockFormat;
  if (!shape.blocks) return std::array{37, 91, 97, 109}[shape.samples] + (shape.is_srgb ? 6 : 0);
  return std::map<BlockFormat, int>{{Bc1, 131}, {Bc3, 137}, {Bc4, 139}, {Bc5, 141}}.at(*shape.blocks) +
         (shape.is_srgb ? 1 : 0);
}

/// A basic descriptor block, with the primaries of BT.709.
Bytes format_descriptor(const TextureShape& shape) {
  using enum BlockFormat;
  using Channels = std::vector<std::uint32_t>;
  constexpr std::uint32_t alpha = 15;
  const std::map<std::optional<BlockFormat>, std::uint32_t> models{
      {std::nullopt, 1}, {Bc1, 128}, {Bc3, 130}, {Bc4, 131}, {Bc5, 132}};
  const std::uint32_t model = models.at(shape.blocks);
  const Channels channels = !shape.blocks         ? Channels{0, 1, 2, alpha}
                            : shape.blocks == Bc3 ? Channels{alpha, 0}
                            : shape.blocks == Bc5 ? Channels{0, 1}
                                                  : Channels{0};
  const std::uint32_t block_bytes = 24 + 16 * channels.size();
  const std::uint32_t bits = shape.blocks ? 64 : shape.bits();
  const std::uint32_t transfer = shape.is_srgb ? srgb_transfer : linear_transfer;
  const bool is_float = shape.samples >= TextureShape::Halves;
  Bytes descriptor;
  for (const std::uint32_t word : {block_bytes + 4, 0U, 2 | block_bytes << 16, model | 1 << 8 | transfer << 16,
                                   shape.blocks ? 0x303U : 0U, static_cast<std::uint32_t>(shape.unit_bytes()), 0U})
    append_little_endian(descriptor, word);
  for (std::uint32_t c = 0; c < channels.size(); ++c) {
    constexpr std::uint32_t signed_float = 0xC0;
    constexpr std::uint32_t linear = 0x10;
    const std::uint32_t channel = channels[c] | (is_float                                ? signed_float
                                                 : channels[c] == alpha && shape.is_srgb ? linear
                                                                                         : 0);
    for (const std::uint32_t word :
         {c * bits | (bits - 1) << 16 | channel << 24, 0U, is_float ? std::bit_cast<std::uint32_t>(-1.0F) : 0U,
          is_float ? std::bit_cast<std::uint32_t>(1.0F) : ~0U >> (32 - std::min(bits, 32U))})
      append_little_endian(descriptor, word);
  }
  return descriptor;
}

}  // namespace
}  // namespace ktx

Image decode_ktx2(ByteView file, const BlockDecoder& decode_blocks, std::uint32_t wanted_level) {
  using namespace ktx;
  ByteCursor in(file, "KTX2");
  if (as_text(in.take(identifier.size())) != identifier) throw damaged_image("KTX2", "its signature is altered");
  const TexelFormat format = vulkan_format(in.little_endian(4));
  in.take(4);
  std::uint32_t width = in.little_endian(4);
  std::uint32_t height = std::max(in.little_endian(4), 1U);
  if (in.little_endian(4) > 1) throw unsupported_image("a KTX2 volume");
  if (in.little_endian(4) > 1) throw unsupported_image("a KTX2 array");
  const std::uint32_t face_count = in.little_endian(4);
  if (face_count != 1 && face_count != 6) throw damaged_image("KTX2", "it has neither one face nor six");
  check_image_size("KTX2", width, std::int64_t{height} * face_count);
  const std::uint32_t level_count = in.little_endian(4);
  const auto scheme = static_cast<Supercompression>(in.little_endian(4));
  if (scheme == Supercompression::BasisLz || scheme > Supercompression::Zlib)
    throw unsupported_image(fmt::format("KTX2 with supercompression scheme {}", static_cast<unsigned>(scheme)));
  const ByteView descriptor = next_range(in, file, 4);
  const ByteView pairs = next_range(in, file, 4);
  in.take(16);
  ByteView level = next_range(in, file, 8);
  for (std::uint32_t smaller = 1; smaller < level_count; ++smaller) {
    in.take(8);
    const ByteView range = next_range(in, file, 8);
    if (smaller == wanted_level) level = range;
  }
  if (wanted_level > 0 && (wanted_level >= level_count || face_count > 1 || (width | height) >> wanted_level == 0))
    return {};
  width = std::max(width >> wanted_level, 1U);
  height = std::max(height >> wanted_level, 1U);

  const std::uint64_t face_bytes = format.image_bytes(width, height);
  const Bytes plain = scheme == Supercompression::None ? Bytes() : inflated(level, scheme, face_bytes * face_count);
  if (scheme != Supercompression::None) level = plain;
  ByteCursor texels(level, "KTX2");
  std::vector<ByteView> faces(face_count);
  for (ByteView& face : faces) face = texels.take(face_bytes);
  Image image = decode_texels(faces, format, static_cast<int>(width), static_cast<int>(height), decode_blocks);

  const std::string_view swizzle = value_of(pairs, "KTXswizzle").substr(0, 4);
  if (swizzle.size() == 4 && swizzle != "rgba" && swizzle != "rg01") image = swizzled(image, swizzle);
  const std::string_view way = face_count == 1 ? value_of(pairs, "KTXorientation") : "";
  ImageTags tags = image.tags;
  image = reorient(std::move(image), {.flip_x = way.starts_with('l'), .flip_y = way.size() > 1 && way[1] == 'u'});
  if (descriptor.size() >= 16) {
    tags.is_linear = !format.is_srgb && descriptor[14] == linear_transfer;
    if ((descriptor[15] & 1) != 0) straighten_alpha(image);
  }
  image.tags = std::move(tags);
  return image;
}

Bytes ktx2_header(const TextureShape& shape) {
  using namespace ktx;
  const int level_count = shape.level_count();
  const std::size_t width = shape.width, height = shape.height, faces = shape.faces, levels = level_count;
  const Bytes descriptor = format_descriptor(shape);
  const std::string writer = fmt::format("KTXwriter{0}texrender {1}{0}", '\0', version());
  Bytes pairs;
  append_little_endian(pairs, writer.size());
  pairs.insert(pairs.end(), writer.begin(), writer.end());
  pairs.resize((pairs.size() + 3) / 4 * 4);

  const std::size_t descriptor_at = header_bytes + level_entry_bytes * levels;
  const std::size_t pairs_at = descriptor_at + descriptor.size();
  const std::size_t texel_bytes = shape.unit_bytes();
  const std::size_t texels_at = (pairs_at + pairs.size() + texel_bytes - 1) / texel_bytes * texel_bytes;
  Bytes file(identifier.begin(), identifier.end());
  for (const std::size_t word : std::to_array<std::size_t>(
           {format_number(shape), shape.blocks ? 1 : texel_bytes / 4, width, height, 0, 0, faces, levels, 0,
            descriptor_at, descriptor.size(), pairs_at, pairs.size(), 0, 0, 0, 0}))
    append_little_endian(file, word);

  // The index starts with the largest level, and the data with the smallest.
  const auto level_bytes = [&](int level) { return faces * shape.face_bytes(level, level + 1); };
  std::size_t end = texels_at;
  for (int level = 0; level < level_count; ++level) end += level_bytes(level);
  for (int level = 0; level < level_count; ++level) {
    end -= level_bytes(level);
    for (const std::size_t word : {end, level_bytes(level), level_bytes(level)})
      append_little_endian(file, word, 8);
  }
  file.insert(file.end(), descriptor.begin(), descriptor.end());
  file.insert(file.end(), pairs.begin(), pairs.end());
  file.resize(texels_at);
  return file;
}

}  // namespace texrender
