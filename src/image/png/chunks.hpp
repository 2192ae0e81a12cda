#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "image/codec/reading.hpp"
#include "image/image.hpp"

// The chunk structure of a PNG file (W3C PNG Specification, third edition).
namespace texrender::png {

constexpr std::string_view signature = "\x89PNG\r\n\x1a\n";

enum class ColorType : std::uint8_t { Grey = 0, Rgb = 2, Indexed = 3, GreyAlpha = 4, Rgba = 6 };

struct Chunk {
  std::string_view type;
  ByteView data;
};

/// Whether the file starts with Apple's CgBI chunk, which changes how the pixels are stored.
inline bool is_apples(ByteView file) {
  return file.size() >= 16 && as_text(file).substr(12, 4) == "CgBI";
}

/// The chunks before IEND that mean something to us, with their checksums checked.
std::vector<Chunk> read_chunks(ByteView file);

void append_chunk(Bytes& file, std::string_view type, ByteView data);
void append_big_endian(Bytes& bytes, std::uint32_t value, int size = 4);

/// What all the frames of a file have in common.
struct Header {
  int width = 0;
  int height = 0;
  int depth = 0;
  ColorType color_type = ColorType::Grey;
  bool interlaced = false;
  Palette palette;           ///< For indexed colour, and for grey of under 8 bits.
  ByteView transparent_key;  ///< Otherwise, the transparent colour, if any, as 16-bit samples.

  int stored_channels() const;
};

Header read_header(const std::vector<Chunk>& chunks);

/// Decodes the image or a frame, from the pieces of its zlib stream.
Image decode_pixels(const Header& header, int width, int height, const std::vector<ByteView>& stream);

}  // namespace texrender::png
