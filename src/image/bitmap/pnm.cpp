// Netpbm's PBM, PGM and PPM, as text (P1 to P3) or as bytes (P4 to P6).
#include <algorithm>

#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"

namespace texrender {
namespace {

bool is_decimal_digit(std::uint8_t c) {
  return c >= '0' && c <= '9';
}

/// The next number, after any space and comments.
std::uint32_t next_pnm_number(ByteCursor& in, int most_digits = 9) {
  std::uint8_t c = in.byte();
  for (; c == '#' || c <= ' '; c = in.byte()) {
    if (c == '#') in.until('\n');
  }
  if (!is_decimal_digit(c)) throw damaged_image("Netpbm", "something else stands in the place of a number");
  std::uint32_t number = c - '0';
  while (--most_digits > 0 && !in.rest().empty() && is_decimal_digit(in.rest()[0]))
    number = 10 * number + (in.byte() - '0');
  return number;
}

/// Scales the samples that `next` gives, of which `full` is white.
template <class Sample, class Next>
Image scaled_samples(Image image, std::uint32_t full, const Next& next) {
  for (Sample& sample : std::span(image.row<Sample>(0), image.pixel_count() * image.channels)) {
    const std::uint64_t stored = next();
    if (stored > full) throw damaged_image("Netpbm", "a sample is greater than its header allows");
    sample = static_cast<Sample>((stored * static_cast<Sample>(~0) + full / 2) / full);
  }
  return image;
}

}  // namespace

Image decode_pnm(ByteView file) {
  ByteCursor in(file, "Netpbm");
  const int variant = in.take(2)[1] - '1';
  const bool is_text = variant < 3;
  const bool is_bitmap = variant % 3 == 0;
  const int channels = variant % 3 == 2 ? 3 : 1;
  const std::int64_t width = next_pnm_number(in);
  const std::int64_t height = next_pnm_number(in);
  check_image_size("Netpbm", width, height);
  const std::uint32_t full = is_bitmap ? 1 : next_pnm_number(in);
  if (full == 0 || full > 65535) throw damaged_image("Netpbm", "its white is not from 1 to 65535");
  const int sample_bytes = full > 255 && !is_text ? 2 : 1;
  in.byte();
  ByteCursor(in).take(height * (is_bitmap && !is_text ? (width + 7) / 8 : width * channels * sample_bytes));
  Image image(static_cast<int>(width), static_cast<int>(height), channels,
              full > 255 ? SampleType::U16 : SampleType::U8);
  if (!is_text && full == 255) {
    std::ranges::copy(in.take(image.byte_size()), image.bytes.begin());
    return image;
  }

  std::int64_t column = 0;
  std::uint8_t bits = 0;
  const auto next = [&]() -> std::uint32_t {
    if (!is_bitmap) return is_text ? next_pnm_number(in) : in.big_endian(sample_bytes);
    if (is_text) return next_pnm_number(in, 1) == 0 ? 1 : 0;
    bits = column % 8 == 0 ? in.byte() : bits << 1;
    column = (column + 1) % width;
    return bits < 128 ? 1 : 0;
  };
  return full > 255 ? scaled_samples<std::uint16_t>(std::move(image), full, next)
                    : scaled_samples<std::uint8_t>(std::move(image), full, next);
}

}  // namespace texrender
