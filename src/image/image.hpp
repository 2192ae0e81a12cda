#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "base/bytes.hpp"
#include "base/memory.hpp"

namespace texrender {

/// Integer samples are as the file stores them, usually sRGB; floats are linear.
enum class SampleType { U8, U16, F32 };

constexpr std::size_t size_of(SampleType type) {
  return type == SampleType::U8 ? 1 : type == SampleType::U16 ? 2 : 4;
}

/// CIE x and y of red, green, blue and white.
using Chromaticities = std::array<float, 8>;

/// What a file says about its pixels. Decoders only record it; whoever uses the image decides what applies.
struct ImageTags {
  enum class Holds {
    Picture,
    Panorama,
    Cube,         ///< Six faces, one below the other.
    OpenExrCube,  ///< The same, in that format's own order.
  };

  Holds holds = Holds::Picture;
  Bytes profile;  ///< ICC.
  std::optional<Chromaticities> chromaticities;
  int stored_bits = 0;      ///< Of a sample, if it has fewer than the decoded ones.
  bool is_linear = false;   ///< Its integers have no sRGB curve.
  bool lacks_blue = false;  ///< Only red and green were stored, as for a normal map.
  std::string xmp;
  std::string warning;  ///< What is doubtful about the file, though it was read.
};

/// Tightly packed rows, top row first, with straight alpha.
struct Image {
  int width = 0;
  int height = 0;
  int channels = 0;  ///< 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA.
  SampleType type = SampleType::U8;
  Bytes bytes;
  ImageTags tags;

  Image() = default;
  Image(int columns, int rows, int channel_count, SampleType sample_type = SampleType::U8)
      : width(columns), height(rows), channels(channel_count), type(sample_type) {
    reserve_to_fill(bytes, row_bytes() * rows);
    bytes.resize(row_bytes() * rows);
  }

  bool has_alpha() const { return channels % 2 == 0; }
  std::size_t pixel_count() const { return static_cast<std::size_t>(width) * height; }
  std::size_t byte_size() const { return bytes.size(); }
  std::size_t pixel_bytes() const { return channels * size_of(type); }
  std::size_t row_bytes() const { return width * pixel_bytes(); }

  template <class Sample = std::uint8_t>
  Sample* row(int y) {
    return reinterpret_cast<Sample*>(bytes.data() + y * row_bytes());
  }
  template <class Sample = std::uint8_t>
  const Sample* row(int y) const {
    return reinterpret_cast<const Sample*>(bytes.data() + y * row_bytes());
  }
};

}  // namespace texrender
