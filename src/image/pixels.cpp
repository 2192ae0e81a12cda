#include "image/pixels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <type_traits>

#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "image/codec/reading.hpp"
#include "image/encode.hpp"

namespace texrender {
namespace {

/// The bytes of a sample of full alpha.
std::array<std::uint8_t, 4> full_alpha(SampleType type) {
  if (type == SampleType::F32) return std::bit_cast<std::array<std::uint8_t, 4>>(1.0F);
  return {255, 255};
}

template <class Sample>
bool row_is_opaque(const Sample* row, int width, int channels, Sample full) {
  int clear = 0;
  if (channels == 2) {
    for (int x = 0; x < width; ++x) clear |= row[2 * x + 1] < full;
  } else if constexpr (sizeof(Sample) == 1) {
    // The common case, as whole pixels, which vectorises well.
    std::uint32_t common = ~0U;
#pragma omp simd reduction(& : common)
    for (int x = 0; x < width; ++x) {
      std::uint32_t pixel = 0;
      std::memcpy(&pixel, row + 4 * x, 4);
      common &= pixel;
    }
    clear = std::bit_cast<std::array<Sample, 4>>(common)[3] < full;
  } else {
    for (int x = 0; x < width; ++x) clear |= row[4 * x + 3] < full;
  }
  return clear == 0;
}

template <class Sample>
void straighten_samples(Image& image, float full) {
  Sample* pixel = image.row<Sample>(0);
  for (std::size_t i = 0; i < image.pixel_count(); ++i, pixel += image.channels) {
    const float alpha = static_cast<float>(pixel[image.channels - 1]) / full;
    for (int c = 0; alpha > 0 && c < image.channels - 1; ++c) {
      const float straight = static_cast<float>(pixel[c]) / alpha;
      pixel[c] = static_cast<Sample>(std::is_integral_v<Sample> ? std::min(std::round(straight), full)
                                                                : finite_light(straight));
    }
  }
}

/// The value of TIFF tag 274 in the first directory.
std::uint32_t orientation_tag(ByteView tiff) {
  constexpr std::uint32_t orientation = 274;
  ByteCursor in(tiff, "EXIF");
  const bool little_endian = as_text(in.take(4)).starts_with("II");
  const auto number = [&](int size) { return little_endian ? in.little_endian(size) : in.big_endian(size); };
  in.take(number(4) - std::size_t{8});
  for (std::uint32_t entries = number(2); entries > 0; --entries) {
    const std::uint32_t tag = number(2);
    const int size = number(2) == 4 ? 4 : 2;  // LONG, where SHORT is the rule
    in.take(4);
    if (tag == orientation) return number(size);
    in.take(4);
  }
  return 1;
}

}  // namespace

Image reorient(Image image, Reorientation how) {
  if (!how.transpose && !how.flip_x) {
    for (int top = 0, bottom = image.height - 1; how.flip_y && top < bottom; ++top, --bottom) {
      std::swap_ranges(image.row(top), image.row(top + 1), image.row(bottom));
    }
    return image;
  }
  Image upright(how.transpose ? image.height : image.width, how.transpose ? image.width : image.height,
                image.channels, image.type);
  const std::size_t size = image.pixel_bytes();
  const std::size_t x_step = how.transpose ? image.row_bytes() : size;
  const std::size_t y_step = how.transpose ? size : image.row_bytes();
  // Down a few rows at a time, so that both images are walked within the cache.
  parallel_ranges(upright.height, 8, [&](int begin, int end) {
    for (int x = 0; x < upright.width; ++x) {
      const std::uint8_t* column = image.bytes.data() + (how.flip_x ? upright.width - 1 - x : x) * x_step;
      for (int y = begin; y < end; ++y) {
        std::memcpy(upright.row(y) + x * size, column + (how.flip_y ? upright.height - 1 - y : y) * y_step, size);
      }
    }
  });
  return upright;
}

Reorientation reorientation_of_tag(std::uint32_t tag) {
  return {.transpose = tag >= 5 && tag <= 8,
          .flip_x = tag == 2 || tag == 3 || tag == 6 || tag == 7,
          .flip_y = tag == 3 || tag == 4 || tag == 7 || tag == 8};
}

Reorientation exif_reorientation(ByteView exif) {
  if (as_text(exif).starts_with(std::string_view("Exif\0\0", 6))) exif = exif.subspan(6);
  if (exif.empty()) return {};
  try {
    return reorientation_of_tag(orientation_tag(exif));
  } catch (const Error&) {
    return {};
  }
}

bool is_opaque(const Image& image) {
  bool opaque = true;
  for (int y = 0; image.has_alpha() && opaque && y < image.height; ++y) {
    const auto test = [&](auto full) {
      return row_is_opaque(image.row<decltype(full)>(y), image.width, image.channels, full);
    };
    opaque = image.type == SampleType::U8    ? test(std::uint8_t{255})
             : image.type == SampleType::U16 ? test(std::uint16_t{65535})
                                             : test(1.0F);
  }
  return opaque;
}

bool is_only_grey(const Image& image) {
  if (image.channels < 3) return true;
  const std::size_t size = size_of(image.type);
  for (const std::uint8_t* texel = image.row(0); texel != image.row(image.height); texel += image.pixel_bytes()) {
    if (!std::equal(texel, texel + 2 * size, texel + size)) return false;
  }
  return true;
}

Image with_alpha(Image image) {
  if (image.has_alpha()) return image;
  Image result(image.width, image.height, image.channels + 1, image.type);
  const auto alpha = full_alpha(image.type);
  std::uint8_t* out = result.bytes.data();
  for (std::size_t i = 0; i < image.pixel_count(); ++i) {
    out = std::copy_n(&image.bytes[i * image.pixel_bytes()], image.pixel_bytes(), out);
    out = std::copy_n(alpha.data(), size_of(image.type), out);
  }
  return result;
}

Image without_alpha(const Image& image) {
  if (!image.has_alpha()) return image;
  Image result(image.width, image.height, image.channels - 1, image.type);
  for (std::size_t i = 0; i < image.pixel_count(); ++i)
    std::copy_n(&image.bytes[i * image.pixel_bytes()], result.pixel_bytes(),
                &result.bytes[i * result.pixel_bytes()]);
  return result;
}

Image with_samples(const Image& image, SampleType type) {
  if (image.type == type && image.channels >= 3) return image;
  Image result(image.width, image.height, image.has_alpha() ? 4 : 3, type);
  for (std::size_t i = 0; i < result.pixel_count() * result.channels; ++i) {
    const int channel = static_cast<int>(i % result.channels);
    const std::size_t from = i / result.channels * image.channels + (channel == 3         ? image.channels - 1
                                                                     : image.channels < 3 ? 0
                                                                                          : channel);
    float value = image.type == SampleType::U8    ? static_cast<float>(image.bytes[from]) / 255
                  : image.type == SampleType::U16 ? static_cast<float>(image.row<std::uint16_t>(0)[from]) / 65535
                                                  : image.row<float>(0)[from];
    if (channel < 3 && (image.type == SampleType::F32) != (type == SampleType::F32))
      value = type == SampleType::F32 ? decode_srgb(value) : encode_srgb(value);
    if (type == SampleType::F32) result.row<float>(0)[i] = value;
    if (type == SampleType::U16) result.row<std::uint16_t>(0)[i] = std::lround(65535 * std::min(value, 1.0F));
    if (type == SampleType::U8) result.bytes[i] = std::lround(255 * std::min(value, 1.0F));
  }
  return result;
}

void paste(const Image& part, std::int64_t left, std::int64_t top, Image& canvas) {
  const std::int64_t begin = std::max<std::int64_t>(left, 0);
  const std::int64_t end = std::min<std::int64_t>(left + part.width, canvas.width);
  const std::int64_t bottom = std::min<std::int64_t>(top + part.height, canvas.height);
  const std::size_t size = part.pixel_bytes();
  for (std::int64_t y = std::max<std::int64_t>(top, 0); begin < end && y < bottom; ++y) {
    std::memcpy(canvas.row(y) + begin * size, part.row(y - top) + (begin - left) * size, (end - begin) * size);
  }
}

Image cropped(const Image& image, int x, int y, int width, int height) {
  Image part(width, height, image.channels, image.type);
  paste(image, -x, -y, part);
  return part;
}

Image on_canvas(Image part, std::int64_t left, std::int64_t top, int width, int height) {
  if (left == 0 && top == 0 && part.width == width && part.height == height) return part;
  Image canvas(width, height, part.channels, part.type);
  paste(part, left, top, canvas);
  return canvas;
}

void fill_unused_alpha(Image& image) {
  if (!image.has_alpha()) return;
  const std::size_t size = size_of(image.type);
  const std::size_t first = image.pixel_bytes() - size;
  for (std::size_t i = first; i < image.bytes.size(); i += image.pixel_bytes()) {
    if (std::any_of(&image.bytes[i], &image.bytes[i] + size, std::identity())) return;
  }
  const auto full = full_alpha(image.type);
  for (std::size_t i = first; i < image.bytes.size(); i += image.pixel_bytes())
    std::copy_n(full.data(), size, &image.bytes[i]);
}

void fill_unused_alpha_of_picture(Image& image) {
  if (std::ranges::any_of(image.bytes, std::identity())) fill_unused_alpha(image);
}

void straighten_alpha(Image& image) {
  if (!image.has_alpha()) return;
  if (image.type == SampleType::U8) straighten_samples<std::uint8_t>(image, 255);
  if (image.type == SampleType::U16) straighten_samples<std::uint16_t>(image, 65535);
  if (image.type == SampleType::F32) straighten_samples<float>(image, 1);
}

void make_finite(Image& image) {
  const std::span samples(image.row<float>(0), image.pixel_count() * image.channels);
  float brightest = largest_half_float;
  for (const float sample : samples) brightest = sample > brightest && std::isfinite(sample) ? sample : brightest;
  for (float& sample : samples) sample = finite_light(sample > brightest ? brightest : sample);
  for (std::size_t i = image.channels - 1; image.has_alpha() && i < samples.size(); i += image.channels)
    samples[i] = std::min(samples[i], 1.0F);
}

template <class Sample>
void flatten_row(const Image& image, int y, Sample* rgb) {
  const Sample* pixel = image.row<Sample>(y);
  if (!image.has_alpha()) {
    std::copy_n(pixel, image.width * 3, rgb);
    return;
  }
  for (int x = 0; x < image.width; ++x, pixel += 4, rgb += 3) {
    if constexpr (std::is_same_v<Sample, float>) {
      for (int c = 0; c < 3; ++c) rgb[c] = pixel[c] * pixel[3];
    } else if (pixel[3] == 255) {
      std::memcpy(rgb, pixel, 3);
    } else {
      // In linear light, as if the picture had been rendered on black.
      const float alpha = pixel[3] / 255.0F;
      for (int c = 0; c < 3; ++c) rgb[c] = SrgbByteEncoder::instance()(srgb_byte_table()[pixel[c]] * alpha);
    }
  }
}

template void flatten_row(const Image&, int, std::uint8_t*);
template void flatten_row(const Image&, int, float*);

}  // namespace texrender
