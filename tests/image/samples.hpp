#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

#include "image/decode.hpp"
#include "image/encode.hpp"
#include "support/files.hpp"

// Files are spelled out as strings of bytes.
namespace texrender::testing {

inline std::string raw(std::initializer_list<int> values) {
  return {values.begin(), values.end()};
}

inline std::string little_endian(std::initializer_list<std::int64_t> values, int size = 4) {
  std::string bytes;
  for (const std::int64_t value : values) {
    for (int i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
  }
  return bytes;
}

inline std::string big_endian(std::initializer_list<std::int64_t> values, int size = 4) {
  std::string bytes;
  for (const std::int64_t value : values) {
    for (int i = size - 1; i >= 0; --i) bytes += static_cast<char>(value >> (8 * i));
  }
  return bytes;
}

inline Image decoded(const std::string& file) {
  return decode_image(as_bytes(file));
}

inline std::string encoded(const Image& image, ImageFormat format, const EncodeOptions& options = {}) {
  return std::string(as_text(encode_image(image, format, options)));
}

inline std::string refusal(const std::string& file) {
  return refusal_of([&] { decoded(file); });
}

template <class Sample>
std::vector<Sample> samples_of(const Image& image) {
  return {image.row<Sample>(0), image.row<Sample>(image.height)};
}

/// Slopes with a little noise.
inline Image test_picture(int width, int height, int channels) {
  Image image(width, height, channels);
  std::uint32_t state = 1;
  for (int y = 0; y < height; ++y) {
    std::uint8_t* row = image.row(y);
    for (int i = 0; i < width * channels; ++i) {
      state = state * 1664525 + 1013904223;
      row[i] = static_cast<std::uint8_t>(i / channels + y * (i % channels) + (state >> 30));
    }
  }
  return image;
}

}  // namespace texrender::testing
