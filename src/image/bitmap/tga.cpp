#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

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

/// stb_image wants a palette only where it is used, and then from its first entry on.
Bytes with_plain_palette(ByteView file, const TgaHeader& header) {
  const bool is_used = header.kind == TgaHeader::Kind::Indexed;
  const std::size_t entry_size = (header.palette_bits + 7) / 8;
  const int entries = is_used ? header.palette_start + header.palette_size : 0;
  if (entries > 0xFFFF) throw damaged_image("TGA", "its palette ends past the last index");
  const ByteView rest =
      file.subspan(header_size + header.id_size + (is_used ? 0 : header.palette_size * entry_size));
  Bytes plain(file.begin(), file.begin() + header_size);
  plain[0] = plain[3] = plain[4] = 0;
  plain[1] = is_used ? 1 : 0;
  plain[5] = entries & 255;
  plain[6] = entries >> 8;
  plain.resize(header_size + (is_used ? header.palette_start * entry_size : 0));
  plain.insert(plain.end(), rest.begin(), rest.end());
  return plain;
}

enum class TgaAlpha { Absent, Straight = 3, Premultiplied };

/// From the "attributes type" in the extension area of TGA 2.0, where 0 to 2 say that the bits are no alpha.
TgaAlpha declared_alpha(ByteView file) {
  constexpr std::string_view signature("TRUEVISION-XFILE.\0", 18);
  constexpr std::size_t footer_size = 26;
  constexpr std::size_t type_offset = 494;
  if (file.size() < footer_size || !as_text(file).ends_with(signature)) return TgaAlpha::Straight;
  const std::size_t area = ByteCursor(file.last(footer_size), "TGA").little_endian(4);
  if (area == 0 || area + type_offset >= file.size()) return TgaAlpha::Straight;
  return file[area + type_offset] < 3 ? TgaAlpha::Absent : static_cast<TgaAlpha>(file[area + type_offset]);
}

}  // namespace

bool looks_like_tga(ByteView file) {
  if (file.size() < header_size) return false;
  const TgaHeader header = read_tga_header(file);
  const bool has_byte_depth = header.bits == 8 || header.bits == 16;
  const bool has_palette = header.palette_type == 1 && is_color_depth(header.palette_bits);
  if (header.palette_type != 0 && !has_palette) return false;
  switch (header.kind) {
    case TgaHeader::Kind::Indexed: return has_palette && has_byte_depth;
    case TgaHeader::Kind::Color: return is_color_depth(header.bits);
    case TgaHeader::Kind::Grey: return has_byte_depth;
  }
  return false;
}

Image decode_tga(ByteView file) {
  const TgaHeader header = read_tga_header(file);
  check_image_size("TGA", header.width, header.height);
  check_complete(file, header);
  const Bytes plain = header.palette_type == 1 ? with_plain_palette(file, header) : Bytes();
  Image image = decode_with_stb(plain.empty() ? file : plain, "TGA", std::int64_t{header.width} * header.height);
  const TgaAlpha alpha = declared_alpha(file);
  if (alpha == TgaAlpha::Absent) image = without_alpha(image);
  if (alpha == TgaAlpha::Premultiplied) straighten_alpha(image);
  if (header.alpha_bits == 0) fill_unused_alpha(image);
  fill_unused_alpha_of_picture(image);
  return reorient(std::move(image), {.flip_x = header.right_to_left});
}

}  // namespace texrender
