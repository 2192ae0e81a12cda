// An edge-avoiding à-trous wavelet filter, steered by variance (Schied and others, "Spatiotemporal Variance-Guided
// Filtering", 2017). Light and albedo are filtered alike, and their ratio then lights each pixel's own albedo.
#include "trace/denoiser.hpp"

#include <algorithm>
#include <glm/matrix.hpp>
#include <span>

#include "base/parallel.hpp"
#include "trace/oidn.hpp"

namespace texrender {
namespace {

// These constants were tuned for the least error against converged pictures of models, glass and rooms.
constexpr int light_levels = 5;
constexpr float light_strength = 7;  ///< The square of the difference, in deviations, that still counts as noise.
constexpr float shade_strength = 48;
constexpr float uncertain_strength = 1;
constexpr float glint_level = 6;  ///< The sum of red, green and blue.
constexpr float normal_tolerance = 0.05F;
constexpr float least_relief = 3e-4F;  ///< The variance of the normals, below which light is hardly fitted to them.

/// Weighted sums over the pixels around one.
struct Sums {
  static constexpr int count = 20;

  vec4 light{0};
  vec4 albedo{0};
  // With these, the light is fitted as a linear function of the bumped normal n, so that relief outlasts the
  // filter.
  vec3 light_n{0};
  vec3 albedo_n{0};
  vec3 albedo_nn{0};         ///< xx, yy and zz,
  vec3 albedo_nn_across{0};  ///< and xy, yz and zx.
  float variance = 0;

  Sums() = default;
  Sums(const vec4& own_light, const vec4& own_albedo, float own_variance, const vec3& n = vec3(0))
      : light(own_light),
        albedo(own_albedo),
        light_n(grey_of(light) * n),
        albedo_n(grey_of(albedo) * n),
        albedo_nn(albedo_n * n),
        albedo_nn_across(albedo_n * vec3(n.y, n.z, n.x)),
        variance(own_variance) {}

  static float grey_of(const vec4& color) { return color.r + color.g + color.b; }
  float* floats() { return reinterpret_cast<float*>(this); }
  const float* floats() const { return reinterpret_cast<const float*>(this); }
  vec4 ratio() const { return light / glm::max(albedo, 1e-20F); }

