// What is done for speed changes no pixel, and is chosen where it pays. Nothing here is timed.
#include "job/pictures_of_runs.hpp"
#include "job/shots.hpp"
#include "loading/cache.hpp"

namespace texrender::testing {
namespace {

using Effort = PicturesOfRuns;

TEST_F(Effort, NeitherOptimisingNorTheShaderCacheChangesAFloat) {
  folder.write("a.json", R"({"output": {"width": 96, "height": 64}, "environment": "sky", "ground_shadow": true,
    "lights": ["environment", {"from": [1, 2, 1], "shadows": true}],
    "objects": [{"shape": "torus", "material": {"type": "pbr", "color": "marble", "bump": "noise"}}]})");
  const auto floats_with = [&](const std::string& variables) {
    EXPECT_EQ(run("MESA_SHADER_CACHE_DIR=cache " + variables + " texrender a.json -o a.exr"), 0) << log;
    return picture("a.exr").bytes;
  };
  const Bytes cold = floats_with("");
  EXPECT_TRUE(floats_with("") == cold);
  EXPECT_TRUE(floats_with("GALLIVM_PERF=no_aos_sampling,no_quad_lod") == cold);
}

Workload workload_of(const std::string& scene, const RenderOptions& options = {}) {
  FileReader files;
  Warnings warnings;
  return Shots(Source(parse_document(scene, "a.json", "")), options, files, warnings).workload();
}

TEST(Workloads, AreLightWhileEachKindOfSceneHasFewPixels) {
  const auto ball = [](const std::string& material) {
    return R"({"objects": [{"shape": "sphere", "material": )" + material + "}]}";
  };
  EXPECT_TRUE(workload_of(ball("{}")).is_light());
  EXPECT_FALSE(workload_of(ball("{}"), {.turntable = 24}).is_light());
  EXPECT_FALSE(workload_of(ball("{}"), {.overrides = {"output.samples=64"}}).is_light());

  Workload alike;
  Workload different;
  for (const std::string type : {"wood", "marble", "cells", "dots", "noise", "bricks"}) {
    alike.add(workload_of(ball(fmt::format(R"({{"shininess": {}}})", type.size()))), 1);
    different.add(workload_of(ball(R"({"color": {"type": ")" + type + R"("}})")), 1);
  }
  EXPECT_FALSE(alike.is_light());
  EXPECT_TRUE(different.is_light());
}

TEST(Caches, KeepOneHugeEnvironmentFromSceneToSceneButNeverTwo) {
  struct Huge {
    static std::size_t byte_size() { return std::size_t{1} << 30; }
  };
  Cache cache;
  int made = 0;
  const auto draw_scene = [&](const std::string& key) {
    cache.trim(false);
    cache.pin(key);
    return std::weak_ptr(cache.get(key, [&] {
      ++made;
      return std::make_shared<Huge>();
    }));
  };
  const auto first = draw_scene("noon");
  draw_scene("noon");
  EXPECT_EQ(made, 1);
  draw_scene("dusk");
  EXPECT_TRUE(first.expired());
}

}  // namespace
}  // namespace texrender::testing
