#pragma once

#include <array>
#include <bit>
#include <cstdint>

// The sRGB transfer function (IEC 61966-2-1).
namespace texrender {

float decode_srgb(float encoded);
float encode_srgb(float linear);

/// The linear value of each byte.
const std::array<float, 256>& srgb_byte_table();

/// Turns linear values into the nearest sRGB byte, exactly and without `pow`.
class SrgbByteEncoder {
public:
  static const SrgbByteEncoder& instance();

  std::uint8_t operator()(float linear) const {
    const float clamped = linear > darkest ? (linear < 1.0F ? linear : 1.0F) : darkest;  // NaN becomes black
    const std::uint8_t floor = floors_[(std::bit_cast<std::uint32_t>(clamped) >> shift) - first_bucket];
    return floor + (clamped >= thresholds_[floor] ? 1 : 0);
  }

private:
  SrgbByteEncoder();

  // Buckets are 1/128 of an octave, which is less than the step from any byte to the next.
  static constexpr float darkest = 1.0F / 8192;
  static constexpr int shift = 16;
  static constexpr std::uint32_t first_bucket = std::bit_cast<std::uint32_t>(darkest) >> shift;

  std::array<std::uint8_t, 13 * 128 + 1> floors_{};
  std::array<float, 256> thresholds_{};  ///< Where each byte gives way to the next.
};

}  // namespace texrender
