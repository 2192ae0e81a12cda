// Windows and OS/2 bitmaps. stb_image would not do: it lacks run-length encoding, misreads the 56-byte header that
// GIMP and Photoshop write, and pads a short file.
#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

enum class Compression : std::uint32_t { None, Rle8, Rle4, Masks, Jpeg, Png, AlphaMasks };

struct Header {
  int width = 0;
  int height = 0;
  bool bottom_up = true;
  int bits = 0;
  Compression compression = Compression::None;
  std::array<std::uint32_t, 4> masks{};  ///< Where red, green, blue and alpha are in a pixel of over 8 bits.
  Palette palette;
  ByteView pixels;

  bool run_length_encoded() const { return compression == Compression::Rle8 || compression == Compression::Rle4; }
};

void check_layout(const Header& header) {
  const int bits = header.bits;
  switch (header.compression) {
    case Compression::None:
      if (bits == 24 || (bits <= 32 && std::has_single_bit<unsigned>(bits))) return;
      break;
    case Compression::Rle8:
    case Compression::Rle4:
      if (bits == (header.compression == Compression::Rle8 ? 8 : 4)) return;
      break;
    case Compression::Masks:
    case Compression::AlphaMasks:
      if (bits == 16 || bits == 32) return;
      break;
    default: break;
  }
  throw unsupported_image(
      fmt::format("{}-bit BMP with compression {}", bits, static_cast<std::uint32_t>(header.compression)));
}

Palette read_palette(ByteView entries, std::size_t entry_size) {
  Palette palette{.size = static_cast<int>(std::min<std::size_t>(entries.size() / entry_size, 256))};
  for (int i = 0; i < palette.size; ++i) {
    const ByteView entry = entries.subspan(i * entry_size);
    palette.colors[i] = {entry[2], entry[1], entry[0]};
  }
  return palette;
}

Header read_header(ByteView file) {
  constexpr std::size_t file_header_size = 14;
  ByteCursor in(file, "BMP");
  in.take(10);
  const std::size_t pixel_offset = in.little_endian(4);
  const std::size_t info_size = in.little_endian(4);
  const bool os2 = info_size == 12;
  if ((!os2 && info_size < 40) || info_size > 124 || pixel_offset < file_header_size + info_size) {
    throw damaged_image("BMP", "its header has a wrong length");
  }
  const std::int64_t width = static_cast<std::int32_t>(in.little_endian(os2 ? 2 : 4));
  const std::int64_t height = static_cast<std::int32_t>(in.little_endian(os2 ? 2 : 4));
  check_image_size("BMP", width, std::abs(height));
  in.take(2);
  Header header{static_cast<int>(width), static_cast<int>(std::abs(height)), height > 0,
                static_cast<int>(in.little_endian(2))};
  if (!os2) {
    header.compression = static_cast<Compression>(in.little_endian(4));
    in.take(20);
  }
  check_layout(header);

  if (header.compression >= Compression::Masks) {
    const int count = header.compression == Compression::AlphaMasks || info_size >= 56 ? 4 : 3;
    for (int c = 0; c < count; ++c) header.masks[c] = in.little_endian(4);
    if (header.masks[0] == 0 || header.masks[1] == 0 || header.masks[2] == 0) {
      throw damaged_image("BMP", "a colour has no bits");
    }
  } else if (header.bits == 16) {
    header.masks = {0x7C00, 0x3E0, 0x1F, 0};
  } else {
    header.masks = {0xFF0000, 0xFF00, 0xFF, header.bits == 32 ? 0xFF000000 : 0};
  }

  ByteCursor body(file, "BMP");
  header.palette = read_palette(body.take(pixel_offset).subspan(file_header_size + info_size), os2 ? 3 : 4);
  header.pixels = body.rest();
  return header;
}

/// Calls `put(x, y, index)` for each pixel that the runs set. They may skip some, and overrun a row's end.
template <class Put>
void for_each_run_pixel(const Header& header, const Put& put) {
  enum Escape { EndOfRow, EndOfImage, Skip };
  ByteCursor in(header.pixels, "BMP");
  std::int64_t x = 0;
  std::int64_t y = 0;
  const auto emit = [&](int byte, int i) {
    if (x < header.width) put(x, y, header.bits == 8 ? byte : i % 2 == 0 ? byte >> 4 : byte & 15);
    ++x;
  };
  while (y < header.height) {
    const int count = in.byte();
    const int value = in.byte();
    if (count > 0) {
      for (int i = 0; i < count; ++i) emit(value, i);
    } else if (value == EndOfImage) {
      return;
    } else if (value == EndOfRow) {
      x = 0;
      ++y;
    } else if (value == Skip) {
      x += in.byte();
      y += in.byte();
    } else {
      const ByteView literal = in.take((value * header.bits + 15) / 16 * 2);
      for (int i = 0; i < value; ++i) emit(literal[i * header.bits / 8], i);
    }
  }
}

Image read_runs(const Header& header) {
  std::int64_t stored = 0;
  for_each_run_pixel(header, [&](std::int64_t, std::int64_t, int) { ++stored; });
  check_canvas_size("BMP", header.width, header.height, stored);
  Image indices(header.width, header.height, 1);
  for_each_run_pixel(header, [&](std::int64_t x, std::int64_t y, int index) { indices.row(y)[x] = index; });
  Image image(header.width, header.height, 3);
  for (int y = 0; y < image.height; ++y) header.palette.expand(indices.row(y), 8, image.width, image.row(y), "BMP");
  return image;
}

void unpack_row(const Header& header, const std::uint8_t* in, int channels, std::uint8_t* out) {
  const int size = header.bits / 8;
  for (int c = 0; c < channels; ++c) {
    const std::uint32_t mask = header.masks[c];
    const double scale = 255.0 / mask;
    for (int x = 0; x < header.width; ++x) {
      std::uint32_t pixel = 0;
      for (int i = 0; i < size; ++i) pixel |= std::uint32_t{in[x * size + i]} << (8 * i);
      out[x * channels + c] = (static_cast<int>((pixel & mask) * scale * 2) + 1) / 2;
    }
  }
}

Image read_rows(const Header& header) {
  const std::size_t row_size = (static_cast<std::size_t>(header.width) * header.bits + 31) / 32 * 4;
  const ByteView rows = ByteCursor(header.pixels, "BMP").take(row_size * header.height);
  Image image(header.width, header.height, header.masks[3] != 0 ? 4 : 3);
  for (int y = 0; y < image.height; ++y) {
    if (header.bits <= 8) {
      header.palette.expand(&rows[y * row_size], header.bits, image.width, image.row(y), "BMP");
    } else {
      unpack_row(header, &rows[y * row_size], image.channels, image.row(y));
    }
  }
  if (header.compression == Compression::None) fill_unused_alpha(image);
  return image;
}

}  // namespace

Image decode_bmp(ByteView file) {
  const Header header = read_header(file);
  return reorient(header.run_length_encoded() ? read_runs(header) : read_rows(header),
                  {.flip_y = header.bottom_up});
}

}  // namespace texrender
