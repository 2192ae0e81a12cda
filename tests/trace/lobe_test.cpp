// Each lobe's samples against its density, by Pearson's chi-square test.
#include "trace/lobe.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <glm/trigonometric.hpp>
#include <random>

#include "environment/environment_map.hpp"
#include "trace/environment_light.hpp"

namespace texrender::testing {
namespace {

constexpr int rings = 16;
constexpr int sectors = 32;
constexpr int sample_count = 200'000;

/// The bins are of equal angle from the pole, and of equal angle around it.
int bin_of(const vec3& direction) {
  const int ring = static_cast<int>(std::acos(std::clamp(direction.z, -1.0F, 1.0F)) / pi * rings);
  const int sector = static_cast<int>((std::atan2(direction.y, direction.x) + pi) / (2 * pi) * sectors);
  return std::min(ring, rings - 1) * sectors + std::min(sector, sectors - 1);
}

double integral_over(int bin, const std::function<float(const vec3&)>& pdf) {
  constexpr int steps = 40;
  const int ring = bin / sectors;
  double sum = 0;
  for (int row = 0; row < steps; ++row) {
    const double theta = (ring + (row + 0.5) / steps) * pi / rings;
    for (int column = 0; column < steps; ++column) {
      const double phi = (bin % sectors + (column + 0.5) / steps) * 2 * pi / sectors - pi;
      sum += pdf(vec3(std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), std::cos(theta))) *
             std::sin(theta);
    }
  }
  return sum * (pi / rings / steps) * (2 * pi / sectors / steps);
}

/// How many standard deviations the statistic lies above its mean, by Wilson and Hilferty's approximation.
double chi_square_deviations(const std::function<std::optional<vec3>(vec2, float)>& sample,
                             const std::function<float(const vec3&)>& pdf) {
  std::mt19937 engine(7);
  const auto uniform = [&] { return static_cast<float>(engine() >> 8) * 0x1p-24F; };
  std::vector<double> counts(std::size_t{rings} * sectors);
  for (int i = 0; i < sample_count; ++i) {
    const vec3 u{uniform(), uniform(), uniform()};
    if (const std::optional<vec3> direction = sample(u, u.z)) ++counts[bin_of(*direction)];
  }
  double statistic = 0;
  int cells = 1;
  dvec2 rare(0, 5);  // Bins that expect few samples are pooled.
  for (int bin = 0; bin < std::ssize(counts); ++bin) {
    const double expected = integral_over(bin, pdf) * sample_count;
    if (expected < 5) {
      rare += dvec2(counts[bin] - expected, expected);
    } else {
      statistic += std::pow(counts[bin] - expected, 2) / expected;
      ++cells;
    }
  }
  statistic += rare.x * rare.x / rare.y;
  const double variance = 2.0 / (9 * cells);
  return (std::cbrt(statistic / cells) - (1 - variance)) / std::sqrt(variance);
}

double deviations_of(const Lobe& sampled, const Lobe& evaluated) {
  return chi_square_deviations(
      [&](vec2 u, float choice) -> std::optional<vec3> {
        const std::optional<LobeSample> sample = sampled.sample(u, choice);
        return sample ? std::optional(sample->direction) : std::nullopt;
      },
      [&](const vec3& direction) { return evaluated.evaluate(direction).pdf; });
}

vec3 view_at(float degrees) {
  const float angle = glm::radians(degrees);
  return {0.8F * std::sin(angle), 0.6F * std::sin(angle), std::cos(angle)};
}

std::vector<Lobe> lobes_seen_from(const vec3& view) {
  using Kind = Lobe::Kind;
  return {{.kind = Kind::Diffuse, .view = view},
          {.kind = Kind::Sheen, .view = view, .alpha = vec2(0.5F)},
          {.kind = Kind::Reflection, .view = view, .alpha = vec2(0.1F)},
          {.kind = Kind::Reflection, .view = view, .alpha = vec2(1)},
          {.kind = Kind::Reflection, .view = view, .alpha = {0.6F, 0.1F}},
          {.kind = Kind::ThinGlass, .view = view, .alpha = vec2(0.25F)},
          {.kind = Kind::SolidGlass, .view = view, .f0 = vec3(0.04F), .alpha = vec2(0.3F), .eta = 1.5F},
          {.kind = Kind::SolidGlass, .view = view, .f0 = vec3(0.04F), .alpha = vec2(0.3F), .eta = 1 / 1.5F},
          {.kind = Kind::SolidGlass, .view = view, .f0 = {0.5F, 0.1F, 0}, .alpha = vec2(0.8F), .eta = 2.4F}};
}

TEST(Lobes, SampleWithTheirOwnDensity) {
  for (const float degrees : {5.0F, 50.0F, 80.0F}) {
    int number = 0;
    for (const Lobe& lobe : lobes_seen_from(view_at(degrees)))
      EXPECT_LT(deviations_of(lobe, lobe), 4) << "lobe " << number++ << " at " << degrees;
  }
}

TEST(Lobes, FailThatTestIfTheyAreALittleTooRough) {
  const Lobe lobe{.kind = Lobe::Kind::Reflection, .view = view_at(50), .alpha = vec2(0.3F)};
  Lobe rougher = lobe;
  rougher.alpha *= 1.05F;
  EXPECT_GT(deviations_of(rougher, lobe), 4);
}

TEST(Lobes, GiveASampleTheValueOfItsDirection) {
  for (const Lobe& lobe : lobes_seen_from(view_at(50))) {
    for (std::uint32_t i = 0; i < 64; ++i) {
      const Sampler numbers({0, 0}, 0, i);
      const std::optional<LobeSample> sample = lobe.sample(numbers.pair(0), numbers.pair(1).x);
      if (!sample) continue;
      const LobeValue value = lobe.evaluate(sample->direction);
      EXPECT_NEAR(value.pdf, sample->pdf, 1e-4 * sample->pdf);
      EXPECT_LT(glm::distance(value.weight, sample->weight), 1e-4);
    }
  }
}

TEST(Lobes, ReflectAlikeInBothDirections) {
  const auto brdf = [](Lobe lobe, const vec3& view, const vec3& light) {
    lobe.view = view;
    const LobeValue value = lobe.evaluate(light);
    return value.weight.g * value.pdf / light.z;
  };
  const vec3 first = view_at(30);
  const vec3 second = view_at(70) * vec3(-1, 1, 1);
  for (const Lobe& lobe : lobes_seen_from(first))
    EXPECT_NEAR(brdf(lobe, first, second), brdf(lobe, second, first), 1e-4);
}

TEST(EnvironmentLight, SamplesWithItsOwnDensity) {
  const Cubemap cube = bake_cubemap(128, [](const CubeTexel&, const vec3& direction) {
    return vec3(1 + direction.x + 40 * std::pow(std::max(glm::dot(direction, vec3(0, 0.6F, 0.8F)), 0.0F), 30.0F));
  });
  const EnvironmentLight light({std::make_shared<EnvironmentMap>(cube), glm::dmat3(0, 1, 0, 0, 0, 1, 1, 0, 0)});
  EXPECT_LT(chi_square_deviations([&](vec2 u, float) { return std::optional(light.sample(u).direction); },
                                  [&](const vec3& direction) { return light.along(direction).pdf; }),
            4);
}

TEST(Sampler, PutsOneOfAPixelsSamplesIntoEachCellOfAnyEvenGrid) {
  for (const std::uint32_t dimension : {0, 1, 17}) {
    for (const int columns : {1, 4, 8, 64}) {
      std::vector<int> counts(64);
      for (std::uint32_t sample = 0; sample < 64; ++sample) {
        const ivec2 cell(Sampler({3, 5}, 9, sample).pair(dimension) * vec2(columns, 64 / columns));
        ++counts[cell.y * columns + cell.x];
      }
      EXPECT_EQ(counts, std::vector<int>(64, 1)) << dimension << ", " << columns;
    }
  }
}

}  // namespace
}  // namespace texrender::testing
