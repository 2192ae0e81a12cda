#include "compare/compare.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <tuple>

#include "base/error.hpp"
#include "base/text.hpp"
#include "image/decode.hpp"

namespace texrender {
namespace {

std::string size_text(const PictureSize& size) {
  const std::string frames = size.frames == 1 ? "" : fmt::format(" in {} frames", size.frames);
  return fmt::format("{}x{}{}", size.width, size.height, frames);
}

std::string size_failure(const Verdict& verdict) {
  return fmt::format("the sizes differ: expected {}, got {}", size_text(verdict.expected_size),
                     size_text(verdict.actual_size));
}

std::string pixels_differ(std::int64_t count) {
  return count == 1 ? "1 pixel differs" : with_commas(count) + " pixels differ";
}

std::string failure_of(const Difference& difference, const Tolerance& tolerance) {
  if (tolerance.exact.value_or(false) && difference.differing_pixels > 0) {
    return pixels_differ(difference.differing_pixels) + ", and an exact match is required";
  }
  std::vector<std::string> reasons;
  if (const double limit = tolerance.flip_local.value_or(default_flip_local); difference.flip_local > limit) {
    reasons.push_back(fmt::format("a change of {} at ({}, {}) has flip_local {:.4f}, over the limit of {}",
                                  difference.change, difference.worst_region.x, difference.worst_region.y,
                                  difference.flip_local, limit));
  }
  if (const double limit = tolerance.flip_mean.value_or(tolerance.is_noisy ? 1 : default_flip_mean);
      difference.flip_mean > limit) {
    reasons.push_back(fmt::format("flip_mean is {:.4g}, over the limit of {}", difference.flip_mean, limit));
  }
  return join(reasons, "; ");
}

auto badness(const Verdict& verdict) {
  const Difference difference = verdict.difference.value_or(Difference{});
  return std::tuple(!verdict.match(), difference.flip_local, difference.flip_mean, difference.differing_pixels);
}

using Color = std::array<std::uint8_t, 3>;

/// Its lightness rises steadily, so it reads in grey and with any colour vision.
std::array<Color, 256> heat_ramp(double middle) {
  constexpr std::array<Color, 5> stops{{{0, 0, 0}, {80, 18, 124}, {183, 55, 121}, {252, 137, 97}, {252, 253, 191}}};
  std::array<Color, 256> ramp{};
  for (int level = 0; level < 256; ++level) {
    // Schlick's bias curve, which keeps 0 and 1 in their places.
    const double place = level * 4.0 / (level + (255 - level) * (middle / (1 - middle)));
    const int stop = std::min(static_cast<int>(place), 3);
    for (int c = 0; c < 3; ++c) {
      ramp[level][c] = std::lround(std::lerp(stops[stop][c], stops[stop + 1][c], place - stop));
    }
  }
  return ramp;
}

}  // namespace

Tolerance combined(Tolerance preferred, const Tolerance& fallback) {
  if (!preferred.flip_mean) preferred.flip_mean = fallback.flip_mean;
  if (!preferred.flip_local) preferred.flip_local = fallback.flip_local;
  if (!preferred.exact) preferred.exact = fallback.exact;
  preferred.ignore.insert(preferred.ignore.end(), fallback.ignore.begin(), fallback.ignore.end());
  return preferred;
}

Image Comparison::heat_map(double middle) const {
  const auto ramp = heat_ramp(std::clamp(middle, 1 / 255.0, 0.5));
  Image map(verdict.expected_size.width, verdict.expected_size.height, 3);
  for (std::size_t i = 0; i < errors.bytes.size(); ++i)
    std::copy_n(ramp[errors.bytes[i]].data(), 3, &map.bytes[i * 3]);
  return map;
}

Comparison compare(Image expected, Image actual, const Tolerance& tolerance) {
  Comparison result{.expected = std::move(expected), .actual = std::move(actual)};
  Verdict& verdict = result.verdict;
  verdict.ignored = tolerance.ignore;
  if (!tolerance.exact.value_or(false))
    verdict.limit = std::min(tolerance.flip_local.value_or(default_flip_local),
                             tolerance.flip_mean.value_or(default_flip_mean));
  verdict.expected_size = {result.expected.width, result.expected.height};
  verdict.actual_size = {result.actual.width, result.actual.height};
  if (verdict.expected_size != verdict.actual_size) {
    verdict.failure = size_failure(verdict);
    return result;
  }
  verdict.difference = measure_difference(result.expected, result.actual, tolerance, result.errors);
  verdict.failure = failure_of(*verdict.difference, tolerance);
  return result;
}

Comparison compare(const Frames& expected, const Frames& actual, const Tolerance& tolerance,
                   const std::function<void(const Comparison&)>& on_failed_frame) {
  const int count = std::max(expected.count, actual.count);
  Comparison worst;
  Verdict first;
  int failed_frames = 0;
  for (int frame = 0; frame < count; ++frame) {
    Image golden = frame < expected.count ? expected.next() : Image();
    Comparison next = compare(std::move(golden), frame < actual.count ? actual.next() : Image(), tolerance);
    next.verdict.frame = frame;
    next.verdict.expected_size.frames = expected.count;
    next.verdict.actual_size.frames = actual.count;
    if (frame >= expected.count) next.verdict.failure = "the golden has no such frame";
    if (frame >= actual.count) next.verdict.failure = "only the golden has this frame";
    if (!next.verdict.match()) ++failed_frames;
    if (!next.verdict.match() && count > 1 && on_failed_frame) on_failed_frame(next);
    if (frame == 0) first = next.verdict;
    if (frame == 0 || badness(next.verdict) > badness(worst.verdict)) worst = std::move(next);
  }
  if (first.expected_size != first.actual_size) {
    worst.verdict = {first.expected_size, first.actual_size, worst.verdict.frame, std::nullopt,
                     size_failure(first)};
    return worst;
  }
  if (expected.count > 1 && failed_frames > 0) {
    worst.verdict.failure = fmt::format("{} of {} frames failed; in frame {}, {}", failed_frames, expected.count,
                                        worst.verdict.frame, worst.verdict.failure);
  }
  return worst;
}

std::string describe(const Difference& difference) {
  if (difference.differing_pixels == 0) return "no pixel differs";
  const Rectangle& region = difference.worst_region;
  const std::string where = region.width == 0 ? ""
                                              : fmt::format("; worst region {}x{} at ({}, {})", region.width,
                                                            region.height, region.x, region.y);
  return fmt::format("{}, by up to {:.4g} of 255; flip_mean {:.4f}, flip_local {:.4f}, flip_max {:.4f}{}",
                     pixels_differ(difference.differing_pixels), difference.max_channel_error, difference.flip_mean,
                     difference.flip_local, difference.flip_max, where);
}

}  // namespace texrender
