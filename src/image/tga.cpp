#include <climits>
#include <cstring>
#include <memory>
#include <new>

#include "image/codecs.hpp"
#include "image/pixels.hpp"
#include "image/reading.hpp"

// Private to this file, so that no other copy of stb_image clashes with it.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_TGA
#define STBI_NO_LINEAR
#define STBI_NO_STDIO
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb/stb_image.h>

namespace texrender {
namespace {

constexpr std::size_t header_size = 18;

struct TgaHeader {
  enum class Kind { Indexed = 1, Color, Grey };

  int id_size = 0;
  int palette_type = 0;
  Kind kind = Kind::Color;
  bool run_length_encoded = false;
  int palette_start = 0;
  int palette_size = 0;
  int palette_bits = 0;
  int width = 0;
  int height = 0;
  int bits = 0;
  int alpha_bits = 0;
  bool right_to_left = false;
};

TgaHeader read_tga_header(ByteView file) {
  const auto word = [&](int offset) { return file[offset] | file[offset + 1] << 8; };
  return {.id_size = file[0],
          .palette_type = file[1],
          .kind = static_cast<TgaHeader::Kind>(file[2] & ~8),
          .run_length_encoded = (file[2] & 8) != 0,
          .palette_start = word(3),
          .palette_size = word(5),
          .palette_bits = file[7],
          .width = word(12),
          .height = word(14),
          .bits = file[16],
          .alpha_bits = file[17] & 15,
          .right_to_left = (file[17] & 16) != 0};
}

bool is_color_depth(int bits) {
  return bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

/// stb_image makes up whatever a short file lacks.
void check_complete(ByteView file, const TgaHeader& header) {
  ByteCursor in(file, "TGA");
  in.take(header_size + header.id_size);
  if (header.palette_type == 1) in.take(header.palette_size * ((header.palette_bits + 7) / 8));
  const std::size_t pixel_size = (header.bits + 7) / 8;
  const std::size_t pixels = static_cast<std::size_t>(header.width) * header.height;
  if (!header.run_length_encoded) {
    in.take(pixels * pixel_size);
    return;
  }
  for (std::size_t done = 0; done < pixels;) {
    const int packet = in.byte();
    const std::size_t count = (packet & 127) + 1;
    in.take(packet > 127 ? pixel_size : count * pixel_size);
    done += count;
    if (done > pixels) throw damaged_image("TGA", "a run goes past the last pixel");
  }
}

}  // namespace

bool looks_like_tga(ByteView file) {
  if (file.size() < header_size) return false;
  const TgaHeader header = read_tga_header(file);
  const bool has_byte_depth = header.bits == 8 || header.bits == 16;
  switch (header.kind) {
    case TgaHeader::Kind::Indexed:
      return header.palette_type == 1 && is_color_depth(header.palette_bits) && has_byte_depth;
    case TgaHeader::Kind::Color: return header.palette_type == 0 && is_color_depth(header.bits);
    case TgaHeader::Kind::Grey: return header.palette_type == 0 && has_byte_depth;
  }
  return false;
}

Image decode_tga(ByteView file) {
  const TgaHeader header = read_tga_header(file);
  check_image_size("TGA", header.width, header.height);
  check_complete(file, header);
  if (header.palette_type == 1 && header.palette_start != 0) throw unsupported_image("TGA with a partial palette");
  if (file.size() > INT_MAX) throw unsupported_image("TGA of over 2 GB");

  int width = 0;
  int height = 0;
  int channels = 0;
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_memory(file.data(), static_cast<int>(file.size()), &width, &height, &channels, 0),
      stbi_image_free);
  if (!pixels) {
    const std::string_view reason = stbi_failure_reason();
    if (reason == "outofmem") throw std::bad_alloc();
    throw reason == "too large" ? unsupported_image("TGA of over 2 GB") : damaged_image("TGA", reason);
  }
  Image image(width, height, channels);
  std::memcpy(image.bytes.data(), pixels.get(), image.bytes.size());
  if (header.alpha_bits == 0) fill_unused_alpha(image);
  return reorient(std::move(image), {.flip_x = header.right_to_left});
}

}  // namespace texrender
