#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "base/error.hpp"
#include "image/image.hpp"

// What the decoders share: bounds-checked reading, refusals, and allocation that a lying header cannot abuse.
namespace texrender {

constexpr std::string_view readable_formats =
    "PNG, JPEG, WebP, GIF, BMP, TGA, TIFF, PSD, Netpbm, Radiance, OpenEXR, KTX2 or DDS";

/// An image of up to this many pixels costs too little for its header to be doubted.
constexpr std::int64_t cheap_pixels = 4096 * 4096;

Error truncated_image(std::string_view format);
Error damaged_image(std::string_view format, std::string_view cause);
Error unsupported_image(std::string_view what);

/// Refuses a size that is empty or past the limits.
void check_image_size(std::string_view format, std::int64_t width, std::int64_t height);

/// As `check_image_size`, for a canvas of which the file stores only `stored_pixels`. Refuses a huge empty one.
void check_canvas_size(std::string_view format, std::int64_t width, std::int64_t height,
                       std::int64_t stored_pixels);

/// Reads a file from front to back. Reading past its end is a `truncated_image`.
class ByteCursor {
public:
  ByteCursor(ByteView bytes, std::string_view format) : rest_(bytes), format_(format) {}

  ByteView rest() const { return rest_; }

  ByteView take(std::size_t count) {
    if (count > rest_.size()) throw truncated_image(format_);
    const ByteView taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }
  std::uint8_t byte() { return take(1)[0]; }
  std::uint32_t big_endian(int size);
  std::uint32_t little_endian(int size);
  /// The text up to `end`, which is passed over.
  std::string_view until(char end);

private:
  ByteView rest_;
  std::string_view format_;
};

/// An image that takes memory as its rows arrive, so a file that claims more than it holds fails cheaply.
class GrowingImage {
public:
  GrowingImage(int width, int height, int channels, SampleType type = SampleType::U8);

  const Image& image() const { return image_; }
  /// Adds zeroed rows and returns the first of them.
  std::uint8_t* add_rows(int count);
  Image finish() { return std::move(image_); }

private:
  Image image_;
};

/// The colours of an indexed image.
struct Palette {
  std::array<std::array<std::uint8_t, 4>, 256> colors{};
  int size = 0;
  int channels = 3;

  /// Writes the colours of `count` indices of `bits` each. An index that has no colour is a `damaged_image`.
  void expand(const std::uint8_t* indices, int bits, int count, std::uint8_t* out, std::string_view format) const;
};

}  // namespace texrender
