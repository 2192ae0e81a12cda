#include "image/codec/reading.hpp"

#include <algorithm>
#include <cstring>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

/// Returns the highest index.
template <int Channels>
int look_up(const Palette& palette, const std::uint8_t* indices, int bits, int count, std::uint8_t* out) {
  const int mask = (1 << bits) - 1;
  int highest = 0;
  for (int x = 0, bit = 0; x < count; ++x, bit += bits, out += Channels) {
    const int index = (indices[bit >> 3] >> (8 - bits - (bit & 7))) & mask;
    highest = std::max(highest, index);
    std::memcpy(out, palette.colors[index].data(), Channels);
  }
  return highest;
}

}  // namespace

Error truncated_image(std::string_view format) {
  return input_error("the {} image is truncated: its data ends early; copy or export it again", format);
}

Error damaged_image(std::string_view format, std::string_view cause) {
  return input_error("the {} image is damaged: {}; copy or export it again", format, cause);
}

Error unsupported_image(std::string_view what) {
  return input_error("{} is not supported; images may be {}", what, readable_formats);
}

void check_image_size(std::string_view format, std::int64_t width, std::int64_t height) {
  if (width < 1 || height < 1) throw damaged_image(format, fmt::format("its size is {}x{}", width, height));
  if (width > limits::image_side || height > limits::image_side) {
    throw input_error("the {} image is {}x{}, past the limit of {} pixels a side; scale it down", format, width,
                      height, with_commas(limits::image_side));
  }
  if (width * height > limits::image_pixels) {
    throw input_error("the {} image is {}x{}, past the limit of {} million pixels; scale it down", format, width,
                      height, limits::image_pixels / 1'000'000);
  }
}

void check_canvas_size(std::string_view format, std::int64_t width, std::int64_t height,
                       std::int64_t stored_pixels) {
  constexpr std::int64_t sparsest = 16;
  check_image_size(format, width, height);
  if (width * height > cheap_pixels && width * height / sparsest > stored_pixels) {
    throw damaged_image(format, fmt::format("it claims {}x{} pixels and holds few of them", width, height));
  }
}

std::uint32_t ByteCursor::big_endian(int size) {
  std::uint32_t value = 0;
  for (const std::uint8_t part : take(size)) value = value << 8 | part;
  return value;
}

std::uint32_t ByteCursor::little_endian(int size) {
  std::uint32_t value = 0;
  for (int i = 0; i < size; ++i) value |= std::uint32_t{byte()} << (8 * i);
  return value;
}

std::string_view ByteCursor::until(char end) {
  const std::string_view text = as_text(take(as_text(rest_).find(end)));
  byte();
  return text;
}

GrowingImage::GrowingImage(int width, int height, int channels, SampleType type)
    : image_(width, 0, channels, type) {
  image_.height = height;
}

std::uint8_t* GrowingImage::add_rows(int count) {
  // Address space is limited too: a huge image gets all of its own only once its first rows have decoded.
  constexpr std::size_t huge = 512U << 20;
  constexpr std::size_t trial = 64U << 20;
  const std::size_t whole = image_.row_bytes() * image_.height;
  const std::size_t start = image_.bytes.size();
  const std::size_t end = start + image_.row_bytes() * count;
  if (end > image_.bytes.capacity()) {
    reserve_to_fill(image_.bytes, whole > huge && start == 0 ? std::max(trial, end) : whole);
  }
  image_.bytes.resize(end);
  return image_.bytes.data() + start;
}

void Palette::expand(const std::uint8_t* indices, int bits, int count, std::uint8_t* out,
                     std::string_view format) const {
  constexpr std::array by_channels = {look_up<1>, look_up<2>, look_up<3>, look_up<4>};
  if (by_channels.at(channels - 1)(*this, indices, bits, count, out) >= size) {
    throw damaged_image(format, "a pixel's colour is not in the palette");
  }
}

}  // namespace texrender
