// What is refused, warned of or left alone, so that nothing is lost or misleads.
#include "job/pictures_of_runs.hpp"
#include "sheet/typeface.hpp"

namespace texrender::testing {
namespace {

using Safety = PicturesOfRuns;

TEST_F(Safety, ASetOfFilesIsReplacedWholeOrNotAtAll) {
  // In each set, a later file is past the limit on a file's size, and the first is not.
  folder.write(
      "s.json",
      R"({"objects": [{"shape": "plane", "material": {"type": "pbr", "color": "red", "bump": {"type": "noise", "scale": 40}}}]})");
  ASSERT_EQ(
      run(R"(texrender s.json --size 96 --set 'objects=[]' --set 'background={"type": "noise", "scale": 40}' -o noise.png && mkdir sky && for f in px nx py ny pz; do texrender s.json --size 96 --set 'objects=[]' -o sky/$f.png; done && mv noise.png sky/nz.png)"),
      0)
      << log;
  for (const std::string command :
       {"bake s.json --size 96 -o out", "s.json --size 96 --vary output.pass=mask,normal --split -o out/a.png",
        "convert sky -o out --to faces"}) {
    ASSERT_EQ(run("rm -rf out && texrender " + command + " && for f in out/*; do echo old > $f; done"), 0) << log;
    const std::vector<std::string> names = list("out");
    EXPECT_EQ(run("trap '' XFSZ; ulimit -f 2; MESA_SHADER_CACHE_DISABLE=true texrender " + command), 3)
        << command << log;
    EXPECT_EQ(list("out"), names);
    for (const std::string& name : names) EXPECT_EQ(folder.read("out/" + name), "old\n") << command;
  }
}

TEST_F(Safety, AnOutputThatCannotBeWrittenIsRefusedBeforeDrawing) {
  folder.write("s.json", R"({"objects": [{"shape": "plane"}]})");
  folder.write("file", "");
  for (const std::string command : {"s.json -o file/a/b.png", "bake s.json -o file/a", "s.json -o /proc/a/b.png"}) {
    EXPECT_NE(run("texrender " + command + " --device nonesuch"), 0);
    EXPECT_CONTAINS(log, "cannot write");
  }
}

TEST_F(Safety, BakesKeepColourUnderClearTexelsAndOnTinyIslands) {
  folder.write("clear.json", R"({"objects": [{"shape": "plane", "material": {"type": "pbr", "color":
    {"type": "pixels", "width": 2, "height": 1, "filter": "nearest", "data": [240, 220, 60, 255, 0, 0, 0, 0]}}}]})");
  ASSERT_EQ(run("texrender bake clear.json --size 8 -o a"), 0) << log;
  EXPECT_DOUBLE_EQ(level(picture("a/color.png"), 6, 3), 240 / 255.0);
  const auto triangle = [](const char* uvs, const char* color) {
    return fmt::format(
        R"({{"shape": {{"type": "mesh", "positions": [[0, 0, 0], [1, 0, 0], [0, 1, 0]], "uvs": {}}}, "material": {{"type": "pbr", "color": "{}"}}}})",
        uvs, color);
  };
  folder.write("tiny.json", fmt::format(R"({{"lights": [], "objects": [{{"children": [{}, {}]}}]}})",
                                        triangle("[[0, 0], [0.5, 0], [0, 1]]", "red"),
                                        triangle("[[0.701, 0.701], [0.702, 0.701], [0.701, 0.702]]", "blue")));
  ASSERT_EQ(run("texrender bake tiny.json --object 0 --size 64 -o b --set output.pass=uv"), 0) << log;
  EXPECT_EQ(level(picture("b/color.png"), 44, 19, 2), 1);
  EXPECT_CONTAINS(log, "\"lights\" have no effect");
  EXPECT_CONTAINS(log, "\"output.pass\" has no effect");
}

