#include "compare/difference.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "base/parallel.hpp"
#include "compare/changes.hpp"
#include "compare/flip.hpp"
#include "compare/kind.hpp"
#include "compare/noise.hpp"
#include "compare/regions.hpp"
#include "compare/vector_math.hpp"

namespace texrender {
namespace {

using vector_math::greater;

/// FLIP knows nothing brighter than white, so two float pictures are also viewed darker, 3 stops at a time.
std::vector<float> gains_for(const Image& a, const Image& b) {
  std::vector<float> gains{1};
  if (a.type != SampleType::F32 || b.type != SampleType::F32) return gains;
  const auto peak_of = [](const Image& image) {
    return *std::max_element(image.row<float>(0), image.row<float>(image.height));
  };
  const float peak = std::max(peak_of(a), peak_of(b));
  while (peak * gains.back() > 1 && gains.size() < 8) gains.push_back(gains.back() / 8);
  return gains;
}

/// Totals for each column of a tile, so that no sum depends on the width of the machine's vectors.
struct ColumnTotals {
  std::array<float, tile_side> flip_sum{}, flip_max{}, channel_error{}, differing{};
};

TEXRENDER_VECTORISED void add_row(const Tile& a, const Tile& b, const TilePlane& errors, int start, int width,
                                  ColumnTotals& totals, std::uint8_t* error_bytes) {
#pragma omp simd
  for (int x = 0; x < width; ++x) {
    const int i = start + x;
    const auto gap = [&](int channel) { return std::abs(a.color[channel][i] - b.color[channel][i]); };
    const float largest = greater(greater(gap(0), gap(1)), greater(gap(2), std::abs(a.alpha[i] - b.alpha[i])));
    totals.channel_error[x] = greater(totals.channel_error[x], largest);
    totals.differing[x] += largest > 0 ? 1.0F : 0.0F;
    totals.flip_sum[x] += errors[i];
    totals.flip_max[x] = greater(totals.flip_max[x], errors[i]);
    error_bytes[x] = static_cast<std::uint8_t>(static_cast<int>(errors[i] * 255 + 0.5F));  // NOLINT(*-roundings)
  }
}

void add_to(Difference& total, const Difference& part) {
  total.flip_mean += part.flip_mean;
  total.flip_max = std::max(total.flip_max, part.flip_max);
  total.max_channel_error = std::max(total.max_channel_error, part.max_channel_error);
  total.differing_pixels += part.differing_pixels;
}

class Measurement {
public:
  Measurement(const Image& expected, const Image& actual, const Tolerance& tolerance, Image& errors)
      : expected_(expected),
        actual_(actual),
        tolerance_(tolerance),
        errors_(errors),
        gains_(gains_for(expected, actual)),
        changes_(expected.width, expected.height) {
    if (tolerance.is_noisy) noise_.emplace(expected.width, expected.height);
  }

  Difference run() {
    std::vector<Difference> bands((expected_.height + tile_side - 1) / tile_side);
    parallel_for(bands.size(), [&](std::size_t band) { bands[band] = measure_band(band * tile_side); });
    Difference total;
    for (const Difference& band : bands) add_to(total, band);
    if (total.differing_pixels == 0) return {};

    FailedRegions failed(expected_.width, expected_.height);
    const OnRegion note = [&](const WorstRegion& region) {
      const bool is_past =
          !region.change.empty() && region.flip > tolerance_.flip_local.value_or(default_flip_local);
      if (is_past || tolerance_.exact.value_or(false)) failed.add(region);
    };
    const WorstRegion worst = noise_ ? noise_->worst_region(note) : changes_.worst_region(note);
    total.failed_regions = std::move(failed).joined();
    total.worst_region = worst.area;
    if (!worst.change.empty()) total.change = noise_ ? worst.change : kind_around(worst);
    total.flip_local = worst.change.empty() ? 0 : worst.flip;
    return total;
  }

private:
  struct Workspace {
    Tile expected, actual;
    ColorPlanes expected_shown, actual_shown;
    Flip flip;
    Evidence evidence;
    TilePlane errors;
  };

  void load(Workspace& work, int left, int top) const {
    work.expected.load(expected_, left, top);
    work.actual.load(actual_, left, top);
    work.actual.copy_areas(work.expected, tolerance_.ignore, expected_, left, top);
  }

  std::string_view kind_around(const WorstRegion& worst) const {
    const auto work = std::make_unique<Workspace>();
    const auto start = [](int place, int length) {
      return std::max(std::min(place - tile_side / 2, length - tile_side), 0);
    };
    load(*work, start(worst.area.x, expected_.width), start(worst.area.y, expected_.height));
    work->expected.show(1, 128, work->expected_shown);
    work->actual.show(1, 128, work->actual_shown);
    return kind_of_change(work->expected_shown, work->actual_shown, worst.change);
  }

  Difference measure_band(int top) {
    Difference band;
    std::unique_ptr<Workspace> work;
    for (int left = 0; left < expected_.width; left += tile_side) {
      if (same_bytes(expected_, actual_, left, top)) continue;
      if (!work) work = std::make_unique<Workspace>();
      load(*work, left, top);
      if (work->expected == work->actual) continue;
      view_tile(*work);
      changes_.add(work->evidence, work->errors, left, top);
      if (noise_) noise_->add(work->expected, work->actual, work->errors, left, top);
      add_tile(*work, left, top, band);
    }
    return band;
  }

  /// No colour matches transparency over both black and white. The worse of the views counts.
  void view_tile(Workspace& work) const {
    work.errors.fill(0);
    work.evidence.clear();
    const bool opaque =
        (!expected_.has_alpha() || work.expected.is_opaque()) && (!actual_.has_alpha() || work.actual.is_opaque());
    for (const float gain : gains_) {
      for (const float backdrop : {0.0F, 255.0F}) {
        work.expected.show(gain, backdrop, work.expected_shown);
        work.actual.show(gain, backdrop, work.actual_shown);
        work.flip.raise_errors(work.expected_shown, work.actual_shown, work.errors);
        work.evidence.gather(work.expected_shown, work.actual_shown);
        if (opaque) break;
      }
    }
  }

  void add_tile(const Workspace& work, int left, int top, Difference& band) {
    const int width = std::min(tile_side, expected_.width - left);
    ColumnTotals totals;
    for (int y = 0; y < std::min(tile_side, expected_.height - top); ++y) {
      add_row(work.expected, work.actual, work.errors, plane_index(0, y), width, totals,
              errors_.row(top + y) + left);
    }
    for (int x = 0; x < width; ++x) {
      add_to(band, {.flip_mean = totals.flip_sum[x] / static_cast<double>(expected_.pixel_count()),
                    .flip_max = totals.flip_max[x],
                    .max_channel_error = totals.channel_error[x],
                    .differing_pixels = static_cast<std::int64_t>(totals.differing[x])});
    }
  }

  const Image& expected_;
  const Image& actual_;
  const Tolerance& tolerance_;
  Image& errors_;
  std::vector<float> gains_;
  ChangeMap changes_;
  std::optional<NoiseMap> noise_;
};

}  // namespace

Difference measure_difference(const Image& expected, const Image& actual, const Tolerance& tolerance,
                              Image& errors) {
  errors = {};
  if (expected.channels == actual.channels && expected.type == actual.type && expected.bytes == actual.bytes)
    return {};
  errors = Image(expected.width, expected.height, 1);
  return Measurement(expected, actual, tolerance, errors).run();
}

}  // namespace texrender
