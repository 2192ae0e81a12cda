#include "job/job.hpp"
#include "job/pictures_of_runs.hpp"
#include "job/shot_renderer.hpp"

namespace texrender::testing {
namespace {

constexpr const char* shadowed_scene = R"({"output": {"width": 61, "height": 45}, "camera": {"orbit": [20, 25]},
  "environment": "sky", "background": "transparent", "ground_shadow": true, "lights": [{"from": [1, 3, 1], "shadows": true}],
  "objects": [{"shape": "cube", "material": {"color": "red"}},
              {"shape": "sphere", "scale": 0.5, "position": [1.2, 0, 0], "material": {"type": "mirror", "environment": {"type": "probe", "size": 16}}}]})";

class Sheets : public PicturesOfRuns {
protected:
  void SetUp() override {
    folder.write("s.json", shadowed_scene);
    folder.write("flat.json", R"({"output": {"width": 8, "height": 6}, "background": 0})");
  }
};

TEST_F(Sheets, EachCellHoldsThePixelsOfASingleRender) {
  const auto cells = outputs_of(
      "s.json --vary 'objects.0.scale=1,[1,2,1]' --vary objects.0.material.color=red,blue --vary "
      "objects.1.material.roughness=0,0.5");
  ASSERT_EQ(cells.size(), 8);
  EXPECT_EQ(
      cells[5]["values"],
      nlohmann::json::parse(
          R"({"objects.0.scale": [1, 2, 1], "objects.0.material.color": "red", "objects.1.material.roughness": 0.5})"));
  EXPECT_EQ(cells[0]["area"]["y"], cells[1]["area"]["y"]);
  EXPECT_EQ(cells[0]["area"]["x"], cells[2]["area"]["x"]);
  for (const auto& cell : cells) {
    std::string settings;
    for (const auto& value : cell["values"].items())
      settings += fmt::format(" --set '{}={}'", value.key(), value.value().dump());
    ASSERT_EQ(run("texrender s.json -o one.png" + settings), 0);
    EXPECT_TRUE(same_pixels(part_of(picture("s.png"), cell), picture("one.png"))) << settings;
  }
}

TEST_F(Sheets, ViewsAreTheFramesOfATurntableAlsoInASheetThatPlays) {
  const auto views = outputs_of("s.json --views 3 -o views.png");
  const auto playing = outputs_of("s.json --turntable 3 --vary objects.0.scale=2,1 -o both.png");
  ASSERT_EQ(
      run("texrender s.json --turntable 3 --split -o turn.png && texrender s.json --views 3 --split -o view.png"),
      0);
  const Frames both = frames("both.png");
  for (int i = 0; i < 3; ++i) {
    const Image frame = picture(fmt::format("turn_000{}.png", i));
    EXPECT_TRUE(same_pixels(part_of(picture("views.png"), views[i]), frame)) << i;
    EXPECT_TRUE(same_pixels(picture(fmt::format("view_000{}.png", i)), frame)) << i;
    EXPECT_TRUE(same_pixels(part_of(both.next(), playing[1]), frame)) << i;
  }
}

TEST_F(Sheets, ShadowsAndProbesAreDrawnAgainOnlyIfWhatTheySeeChanges) {
  const auto reuses = [](const RenderOptions& options) {
    Session session({});
    Job job(session, "scene", shadowed_scene, options);
    job.render_frame(0);
    return job.renderer().reuses();
  };
  const int all = reuses({.variations = {"output.exposure=0,1"}});
  EXPECT_GE(all, 3);  // The ground, the shadow map and the probe.
  EXPECT_EQ(reuses({.variations = {"objects.1.material.roughness=0,1"}}), all);
  EXPECT_EQ(reuses({.views = 2}), all - 1);  // All but the shadows that are fitted to the view.
  EXPECT_EQ(reuses({.variations = {"objects.0.material.color=red,blue"}}), all - 1);
  EXPECT_LE(reuses({.variations = {"objects.0.scale=1,0.5"}}), all - 3);
}

TEST_F(Sheets, TracedViewsShareEachMeshsAccelerationStructure) {
  Session session({});
  Job job(session, "scene",
          R"({"output": {"width": 8, "height": 8}, "objects": [{"shape": "torus"}, {"shape": "cube"}]})",
          {.views = 3, .trace = true});
  job.render_frame(0);
  EXPECT_EQ(job.renderer().reuses(), 2 * 2);
}

