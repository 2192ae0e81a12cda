#pragma once

#include <bit>
#include <cstdint>

// Branch-free arithmetic that compilers vectorise, and that gives the same bits on every machine.
namespace texrender::vector_math {

inline float lesser(float a, float b) {
  return a < b ? a : b;
}

inline float greater(float a, float b) {
  return a > b ? a : b;
}

inline float clamped(float x, float low, float high) {
  return lesser(greater(x, low), high);
}

/// For x > 0. With x = m 2^e and m near 1, ln m = 2 atanh((m - 1) / (m + 1)).
inline float log2_of(float x) {
  const auto bits = std::bit_cast<std::int32_t>(x);
  const std::int32_t exponent = (bits - std::bit_cast<std::int32_t>(0.70710678F)) >> 23;
  const auto mantissa = std::bit_cast<float>(bits - exponent * (1 << 23));
  const float t = (mantissa - 1) / (mantissa + 1);
  const float t2 = t * t;
  return static_cast<float>(exponent) + 2.88539008F * t * (1 + t2 * (1.0F / 3 + t2 * (1.0F / 5 + t2 * (1.0F / 7))));
}

/// For |x| < 126. The fraction goes through the Taylor series of e^t.
inline float exp2_of(float x) {
  const auto biased = static_cast<std::int32_t>(x + 127.5F);
  const float t = (x - static_cast<float>(biased - 127)) * 0.69314718F;
  const float tail = 1.0F / 24 + t * (1.0F / 120 + t * (1.0F / 720));
  return (1 + t * (1 + t * (0.5F + t * (1.0F / 6 + t * tail)))) * std::bit_cast<float>(biased << 23);
}

/// Good to about six digits; 0 unless `base` is positive.
inline float power(float base, float exponent) {
  const float result = exp2_of(clamped(log2_of(greater(base, 1e-30F)) * exponent, -125, 125));
  return base > 0 ? result : 0;
}

/// The sRGB curve, between linear light and levels from 0 to 255.
inline float light_of(float level) {
  const float curved = power(level * (1 / (255 * 1.055F)) + 0.055F / 1.055F, 2.4F);
  return level <= 255 * 0.04045F ? level * (1 / (255 * 12.92F)) : curved;
}

inline float level_of(float light) {
  const float curved = 255 + 255 * 1.055F * (power(light, 1 / 2.4F) - 1);
  return light <= 0.0031308F ? light * (255 * 12.92F) : curved;
}

/// Proportional to linear light, within a percent of white.
inline float rough_light(float level) {
  return level * level * (0.7F * 255 + 0.3F * level);
}

}  // namespace texrender::vector_math
