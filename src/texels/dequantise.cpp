#include "texels/dequantise.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace texrender {
namespace {

/// Box-blurs `lanes` neighbouring lines of `length` samples, whose samples lie `stride` apart. The box narrows
/// towards the ends and so stays centred, which leaves an even slope as it is.
void blur_lines(float* samples, int length, std::size_t stride, int lanes, int radius) {
  std::vector<double> sums(static_cast<std::size_t>(length + 1) * lanes);
  for (int i = 0; i < length; ++i) {
    for (int lane = 0; lane < lanes; ++lane)
      sums[(i + 1) * lanes + lane] = sums[i * lanes + lane] + samples[i * stride + lane];
  }
  for (int i = 0; i < length; ++i) {
    const int reach = std::min({radius, i, length - 1 - i});
    const double share = 1.0 / (2 * reach + 1);
    for (int lane = 0; lane < lanes; ++lane) {
      samples[i * stride + lane] =
          static_cast<float>((sums[(i + reach + 1) * lanes + lane] - sums[(i - reach) * lanes + lane]) * share);
    }
  }
}

}  // namespace

void dequantise(Image& image) {
  constexpr float half_step = 0.5F / 255;
  const Image stored = image;
  const int row_samples = image.width * image.channels;
  for (const int radius : {24, 8, 3, 1}) {
    parallel_ranges(row_samples, 64, [&](int begin, int end) {
      blur_lines(image.row<float>(0) + begin, image.height, row_samples, end - begin, radius);
    });
    parallel_ranges(image.height, 64, [&](int begin, int end) {
      for (int y = begin; y < end; ++y) {
        auto* row = image.row<float>(y);
        const auto* original = stored.row<float>(y);
        blur_lines(row, image.width, image.channels, image.channels, radius);
        for (int i = 0; i < row_samples; ++i)
          row[i] = std::clamp(row[i], original[i] - half_step, original[i] + half_step);
      }
    });
  }
}

}  // namespace texrender
