// Generated scenes look as the ray tracer says that they should. run.hpp tells how to try more of them.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "reference/comparison.hpp"
#include "reference/generator.hpp"
#include "reference/run.hpp"
#include "reference/scene_json.hpp"

namespace texrender::reference {
namespace {

/// The scenes are dealt out to this many tests, which can run at the same time.
constexpr int shares = 4;
constexpr int most_stray_pixels = 3;

bool agrees_with_tracer(std::uint32_t seed, Coverage& coverage) {
  SCOPED_TRACE(fmt::format("seed {}", seed));
  const Scene scene = generate_scene(seed);
  const Picture drawn = draw(scene);
  const Comparison comparison = compare_with_tracer(scene, drawn);
  coverage += comparison.coverage;

  const int pixels = scene.size.x * scene.size.y;
  EXPECT_GT(comparison.coverage.compared, pixels / 5) << "too little of the picture was compared";
  EXPECT_GT(comparison.coverage.surface, pixels / 100) << "little but the background was compared";
  if (comparison.differences.count() <= most_stray_pixels) return true;

  ADD_FAILURE() << "seed " << seed << ": " << comparison.differences.summary() << "\n" << scene_json(scene);
  const std::string name = fmt::format("tracer-{}", seed);
  keep(name, scene);
  keep(name + "-expected", comparison.traced);
  keep(name + "-found", drawn);
  keep(name + "-mask", comparison.differences.mask());
  return false;
}

/// Agreement means little unless the hard cases were among the pixels compared.
/// The limits lie below the poorest of any 25 scenes that a share takes from the first 2,000 seeds.
void expect_variety(const Coverage& coverage, int scenes) {
  constexpr int scenes_for_a_fair_mean = 25;
  if (scenes < scenes_for_a_fair_mean) return;
  EXPECT_GT(coverage.surface / scenes, 4000);
  EXPECT_GT(coverage.shadow / scenes, 400);
  EXPECT_GT(coverage.partial_shadow / scenes, 25);
  EXPECT_GT(coverage.translucency / scenes, 80);
  EXPECT_GT(coverage.cutout / scenes, 20);
}

class GeneratedScenes : public ::testing::TestWithParam<int> {
public:
  static void TearDownTestSuite() {
    fmt::print("{} of {} scenes agree with the ray tracer\n", agreeing, tried);
    fmt::print(
        "{} pixels compared: {} on surfaces, {} in shadow, {} in partial shadow, {} translucent, {} cut out\n",
        total.compared, total.surface, total.shadow, total.partial_shadow, total.translucency, total.cutout);
  }

protected:
  static inline int tried = 0;
  static inline int agreeing = 0;
  static inline Coverage total;
};

TEST_P(GeneratedScenes, AgreeWithTheRayTracer) {
  Coverage coverage;
  int scenes = 0;
  for (int i = GetParam(); i < scene_count(); i += shares, ++scenes)
    agreeing += agrees_with_tracer(first_seed() + i, coverage);
  expect_variety(coverage, scenes);
  tried += scenes;
  total += coverage;
}

INSTANTIATE_TEST_SUITE_P(Reference, GeneratedScenes, ::testing::Range(0, shares));

}  // namespace
}  // namespace texrender::reference