  /// How much more light than the mean a surface gets that has this normal.
  float relief_factor(const vec3& n) const {
    if (!(grey_of(light) > 0)) return 1;
    const vec3 mean = albedo_n / grey_of(albedo);
    const vec3 along = albedo_nn / grey_of(albedo) + least_relief;
    const vec3 across = albedo_nn_across / grey_of(albedo);
    const glm::mat3 covariance =
        glm::mat3(along.x, across.x, across.z, across.x, along.y, across.y, across.z, across.y, along.z) -
        glm::outerProduct(mean, mean);
    return std::clamp(1 + glm::dot(glm::inverse(covariance) * (light_n / grey_of(light) - mean), n - mean), 0.0F,
                      3.0F);
  }
};

struct SeenSurface {
  vec3 normal{0};
  float normal_scatter = 0;  ///< Within the pixel.
  float depth = 0;           ///< 0 where the depth is unknown or unreliable.
  vec2 slope{0};
  std::uint32_t island = 0;
};

std::vector<SeenSurface> surfaces_of(const std::vector<PixelLight>& means, ivec2 size) {
  std::vector<SeenSurface> surfaces(means.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    if (!(means[i].covered > 0)) continue;
    const vec3 normal = means[i].guide.normal / means[i].covered;
    surfaces[i] = {normal, std::max(1 - glm::dot(normal, normal), 0.0F),
                   means[i].uncertain > 0 ? 0 : means[i].guide.depth / means[i].covered};
  }
  for (int i = 0; i < std::ssize(means); ++i) {
    const ivec2 place(i % size.x, i / size.x);
    for (const int axis : {0, 1}) {
      const int step = axis == 0 ? 1 : size.x;
      const float before = place[axis] > 0 ? std::abs(surfaces[i].depth - surfaces[i - step].depth) : HUGE_VALF;
      const float after =
          place[axis] + 1 < size[axis] ? std::abs(surfaces[i].depth - surfaces[i + step].depth) : before;
      surfaces[i].slope[axis] = std::min({before, after, 1e30F});
    }
  }
  return surfaces;
}

/// The square of how far apart two surfaces are, in units of what still counts as one.
float unlikeness(const SeenSurface& a, const SeenSurface& b, ivec2 offset) {
  if (a.island != b.island) return HUGE_VALF;
  const vec3 turn = a.normal - b.normal;
  const float gap = a.depth * b.depth > 0
                        ? (a.depth - b.depth) / (2 * glm::dot(a.slope, glm::abs(vec2(offset))) + 0.01F * a.depth)
                        : 0;
  return glm::dot(turn, turn) / (normal_tolerance + a.normal_scatter + b.normal_scatter) + gap * gap;
}

/// How far apart two pixels' light is, squared and, in units of its noise. A channel in which either has no albedo
/// tells nothing.
float unlikeness(const Sums& a, const Sums& b, float strength) {
  const vec4 difference = a.light * b.albedo - b.light * a.albedo;
  const float noise = a.variance * glm::dot(b.albedo, b.albedo) + b.variance * glm::dot(a.albedo, a.albedo);
  return 3 * glm::dot(difference, difference) / (strength * noise + 1e-30F);
}

TEXRENDER_VECTORISED Sums filtered_at(const std::vector<Sums>& pixels, std::span<const SeenSurface> surfaces,
                                      ivec2 size, ivec2 place, int step, float strength) {
  constexpr std::array<float, 5> spline{1, 4, 6, 4, 1};
  const int own = place.y * size.x + place.x;
  Sums sums;
  float total = 0;
  for (int y = std::max(-2, -place.y / step); y <= std::min(2, (size.y - 1 - place.y) / step); ++y) {
    for (int x = std::max(-2, -place.x / step); x <= std::min(2, (size.x - 1 - place.x) / step); ++x) {
      const int i = own + (y * size.x + x) * step;
      const Sums& other = pixels[i];
      if (other.albedo.r == 0) continue;
      const float apart = unlikeness(pixels[own], other, strength) +
                          (surfaces.empty() ? 0 : unlikeness(surfaces[own], surfaces[i], ivec2(x, y) * step));
      // About exp(-apart).
      const float near = 1 - apart / 4.5F;
      if (!(near > 0)) continue;
      const float weight = spline[x + 2] * spline[y + 2] * (near * near) * (near * near);
#pragma omp simd
      for (int k = 0; k < Sums::count; ++k) sums.floats()[k] += weight * other.floats()[k];
      sums.variance += weight * weight * other.variance;
      total += weight;
    }
  }
  if (!(total > 0)) return pixels[own];
  for (int k = 0; k < Sums::count; ++k) sums.floats()[k] *= 1 / total;
  sums.variance /= total * total;
  return sums;
}

/// Each level reaches twice as far as the one before. A pixel with no noise stays, and one with no albedo is left
/// out.
void filter(std::vector<Sums>& pixels, std::span<const SeenSurface> surfaces, ivec2 size, int levels,
            float strength) {
  const auto is_noisy = [](const Sums& pixel) {
    return pixel.albedo.r > 0 && pixel.variance > 1e-7F * glm::dot(pixel.light, pixel.light);
  };
  if (std::ranges::none_of(pixels, is_noisy)) return;
  std::vector<Sums> next = pixels;
  for (int level = 0; level < levels; ++level, pixels.swap(next)) {
    parallel_ranges(size.y, 8, [&](int begin, int end) {
      for (int i = begin * size.x; i < end * size.x; ++i) {
        if (pixels[i].albedo.r > 0)
          next[i] = is_noisy(pixels[i])
                        ? filtered_at(pixels, surfaces, size, {i % size.x, i / size.x}, 1 << level, strength)
                        : pixels[i];
      }
    });
  }
}

/// Raises the variance of lone bright pixels. All of a pixel's groups may have found a rare bright path and so
/// agree; then only its neighbours show that it is noise.
void doubt_specks(std::vector<Sums>& pixels, ivec2 size) {
  std::vector<float> levels(pixels.size());
  for (std::size_t i = 0; i < pixels.size(); ++i)
    levels[i] = Sums::grey_of(pixels[i].light) / std::max(Sums::grey_of(pixels[i].albedo), 1e-20F);
  for (int i = size.x + 1; i + size.x + 1 < std::ssize(pixels); ++i) {
    if (pixels[i].variance == 0) continue;
    float brightest = 0;
    for (const int step : {1, size.x - 1, size.x, size.x + 1})
      brightest = std::max({brightest, levels[i - step], levels[i + step]});
    const float excess = std::max(levels[i] - 2 * brightest, 0.0F) * Sums::grey_of(pixels[i].albedo);
    pixels[i].variance += excess * excess;
  }
}

/// Takes out what is far brighter than white and than most neighbours, such as the sun's image in a gloss.
/// Smoothed, it would be a wide blotch.
std::vector<vec3> take_glints(std::vector<Sums>& pixels, ivec2 size, float gain) {
  std::vector<vec3> glints(pixels.size());
  for (int i = 0; i < std::ssize(pixels); ++i) {
    const float own = Sums::grey_of(pixels[i].light);
    if (own * gain <= glint_level) continue;
    std::array<float, 9> around{};
    for (int k = 0; k < 9; ++k) {
      const ivec2 place = glm::clamp(ivec2(i % size.x + k % 3, i / size.x + k / 3) - 1, ivec2(0), size - 1);
      around[k] = Sums::grey_of(pixels[place.y * size.x + place.x].light);
    }
    std::ranges::sort(around);
    glints[i] = vec3(pixels[i].light) * std::max(1 - std::max(glint_level / gain, 4 * around[3]) / own, 0.0F);
  }
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    const float before = Sums::grey_of(pixels[i].light);
    pixels[i].light -= vec4(glints[i], 0);
    const float kept = Sums::grey_of(pixels[i].light);
    if (kept < before) pixels[i].light_n *= kept / before;
    pixels[i].variance = std::min(pixels[i].variance, std::max(kept * kept, 1 / (gain * gain)));
  }
  return glints;
}

void filter_light(const Film& film, std::vector<PixelLight>& means, float gain) {
  std::vector<SeenSurface> surfaces = surfaces_of(means, film.size);
  for (std::size_t i = 0; i < film.islands.size(); ++i) surfaces[i].island = film.islands[i];
  std::vector<Sums> pixels(means.size());
  for (const FilmPixel::Measure layer : {FilmPixel::Matte, FilmPixel::Gloss}) {
    const auto light = layer == FilmPixel::Matte ? &PixelLight::matte : &PixelLight::gloss;
    const auto albedo_of = [&](const PixelLight& mean) {
      return (layer == FilmPixel::Matte ? mean.guide.matte_albedo : mean.guide.gloss_albedo) + 1e-4F * mean.covered;
    };
    const auto relief_of = [](const PixelLight& mean) { return mean.guide.relief / std::max(mean.covered, 1e-9F); };
    const std::vector<float> variances = film.variances(layer);
    for (std::size_t i = 0; i < means.size(); ++i)
      pixels[i] = {vec4(glm::min(means[i].*light, 1e15F), 0), vec4(albedo_of(means[i]), 0), variances[i],
                   relief_of(means[i])};
    const std::vector<vec3> glints = take_glints(pixels, film.size, gain);
    doubt_specks(pixels, film.size);
    filter(pixels, surfaces, film.size, light_levels, light_strength);
    for (std::size_t i = 0; i < means.size(); ++i) {
      if (means[i].covered > 0)
        means[i].*light = glints[i] + albedo_of(means[i]) * vec3(pixels[i].ratio()) *
                                          pixels[i].relief_factor(relief_of(means[i]));
    }
  }
}

void filter_shade(const Film& film, std::vector<PixelLight>& means) {
  if (std::ranges::all_of(means, [](const PixelLight& mean) { return mean.shade == 0; })) return;
  const std::vector<float> variances = film.variances(FilmPixel::Shade);
  std::vector<Sums> pixels(means.size());
  for (std::size_t i = 0; i < means.size(); ++i)
    pixels[i] = {vec4(means[i].shade), vec4(means[i].open), variances[i]};
  filter(pixels, {}, film.size, light_levels, shade_strength);
  for (std::size_t i = 0; i < means.size(); ++i) means[i].shade = means[i].open * pixels[i].ratio().r;
}

}  // namespace

