// With no bounces and no ambient light, a traced picture shows what the rasteriser does.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "reference/comparison.hpp"
#include "reference/generator.hpp"
#include "reference/run.hpp"
#include "reference/scene_json.hpp"

namespace texrender::reference {
namespace {

/// Each translucent layer gets a whole number of a pixel's 48 samples.
constexpr Margin sampling_margin{0.025, 0.04};
constexpr int most_noisy_pixels = 3;

/// An unlit surface would light its neighbours.
void light_all(std::vector<Object>& objects) {
  for (Object& object : objects) {
    if (object.body) object.body->material.unlit = false;
    light_all(object.children);
  }
}

/// The rim of a spot light's beam may be as hard as an edge.
bool is_smooth_around(const Picture& picture, ivec2 pixel) {
  return std::ranges::all_of(pixels_of({3, 3}), [&](ivec2 step) {
    return glm::distance(picture[glm::clamp(pixel + step - 1, ivec2(0), picture.size() - 1)], picture[pixel]) < 0.1;
  });
}

TEST(TracedScenes, WithNoBouncesAgreeWithTheRasteriser) {
  long surface = 0;
  long shadow = 0;
  const int count = (scene_count() + 7) / 8;
  for (std::uint32_t seed = first_seed(); seed < first_seed() + count; ++seed) {
    Scene scene = generate_scene(seed);
    scene.ambient = 0;
    scene.samples = 4;
    light_all(scene.objects);
    const Picture rasterised = draw(scene);
    const Comparison away_from_edges = compare_with_tracer(scene, rasterised);
    surface += away_from_edges.coverage.surface;
    shadow += away_from_edges.coverage.shadow;
    scene.traced_samples = 48;
    const Picture traced = draw(scene);
    Differences differences(scene.size, sampling_margin);
    for (const ivec2 pixel : pixels_of(scene.size)) {
      if (away_from_edges.differences.mask()[pixel].g > 0 && is_smooth_around(away_from_edges.traced, pixel))
        differences.check(pixel, traced[pixel], rasterised[pixel]);
    }
    if (differences.count() <= most_noisy_pixels) continue;
    ADD_FAILURE() << "seed " << seed << ": " << differences.summary() << "\n" << scene_json(scene);
    const std::string name = fmt::format("paths-{}", seed);
    keep(name, scene);
    keep(name + "-expected", rasterised);
    keep(name + "-found", traced);
    keep(name + "-mask", differences.mask());
  }
  EXPECT_GT(surface / count, 1000);
  EXPECT_GT(shadow, 0);
}

}  // namespace
}  // namespace texrender::reference
