#pragma once

#include <array>

#include "scene/scene.hpp"

namespace texrender {

/// The first surface of a path that is no clear mirror or glass. Light is smoothed only between like surfaces.
struct Guide {
  vec3 matte_albedo{0};
  vec3 gloss_albedo{0};
  vec3 normal{0};
  vec3 relief{0};  ///< The normal with its bumps.
  float depth = 0;

  Guide& operator+=(const Guide& other);
};

/// What the paths of a pixel have found, summed or as a mean.
struct PixelLight {
  vec3 emitted{0};  ///< Emitted by the guide, or found before it. This and the next two are tone-mapped.
  vec3 matte{0};    ///< Scattered by the guide's diffuse and sheen lobes,
  vec3 gloss{0};    ///< and by its other lobes.
  /// The background picture, seen through glass. Its transparent parts count as white paper, whose share is in w.
  vec4 backdrop{0};
  float covered = 0;  ///< The share of paths that met an object,
  float open = 0;     ///< and the share that went on to the background.
  float shade = 0;    ///< How much of `open` the ground's shadow hides.
  /// The share of paths whose guide was chosen at random, by opacity or in glass. A path that the lens has blurred
  /// counts several times.
  float uncertain = 0;
  Guide guide;

  PixelLight& operator+=(const PixelLight& other);
  PixelLight& operator*=(float factor);

  vec3 total() const { return emitted + matte + gloss; }
};

/// A pixel's paths so far. They come in groups, whose differences tell the noise.
class FilmPixel {
public:
  enum Measure { Matte, Gloss, Shade, Albedo, Unscattered, Shown, MeasureCount };

  /// `gain` is the exposure, as a factor.
  void add_group(PixelLight sum, int samples, float gain);

  int samples() const { return samples_; }
  PixelLight mean() const;
  /// The variance of the mean, summed over the channels. For `Shown`, it is roughly in the units of a picture's
  /// values.
  float variance(Measure measure) const;

private:
  PixelLight sum_;
  std::array<vec4, MeasureCount> means_{};
  std::array<float, MeasureCount> scatters_{};
  int samples_ = 0;
  int groups_ = 0;
};

/// A rectangle of pixels, bottom row first.
struct Film {
  ivec2 size;
  std::vector<FilmPixel> pixels;
  std::vector<std::uint32_t> islands;  ///< In a bake, each texel's uv island. Nothing is smoothed between islands.
  float least_variance = 0;

  /// For each pixel, the mean variance of its eight neighbours.
  std::vector<float> variances_around(FilmPixel::Measure measure) const;
  /// Each pixel's own variance, raised to its neighbours' mean, since a few groups give a poor estimate.
  std::vector<float> variances(FilmPixel::Measure measure) const;
};

/// The premultiplied colour of the pixel over its background. Without `high_range` it stays below 1.
vec4 develop(const PixelLight& mean, const vec4& background, const Output& output, bool high_range);

/// The premultiplied colour which, laid on white in sRGB as a browser does it, looks as this one does in linear
/// light.
vec4 for_white_page(const vec4& color);

}  // namespace texrender