std::vector<PixelLight> denoised(const Film& film, Denoiser denoiser, float gain) {
  std::vector<PixelLight> means(film.pixels.size());
  std::ranges::transform(film.pixels, means.begin(), &FilmPixel::mean);
  if (denoiser == Denoiser::Filter) filter_light(film, means, gain);
  if (denoiser == Denoiser::Oidn) denoise_with_oidn(means, film.size, gain);
  if (denoiser != Denoiser::None) filter_shade(film, means);
  return means;
}

void smooth_uncertain(const Film& film, const std::vector<PixelLight>& means, float gain,
                      std::vector<vec4>& colors) {
  if (std::ranges::all_of(means, [](const PixelLight& mean) { return mean.uncertain == 0; })) return;
  const std::vector<float> of_albedo = film.variances(FilmPixel::Albedo);
  const std::vector<float> of_rest = film.variances(FilmPixel::Unscattered);
  std::vector<Sums> pixels(means.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    const PixelLight& mean = means[i];
    const float light = std::min(gain * luminance(mean.matte + mean.gloss) /
                                     (luminance(mean.guide.matte_albedo + mean.guide.gloss_albedo) + 1e-3F),
                                 2.0F);
    pixels[i] = {
        glm::min(colors[i], 1e15F), vec4(1),
        mean.uncertain > 0 ? std::max(mean.uncertain, 1.0F) * (light * light * of_albedo[i] + of_rest[i]) : 0};
  }
  filter(pixels, {}, film.size, 3, uncertain_strength);
  for (std::size_t i = 0; i < means.size(); ++i) {
    if (means[i].uncertain > 0) colors[i] = pixels[i].ratio();
  }
}

}  // namespace texrender
