#include "trace/sampling.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace texrender {
namespace {

std::uint32_t mixed(std::uint32_t h) {
  h = (h ^ (h >> 16)) * 0x21f0aaadU;
  h = (h ^ (h >> 15)) * 0x735a2d97U;
  return h ^ (h >> 15);
}

std::uint32_t reversed(std::uint32_t x) {
  x = std::byteswap(x);
  x = (x & 0x0f0f0f0fU) << 4 | (x >> 4 & 0x0f0f0f0fU);
  x = (x & 0x33333333U) << 2 | (x >> 2 & 0x33333333U);
  return (x & 0x55555555U) << 1 | (x >> 1 & 0x55555555U);
}

/// Flips each bit by a hash of the bits below it. On reversed numbers, that is Owen's scrambling.
std::uint32_t scrambled(std::uint32_t x, std::uint32_t key) {
  x ^= x * 0x3d20adeaU;
  x += key;
  x *= (key >> 16) | 1;
  x ^= x * 0x05526c56U;
  return x ^ x * 0x53a22864U;
}

/// Sobol's second dimension, with its bits reversed: the product with Pascal's triangle modulo 2.
std::uint32_t pascal(std::uint32_t x) {
  x ^= x >> 16;
  x ^= (x & 0xff00ff00U) >> 8;
  x ^= (x & 0xf0f0f0f0U) >> 4;
  x ^= (x & 0xccccccccU) >> 2;
  return x ^ (x & 0xaaaaaaaaU) >> 1;
}

}  // namespace

Sampler::Sampler(ivec2 pixel, std::uint32_t seed, std::uint32_t sample)
    : key_(mixed(mixed(seed) + (static_cast<std::uint32_t>(pixel.y) << 16) + pixel.x)) {
  go_to(sample);
}

void Sampler::go_to(std::uint32_t sample) {
  sample_ = sample;
  reversed_sample_ = reversed(sample);
}

vec2 Sampler::pair(std::uint32_t dimension) const {
  const std::uint32_t key = mixed(key_ + dimension * 0x9e3779b9U);
  const std::uint32_t index = reversed(scrambled(reversed_sample_, key));
  const auto fraction = [](std::uint32_t bits) { return static_cast<float>(reversed(bits) >> 8) * 0x1p-24F; };
  return {fraction(scrambled(index, mixed(key + 1))), fraction(scrambled(pascal(index), mixed(key + 2)))};
}

Distribution::Distribution(const std::vector<float>& weights) {
  ends_.reserve(weights.size());
  for (const float weight : weights) ends_.push_back(total_ += weight);
  if (!(total_ > 0)) return;
  for (double& end : ends_) end /= total_;
  const auto parts = static_cast<double>(ends_.size());
  for (std::uint32_t item = 0; guide_.size() < ends_.size(); guide_.push_back(item)) {
    while (ends_[item] <= static_cast<double>(guide_.size()) / parts) ++item;
  }
}

std::size_t Distribution::pick(float& u) const {
  std::size_t item = guide_[static_cast<std::size_t>(u * static_cast<double>(guide_.size()))];
  while (ends_[item] <= u) ++item;
  const double start = item > 0 ? ends_[item - 1] : 0;
  u = stretched(static_cast<float>((u - start) / (ends_[item] - start)), 0, 1);
  return item;
}

// Duff and others, "Building an Orthonormal Basis, Revisited", 2017.
Basis Basis::around(const vec3& normal) {
  const float sign = std::copysign(1.0F, normal.z);
  const float a = -1 / (sign + normal.z);
  const float b = normal.x * normal.y * a;
  return {{1 + sign * normal.x * normal.x * a, sign * b, -sign * normal.x},
          {b, sign + normal.y * normal.y * a, -normal.y},
          normal};
}

vec2 on_circle(float turns) {
  return {std::cos(2 * pi_f * turns), std::sin(2 * pi_f * turns)};
}

vec3 cosine_direction(vec2 u) {
  return {on_circle(u.y) * std::sqrt(u.x), std::sqrt(1 - u.x)};
}

vec3 cone_direction(vec2 u, float height) {
  const float drop = u.x * height;
  return {on_circle(u.y) * std::sqrt(drop * (2 - drop)), 1 - drop};
}

}  // namespace texrender
