#include "texels/resample.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <glm/common.hpp>

#include "base/parallel.hpp"
#include "base/srgb.hpp"

namespace texrender {
namespace {

constexpr int rows_per_task = 32;

/// The share that each old pixel has in each new one, along one axis.
struct Coverage {
  Coverage(int old_size, int new_size) {
    const double ratio = static_cast<double>(old_size) / new_size;
    for (int i = 0; i < new_size; ++i) {
      starts.push_back(shares.size());
      for (int old = static_cast<int>(i * ratio); old < old_size && old < (i + 1) * ratio; ++old) {
        const double overlap = std::min(old + 1.0, (i + 1) * ratio) - std::max<double>(old, i * ratio);
        shares.emplace_back(old, static_cast<float>(overlap / ratio));
      }
    }
    starts.push_back(shares.size());
  }

  std::span<const std::pair<int, float>> of(int i) const { return {&shares[starts[i]], starts[i + 1] - starts[i]}; }

  std::vector<std::size_t> starts;
  std::vector<std::pair<int, float>> shares;
};

template <int channels, bool srgb>
void halve_byte_rows(const Image& image, Image& half, int begin, int end) {
  const auto& linear = srgb_byte_table();
  const auto& encode = SrgbByteEncoder::instance();
  for (int y = begin; y < end; ++y) {
    const std::uint8_t* top = image.row(2 * y);
    const std::uint8_t* bottom = image.row(2 * y + 1);
    std::uint8_t* out = half.row(y);
    for (int x = half.width; x > 0; --x, top += 2 * channels, bottom += 2 * channels, out += channels) {
#pragma GCC unroll 4
      for (int c = 0; c < channels; ++c) {
        if (srgb && c < 3) {
          out[c] = encode(0.25F * (linear[top[c]] + linear[top[c + channels]] +
                                   (linear[bottom[c]] + linear[bottom[c + channels]])));
        } else {
          // Ties go up and down in turn, or each level would be brighter than the last.
          out[c] = (top[c] + top[c + channels] + bottom[c] + bottom[c + channels] + 1 + ((x ^ y) & 1)) / 4;
        }
      }
    }
  }
}

template <std::size_t sample>
void widen_row(const std::uint8_t* from, std::uint8_t* to, std::size_t count) {
  // Copying four samples at a time takes one instruction; the fourth lands in alpha.
  for (std::size_t x = 0; x + 1 < count; ++x) std::memcpy(to + 4 * sample * x, from + 3 * sample * x, 4 * sample);
  std::memcpy(to + 4 * sample * (count - 1), from + 3 * sample * (count - 1), 3 * sample);
}

bool is_curved(const Image& image, bool srgb, int channel) {
  return srgb && !(image.has_alpha() && channel == image.channels - 1);
}

}  // namespace

void read_linear(const Image& image, bool srgb, int x, int y, int count, float* samples) {
  const int first = x * image.channels;
  const int total = count * image.channels;
  if (image.type == SampleType::F32) {
    std::copy_n(image.row<float>(y) + first, total, samples);
    return;
  }
  const auto& linear = srgb_byte_table();
  for (int channel = 0; channel < image.channels; ++channel) {
    const bool curved = is_curved(image, srgb, channel);
    if (image.type == SampleType::U8) {
      const std::uint8_t* row = image.row(y) + first;
      for (int i = channel; i < total; i += image.channels) samples[i] = curved ? linear[row[i]] : row[i] / 255.0F;
    } else {
      const std::uint16_t* row = image.row<std::uint16_t>(y) + first;
      for (int i = channel; i < total; i += image.channels) {
        samples[i] = curved ? decode_srgb(row[i] / 65535.0F) : row[i] / 65535.0F;
      }
    }
  }
}

void write_linear(Image& image, bool srgb, int x, int y, int count, const float* samples) {
  const int first = x * image.channels;
  const int total = count * image.channels;
  if (image.type == SampleType::F32) {
    std::copy_n(samples, total, image.row<float>(y) + first);
    return;
  }
  if (image.type == SampleType::U16) {
    std::transform(samples, samples + total, image.row<std::uint16_t>(y) + first,
                   [](float sample) { return std::lrint(std::clamp(sample, 0.0F, 1.0F) * 65535); });
    return;
  }
  const auto& encode = SrgbByteEncoder::instance();
  std::uint8_t* row = image.row(y) + first;
  for (int channel = 0; channel < image.channels; ++channel) {
    const bool curved = is_curved(image, srgb, channel);
    for (int i = channel; i < total; i += image.channels) {
      row[i] = curved ? encode(samples[i])
                      : static_cast<std::uint8_t>(std::lrint(std::clamp(samples[i], 0.0F, 1.0F) * 255));
    }
  }
}

vec4 color_at(const Image& image, bool srgb, int x, int y) {
  std::array<float, 4> samples{0, 0, 0, 1};
  if (image.type == SampleType::F32) {
    const float* pixel = image.row<float>(y) + x * image.channels;
    return {pixel[0], pixel[1], pixel[2], image.channels == 4 ? pixel[3] : 1};
  }
  if (image.type == SampleType::U8 && srgb) {
    const auto& linear = srgb_byte_table();
    const std::uint8_t* pixel = image.row(y) + x * image.channels;
    return {linear[pixel[0]], linear[pixel[1]], linear[pixel[2]], image.channels == 4 ? pixel[3] / 255.0F : 1};
  }
  read_linear(image, srgb, x, y, 1, samples.data());
  return {samples[0], samples[1], samples[2], samples[3]};
}

vec4 bilinear_color(const Image& image, bool srgb, vec2 place) {
  // In this order, a place that is no number becomes 0.
  place = glm::min(glm::max(vec2(0), place - 0.5F), vec2(image.width, image.height) - 1.0F);
  const ivec2 low(place);
  const vec2 share = place - vec2(low);
  const ivec2 high = low + ivec2(glm::greaterThan(share, vec2(0)));
  const auto in_row = [&](int row) {
    return glm::mix(color_at(image, srgb, low.x, row), color_at(image, srgb, high.x, row), share.x);
  };
  return glm::mix(in_row(low.y), in_row(high.y), share.y);
}

void set_color(Image& image, bool srgb, int x, int y, const vec4& color) {
  const std::array<float, 4> samples{color.r, color.g, color.b, color.a};
  write_linear(image, srgb, x, y, 1, samples.data());
}

void copy_as_rgba(const Image& from, Image& to, ivec2 origin) {
  for (int y = 0; y < from.height; ++y) {
    std::uint8_t* row = to.row(origin.y + y) + origin.x * to.pixel_bytes();
    if (from.channels == 4) {
      std::memcpy(row, from.row(y), from.row_bytes());
    } else {
      (from.type == SampleType::U8 ? widen_row<1> : widen_row<4>)(from.row(y), row, from.width);
    }
  }
}

Image resized(const Image& image, bool srgb, int width, int height) {
  Image result(width, height, image.channels, image.type == SampleType::U8 ? SampleType::U8 : SampleType::F32);
  const Coverage columns(image.width, width);
  const Coverage rows(image.height, height);
  const int channels = image.channels;
  parallel_ranges(height, rows_per_task, [&](int begin, int end) {
    std::vector<float> old_row(static_cast<std::size_t>(image.width) * channels);
    std::vector<float> blend;
    std::vector<float> new_row;
    for (int y = begin; y < end; ++y) {
      blend.assign(old_row.size(), 0);
      for (const auto& [old_y, share] : rows.of(y)) {
        read_linear(image, srgb, 0, old_y, image.width, old_row.data());
        for (std::size_t i = 0; i < blend.size(); ++i) blend[i] += share * old_row[i];
      }
      new_row.assign(static_cast<std::size_t>(width) * channels, 0);
      for (int x = 0; x < width; ++x) {
        for (const auto& [old_x, share] : columns.of(x)) {
          for (int c = 0; c < channels; ++c) new_row[x * channels + c] += share * blend[old_x * channels + c];
        }
      }
      write_linear(result, srgb, 0, y, width, new_row.data());
    }
  });
  return result;
}

Image enlarged(const Image& image, bool srgb, int width, int height) {
  Image result(width, height, image.channels, image.type);
  const vec2 size(image.width, image.height);
  parallel_ranges(height, rows_per_task, [&](int begin, int end) {
    for (int y = begin; y < end; ++y) {
      for (int x = 0; x < width; ++x) {
        set_color(result, srgb, x, y,
                  bilinear_color(image, srgb, (vec2(x, y) + 0.5F) * size / vec2(width, height)));
      }
    }
  });
  return result;
}

Image halved(const Image& image, bool srgb) {
  if (image.type != SampleType::U8 || image.channels < 3 || image.width % 2 != 0 || image.height % 2 != 0) {
    return resized(image, srgb, std::max(image.width / 2, 1), std::max(image.height / 2, 1));
  }
  Image half(image.width / 2, image.height / 2, image.channels);
  const auto halve = image.channels == 3 ? (srgb ? halve_byte_rows<3, true> : halve_byte_rows<3, false>)
                                         : (srgb ? halve_byte_rows<4, true> : halve_byte_rows<4, false>);
  parallel_ranges(half.height, 4 * rows_per_task, [&](int begin, int end) { halve(image, half, begin, end); });
  return half;
}

}  // namespace texrender
