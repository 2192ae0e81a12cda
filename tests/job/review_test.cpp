#include "job/pictures_of_runs.hpp"

// What `test` gives a reviewer. scripts/test-report-page tries the page itself.
namespace texrender::testing {
namespace {

class Review : public PicturesOfRuns {
protected:
  /// Two squares on grey, of which the second changes from the second second on.
  void write_scene(double left, double right, int frames = 1) const {
    folder.write("in/s.json", fmt::format(R"({{"output": {{"width": 120, "height": 40}}, "background": 0.5,
      "animation": {{"duration": {}, "fps": 1}}, "camera": {{"projection": "orthographic", "position": [0, 0, 9], "height": 40}},
      "objects": [{{"shape": {{"type": "plane", "size": 12}}, "position": [-40, 0, 0], "material": {{"type": "unlit", "color": {}}}}},
                  {{"shape": {{"type": "plane", "size": 12}}, "position": [40, 0, 0], "material": {{"type": "unlit", "color": {{"keys": [[0, 0.5], [1, {}]]}}}}}}]}})",
                                          frames, left, right));
  }

  nlohmann::json tested(int code, const std::string& options = {}) {
    EXPECT_EQ(run("texrender test in --golden gold --report report --json " + options), code) << log;
    return nlohmann::json::parse(out)["scenes"][0];
  }

  Image shown(const nlohmann::json& item, const char* role, const std::string& report = "report/") const {
    return picture(report + item.at("pictures").at(role).get<std::string>());
  }
};

TEST_F(Review, ListsEveryFailedFrameAndRegion) {
  write_scene(0.5, 0.5, 3);
  tested(0, "--update");
  write_scene(0.5, 0.9, 3);
  EXPECT_EQ(tested(1)["failed_frames"].size(), 2U);
  write_scene(0.6, 0.9, 3);
  const auto frames = tested(1, "--summary summary.md")["failed_frames"];
  ASSERT_EQ(frames.size(), 3U);
  EXPECT_EQ(frames[0]["failed_regions"].size(), 1U);
  const auto& regions = frames[2]["failed_regions"];
  ASSERT_EQ(regions.size(), 2U);
  for (const auto& [region, middle] : {std::pair(regions[0], 100), {regions[1], 20}}) {
    EXPECT_NEAR(double{region["x"]} + double{region["width"]} / 2, middle, 4);
    EXPECT_GE(region["width"], 12);
  }
  EXPECT_CONTAINS(folder.read("summary.md"), "\n    texrender test in/s.json --golden gold --update\n");
  ASSERT_EQ(run("texrender report report -o merged"), 1);
  EXPECT_NEAR(level(shown(frames[0], "actual", "merged/"), 100, 20), 0.5, 0.01);
  EXPECT_NEAR(level(shown(frames[2], "actual", "merged/"), 100, 20), 0.9, 0.01);
}

TEST_F(Review, ShowsTheFramesThatOnlyOneSideHas) {
  write_scene(0.5, 0.9, 2);
  EXPECT_EQ(tested(0, "--update")["failed_frames"].size(), 2U);
  write_scene(0.5, 0.9, 4);
  const auto longer = tested(1);
  EXPECT_EQ(longer["comparison"]["frame"], 2);
  EXPECT_EQ(longer["failed_frames"].size(), 2U);
  EXPECT_FALSE(longer["pictures"].contains("expected"));
  write_scene(0.5, 0.9, 1);
  EXPECT_EQ(tested(1)["failed_frames"][0]["reason"], "only the golden has this frame");
}

TEST_F(Review, ShowsThePictureBesideAnUnreadableGolden) {
  write_scene(0.2, 0.5);
  folder.write("gold/s.png", "version https://git-lfs");
  EXPECT_NEAR(level(shown(tested(2), "actual"), 20, 20), 0.2, 0.01);
}

TEST_F(Review, AFaintFailureIsBrightInTheHeatMap) {
  write_scene(0.5, 0.5);
  tested(0, "--update");
  write_scene(0.512, 0.5);
  const auto scene = tested(1, "--ignore 90,0,30,5");
  EXPECT_LT(scene["comparison"]["flip_max"], 0.1);
  EXPECT_EQ(scene["comparison"]["ignored"][0]["x"], 90);
  EXPECT_GT(level(shown(scene, "heat"), 20, 20), 183.0 / 255);
  EXPECT_EQ(level(shown(scene, "heat"), 100, 20), 0);
}

TEST_F(Review, PruningDeletesOnlyGoldensWithNoScene) {
  folder.write("in/a.json", "{}");
  folder.write("in/b.json", "{}");
  folder.write("in/texture.png", "");
  folder.write("gold/notes.txt", "");
  folder.write("gold/deep/old.png", "");
  for (const char* refused : {"in --golden gold", "in/a.json --golden gold --update", "in --golden in --update",
                              "in --golden . --update"})
    EXPECT_EQ(run(fmt::format("texrender test {} --prune", refused)), 2) << refused;
  ASSERT_EQ(run("texrender test in --golden gold --size 4 --update"), 0);
  ASSERT_TRUE(exists("gold/deep/old.png"));
  ASSERT_EQ(run("texrender test in --golden gold --size 4 --update --prune --only a"), 0);
  EXPECT_CONTAINS(out, "deleted, as it has no scene: gold/deep/old.png");
  EXPECT_FALSE(exists("gold/deep/old.png"));
  EXPECT_TRUE(exists("gold/b.png") && exists("gold/notes.txt") && exists("in/texture.png"));
}

TEST_F(Review, PruningKeepsWhatMayStillBeNeeded) {
  folder.write("in/ui/a.json", R"({"background": "../../gold/texture.png"})");
  folder.write("in/ui/b.json", "{}");
  folder.write("in/shader.frag", "");
  ASSERT_EQ(run("texrender in/ui/b.json --size 2 -o gold/texture.png && mkdir other && cp gold/texture.png "
                "other/keep.png && "
                "cp other/keep.png gold/shader.png && ln -s ../other gold/link && ln -s ui gold/alias && "
                "texrender test in --golden gold --size 4 --update && texrender test in --golden gold --size 4 "
                "--update --prune"),
            0)
      << log;
  EXPECT_EQ(run("texrender test in/ui --golden gold --update --prune"), 2);
  EXPECT_CONTAINS(log, "seems to be the golden");
  for (const char* kept : {"other/keep.png", "gold/texture.png", "gold/shader.png", "gold/ui/a.png"})
    EXPECT_TRUE(exists(kept)) << kept;
}

}  // namespace
}  // namespace texrender::testing