TEST_F(Safety, HintsOfferOnlyWhatIsValidAndClippedUvsAreNamed) {
  folder.write(
      "s.json",
      R"({"objects": [{"shape": {"type": "mesh", "positions": [[0, 0, 0], [1, 0, 0], [0, 1, 0]], "uvs": [[0, 0], [3, 0], [0, 1]]}}]})");
  for (const auto& [options, unwanted] : {std::pair("--set camera.quaternion=1", "\"scale\""),
                                          {"--format webp", "--root"},
                                          {"--set background.type=levels", "did you mean"}}) {
    EXPECT_EQ(run(std::string("texrender s.json ") + options), 2);
    EXPECT_EQ(log.find(unwanted), std::string::npos) << log;
  }
  EXPECT_EQ(run("texrender s.json --set camera.matrix=1"), 2);
  EXPECT_CONTAINS(log, "did you mean \"world_from_camera\"?");
  EXPECT_EQ(run("texrender s.json --size 4 --set output.pass=uv"), 0);
  EXPECT_CONTAINS(log, "uvs reach 3");
  EXPECT_EQ(run("texrender s.json --size 4 --set output.pass=uv -o a.exr"), 0);
  EXPECT_EQ(log, "");
}

TEST_F(Safety, TheShaderCacheIsUnderHomeAndVideoIsAlikeOnAnyCores) {
  folder.write("s.json", R"({"objects": [{"shape": "torus"}]})");
  ASSERT_EQ(run("mkdir home && env -u XDG_CACHE_HOME -u MESA_SHADER_CACHE_DIR -u MESA_SHADER_CACHE_DISABLE "
                "HOME=$PWD/home texrender s.json --size 8"),
            0)
      << log;
  EXPECT_TRUE(exists("home/.cache"));
  const std::string video = "texrender s.json --size 160 --turntable 12 -o ";
  EXPECT_EQ(run(video + "a.mp4 && taskset -c $(taskset -cp $$ | sed 's/.* //; s/[-,].*//') " + video +
                "b.mp4 && cmp a.mp4 b.mp4"),
            0)
      << log << out;
}

/// The columns that have ink, from the left.
std::vector<float> ink_of(const std::string& text) {
  std::vector<float> columns(400);
  trace_text(text, 20, [&](int x, int /*y*/, float coverage) { columns.at(x + 20) += coverage; });
  return columns;
}

TEST(Labels, RunInTheirScriptsDirectionAndJoin) {
  // A left-to-right override draws the letters in the order in which they are stored.
  EXPECT_EQ(ink_of("ab \u05d0\u05d1\u05d2"), ink_of("ab \u202d\u05d2\u05d1\u05d0\u202c"));
  EXPECT_NE(ink_of("\u05d0\u05d1"), ink_of("\u202d\u05d0\u05d1\u202c"));
  EXPECT_LT(text_width("\u0628\u0628\u0628", 20), 2 * text_width("\u0628", 20));
  EXPECT_EQ(warning_about_text("\u05d0 a"), "");
  EXPECT_CONTAINS(warning_about_text("\U0010fffd"), "no font");
  if (!warning_about_text("\u6728\u6750").empty()) GTEST_SKIP() << "no font here has Chinese";
  EXPECT_NE(ink_of("\u6728"), ink_of("\u6750"));
}

TEST(Labels, ThatAreCutKeepWhatTellsThemApart) {
  const std::vector<std::string> names{"warehouse_shelf_unit_A_left_oak_final",
                                       "warehouse_shelf_unit_B_left_oak_final", "a_quite_different_and_long_name"};
  auto shown = fitted_apart(names, 11, 90);
  EXPECT_CONTAINS(shown[names[0]], "_A_");
  EXPECT_CONTAINS(shown[names[1]], "_B_");
  EXPECT_LE(text_width(shown[names[1]], 11), 90);
  EXPECT_EQ(shown[names[2]], fitted_text(names[2], 11, 90));
}

}  // namespace
}  // namespace texrender::testing
