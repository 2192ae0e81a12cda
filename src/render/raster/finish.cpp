#include "render/raster/finish.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/srgb.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

/// Rounding on the way here must not send a value that lies midway between two bytes, such as 0.5, to the lower.
constexpr float tie_break = 1.00002F;

std::uint8_t plain_byte(float value) {
  const float shifted = (value > 0 ? std::min(value * tie_break, 1.0F) : 0) * 255 + 0.5F;
  return static_cast<std::uint8_t>(shifted);
}

template <Encoding encoding, int channels>
void finish_row(const vec4* pixels, int count, vec4 background, std::uint8_t* row) {
  const auto& srgb_byte = SrgbByteEncoder::instance();
  for (int x = 0; x < count; ++x) {
    // Runs of bare background are common, and cheaper to copy than to encode.
    if (encoding == Encoding::SrgbBytes && x > 0 && pixels[x].a == 0 && pixels[x - 1].a == 0) {
      std::memcpy(row + x * channels, row + (x - 1) * channels, channels);
      continue;
    }
    vec4 color = pixels[x] + background * (1 - pixels[x].a);
    if constexpr (channels == 4 && encoding != Encoding::PremultipliedFloats) {
      const bool shows =
          color.a > (encoding == Encoding::Floats ? 0 : 0.499F / (encoding >= Encoding::SrgbWords ? 65535 : 255));
      color = shows ? vec4(vec3(color) / color.a, color.a) : vec4(0);
    }
#pragma GCC unroll 4
    for (int c = 0; c < channels; ++c) {
      if constexpr (encoding == Encoding::SrgbBytes) {
        row[x * channels + c] = c < 3 ? srgb_byte(color[c] * tie_break) : plain_byte(color[c]);
      } else if constexpr (encoding == Encoding::PlainBytes) {
        row[x * channels + c] = plain_byte(color[c]);
      } else if constexpr (encoding < Encoding::Floats) {
        const float value = std::min(finite_light(color[c]), 1.0F);
        reinterpret_cast<std::uint16_t*>(row)[x * channels + c] =
            std::lround(65535.0 * (encoding == Encoding::SrgbWords && c < 3 ? encode_srgb(value) : value));
      } else {
        reinterpret_cast<float*>(row)[x * channels + c] =
            c < 3 ? finite_light(color[c]) : std::min(finite_light(color[c]), 1.0F);
      }
    }
  }
}

template <int channels>
auto row_finisher(Encoding encoding) {
  constexpr std::array by_encoding{
      finish_row<Encoding::SrgbBytes, channels>, finish_row<Encoding::PlainBytes, channels>,
      finish_row<Encoding::SrgbWords, channels>, finish_row<Encoding::PlainWords, channels>,
      finish_row<Encoding::Floats, channels>,    finish_row<Encoding::PremultipliedFloats, channels>};
  return by_encoding[static_cast<int>(encoding)];
}

}  // namespace

bool has_opaque_background(const DrawList& list) {
  if (list.canvas && list.canvas->a == 1) return true;
  return list.backdrop ? list.backdrop->coverage == Coverage::Opaque : list.plain_background.a == 1;
}

Image blank_picture(const DrawList& list, ivec2 size) {
  return {size.x, size.y, has_opaque_background(list) ? 3 : 4,
          list.encoding >= Encoding::Floats      ? SampleType::F32
          : list.encoding >= Encoding::SrgbWords ? SampleType::U16
                                                 : SampleType::U8};
}

void finish_pixels(const DrawList& list, const vec4* pixels, const PixelBox& box, Image& picture) {
  if (box.empty()) return;
  const auto finish = picture.has_alpha() ? row_finisher<4>(list.encoding) : row_finisher<3>(list.encoding);
  const int width = box.size().x;
  const vec4 background = list.canvas ? vec4(0) : list.plain_background;
  const auto row = [&](int y) {
    return picture.row(picture.height - 1 - box.low.y - y) + box.low.x * picture.pixel_bytes();
  };
  if (pixels == nullptr) finish(std::vector<vec4>(width, vec4(0)).data(), width, background, row(0));
  for (int y = 0; y < box.size().y; ++y) {
    if (pixels != nullptr) {
      finish(pixels + static_cast<std::ptrdiff_t>(y) * width, width, background, row(y));
    } else if (y > 0) {
      std::memcpy(row(y), row(0), width * picture.pixel_bytes());
    }
  }
}

}  // namespace texrender
