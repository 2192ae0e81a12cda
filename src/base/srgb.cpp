#include "base/srgb.hpp"

#include <cmath>

namespace texrender {

float decode_srgb(float encoded) {
  return static_cast<float>(encoded <= 0.04045F ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4));
}

float encode_srgb(float linear) {
  return static_cast<float>(linear <= 0.0031308F ? linear * 12.92 : 1.055 * std::pow(linear, 1 / 2.4) - 0.055);
}

const std::array<float, 256>& srgb_byte_table() {
  static const auto table = [] {
    std::array<float, 256> values{};
    for (int byte = 0; byte < 256; ++byte) values[byte] = decode_srgb(static_cast<float>(byte) / 255);
    return values;
  }();
  return table;
}

const SrgbByteEncoder& SrgbByteEncoder::instance() {
  static const SrgbByteEncoder encoder;
  return encoder;
}

SrgbByteEncoder::SrgbByteEncoder() {
  for (int byte = 0; byte < 256; ++byte) thresholds_[byte] = decode_srgb((static_cast<float>(byte) + 0.5F) / 255);
  std::uint8_t byte = 0;
  for (std::uint32_t bucket = 0; bucket < floors_.size(); ++bucket) {
    while (std::bit_cast<float>((bucket + first_bucket) << shift) >= thresholds_[byte]) ++byte;
    floors_[bucket] = byte;
  }
}

}  // namespace texrender