TEST_F(Sheets, WithoutLabelsTheCellsTouchInReadingOrder) {
  folder.write(
      "own.json",
      R"({"output": {"width": 8, "height": 6}, "variations": {"background": ["#010101", "#020202", "#030303"]}})");
  ASSERT_EQ(run("texrender own.json --no-labels --columns 2"), 0) << log;
  const Image sheet = picture("own.png");
  ASSERT_EQ(glm::ivec3(sheet.width, sheet.height, sheet.channels), glm::ivec3(16, 12, 4));
  EXPECT_EQ((Bytes{sheet.row(5)[4 * 7], sheet.row(0)[4 * 8], sheet.row(6)[0], sheet.row(6)[4 * 8 + 3]}),
            (Bytes{1, 2, 3, 0}));
  EXPECT_EQ(outputs_of("own.json --vary background=red,blue --vary output.width=4,8").size(), 4);
  EXPECT_EQ(outputs_of("own.json --set variations=null").size(), 1);
}

TEST_F(Sheets, CommasInQuotesAndBracketsDoNotSplit) {
  const auto cells = outputs_of(
      R"(flat.json --vary 'description="a,\"b", c' --vary 'background={"type": "checker", "colors": [0, 1]},[1,0,0]')");
  ASSERT_EQ(cells.size(), 4);
  EXPECT_EQ(cells[0]["values"]["description"], "a,\"b");
  EXPECT_EQ(cells[3]["values"]["description"], "c");
}

TEST_F(Sheets, WhatCannotBeWrittenIsRefusedBeforeAnythingIsDrawn) {
  const auto refusal = [&](const std::string& arguments) {
    EXPECT_EQ(run("__EGL_VENDOR_LIBRARY_FILENAMES=/absent texrender " + arguments), 2) << arguments;
    return log;
  };
  EXPECT_CONTAINS(refusal("flat.json --size 8000 --views 36"), "--split");
  EXPECT_CONTAINS(refusal("batch flat.json s.json -o out --size 20000 --sheet all.png"), "past the limit");
  EXPECT_CONTAINS(refusal("flat.json --views 5001 --vary background=0,1"), "10,000");
  EXPECT_CONTAINS(refusal("flat.json --vary background=red,nonesuch --split"), "nonesuch");
  EXPECT_CONTAINS(refusal("flat.json --vary animation.duration=1,2"), "the same frames");
  EXPECT_CONTAINS(refusal("flat.json --size 17000x2 -o wide.webp"), "16,383");
  EXPECT_EQ(list(".").size(), 4);
}

TEST_F(Sheets, ABatchSplitsAndGathersAndASheetCanBeAGolden) {
  folder.write("in/a.json", shadowed_scene);
  folder.write("in/b.obj", "v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n");
  const std::string batch =
      "texrender batch in -o out --size 20 --views 2 --split --format webp --sheet all.png --no-labels "
      "--skip-unchanged";
  ASSERT_EQ(run(batch), 0) << log;
  ASSERT_EQ(run("rm all.png out/a_0001.webp && " + batch), 0) << log;
  EXPECT_CONTAINS(out, "1 rendered, 1 skipped");
  EXPECT_TRUE(same_pixels(cropped(picture("all.png"), 20, 0, 20, 20), picture("out/a_0001.webp")));
  EXPECT_TRUE(same_pixels(cropped(picture("all.png"), 0, 20, 20, 20), picture("out/b_0000.webp")));

  EXPECT_EQ(run("texrender test flat.json --golden g --vary background=0,1 --update && texrender test flat.json "
                "--golden g --vary background=0,1"),
            0);
  EXPECT_EQ(run("texrender test flat.json --golden g --vary background=1,0"), 1);
  EXPECT_CONTAINS(log, "--vary background=1,0");
}

TEST_F(Sheets, AModelLosesItsLampOnlyInCellsWithAnEnvironment) {
  folder.write("m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n");
  const auto cells = outputs_of("m.obj --size 24 --vary environment=null,red");
  ASSERT_EQ(run("texrender m.obj --size 24 -o a.png --set environments.unused=red && texrender m.obj --size 24 -o "
                "b.png --set environment=red --set lights=null"),
            0);
  EXPECT_TRUE(same_pixels(part_of(picture("m.png"), cells[0]), picture("a.png")));
  EXPECT_TRUE(same_pixels(part_of(picture("m.png"), cells[1]), picture("b.png")));
}

TEST_F(Sheets, SettingsThatDoNothingSaySo) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"--turntable 2 --set animation.fps=8", "give --fps 8"},
      {"--set output.pass=normal", "the scene has none"},
      {"--fps 3", "no effect on a still picture"},
      {"--quality 3", "no effect on a .png"},
      {"--columns 3", "without a sheet"},
      {"--set output.bits=16 -o a.jpg", "cannot have 16"},
      {R"(--set 'background={"keys": [[0, 0], [1, 1]]}')", "give --time"},
      {"--set 'camera.position=[0,0,1]' --set 'camera.orbit=[9,9]'",
       R"(camera.orbit: has no effect beside "position")"},
      {R"(--set 'materials.a={"type": "pbr", "thickness": 1}')", R"(set "transmission" too)"}};
  for (const auto& [arguments, warning] : cases) {
    EXPECT_EQ(run(fmt::format("texrender flat.json {}", arguments)), 0);
    EXPECT_CONTAINS(log, warning);
  }
  EXPECT_EQ(run(fmt::format("texrender check '{}/scenes'", TEXRENDER_SOURCE_DIR)), 0);
  EXPECT_EQ(log, "");
}

TEST_F(Sheets, WordsFromOtherProgramsAreKnown) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {R"({"material": {"color": {"type": "pixels", "filter": "trilinear"}}})", R"(leave "filter" out)"},
      {R"({"material": {"color": {"type": "pixels", "min_filter": "trilinear"}}})",
       R"(mean "linear_mipmap_linear")"},
      {R"({"uv_scale": 2})", "it belongs to the texture"},
      {R"({"material": {"color": {"type": "checker", "uv_scale": 2}}})", R"(mean "scale")"},
      {R"({"material": {"type": "pbr", "aoMap": 1}})", R"(mean "occlusion")"},
      {R"({"material": {"ao": 1}})", R"("occlusion" belongs in: material type pbr)"},
      {R"({"material": {"albedo": 1}})", R"(mean "color")"},
      {R"({"material": {"doubleSided": true}})", R"(mean "double_sided")"},
      {R"({"material": "MeshStandardMaterial"})", R"(mean "pbr")"}};
  for (const auto& [object, advice] : cases) {
    EXPECT_EQ(run(fmt::format("texrender check flat.json --set 'objects.0={}'", object)), 2);
    EXPECT_CONTAINS(log, advice);
  }
}

}  // namespace
}  // namespace texrender::testing
