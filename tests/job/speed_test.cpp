// What is done for speed changes no pixel. Nothing here is timed.
#include "job/pictures_of_runs.hpp"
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
