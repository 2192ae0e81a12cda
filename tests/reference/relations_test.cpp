// Changes to generated scenes that must not change their pictures, edges and soft shadows included.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <functional>
#include <map>

#include "reference/bystander.hpp"
#include "reference/changes.hpp"
#include "reference/differences.hpp"
#include "reference/generator.hpp"
#include "reference/run.hpp"
#include "reference/scene_json.hpp"

namespace texrender::reference {
namespace {

constexpr Margin rounding_margin{0.004, 0.01};
/// Rounding can put a sample on the other side of an edge.
constexpr int most_flipped_pixels = 12;

/// Gives nothing for a scene that it does not apply to.
using Change = std::function<std::optional<Scene>(const Scene&, Random&)>;

/// Pictures of the unchanged scenes, by their seeds.
using Originals = std::map<std::uint32_t, Picture>;

bool look_the_same(const std::string& name, const Scene& original, const Picture& expected, const Scene& changed) {
  const Picture found = draw(changed);
  Differences differences(original.size, rounding_margin);
  for (const ivec2 pixel : pixels_of(original.size)) differences.check(pixel, found[pixel], expected[pixel]);
  if (differences.count() <= most_flipped_pixels) return true;

  ADD_FAILURE() << name << ": " << differences.summary() << "\nbefore: " << scene_json(original)
                << "\nafter: " << scene_json(changed);
  keep(name + "-expected", original);
  keep(name + "-expected", expected);
  keep(name + "-found", changed);
  keep(name + "-found", found);
  keep(name + "-mask", differences.mask());
  return false;
}

void expect_no_effect(Originals& originals, const std::string& name, const Change& change) {
  const int wanted = (scene_count() + 4) / 5;
  int tried = 0;
  int same = 0;
  for (int i = 0; tried < wanted && i < 2 * wanted + 10; ++i) {
    const std::uint32_t seed = first_seed() + i;
    const Scene original = generate_scene(seed);
    Random random(~seed);  // not the numbers that made the scene
    const std::optional<Scene> changed = change(original, random);
    if (!changed) continue;
    ++tried;
    if (!originals.contains(seed)) originals.emplace(seed, draw(original));
    same += look_the_same(fmt::format("{}-seed-{}", name, seed), original, originals.at(seed), *changed);
  }
  EXPECT_EQ(tried, wanted) << "the change applies to too few scenes";
  fmt::print("{}: {} of {} scenes look the same\n", name, same, tried);
}

// One test, so that each original is drawn once.
TEST(Relations, MovingScalingReorderingAndAnObjectOutOfSightChangeNothing) {
  Originals originals;
  expect_no_effect(originals, "moved", [](const Scene& scene, Random& random) {
    const double distance = random.chance(0.4) ? 5e6 : random.magnitude(10, 5e6);
    return moved(scene, distance * random.direction(-90, 90));
  });
  expect_no_effect(originals, "scaled", [](const Scene& scene, Random& random) {
    return scaled(scene, random.chance(0.3) ? random.one_of({1e-3, 1e4}) : random.magnitude(1e-3, 1e4));
  });
  expect_no_effect(originals, "reordered", reordered);
  expect_no_effect(originals, "bystander", [](const Scene& scene, Random& random) {
    return scene.camera.projection == Projection::Equirect ? std::nullopt : with_bystander(scene, random);
  });
}

}  // namespace
}  // namespace texrender::reference
