// Which surfaces a sample shows: translucent ones in order, coplanar ones, and cut-outs.
#include <algorithm>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

const dvec3 red(1, 0, 0);
const dvec3 green(0, 1, 0);
const dvec3 blue(0, 0, 1);

std::string pane(dvec3 color, double opacity, const std::string& keys) {
  return with(
      R"({"shape": {"type": "plane", "size": 40}, "material": {"type": "unlit", "color": $, "opacity": $, "double_sided": true}, $})",
      {color, opacity, keys});
}

TEST(Translucency, CrossedPanesBlendFromBackToFrontOnBothSides) {
  for (const int samples : {1, 4, 9}) {
    const std::string scene =
        with(R"("background": 1, "camera": {"position": [0, 0, 3.5]}, "objects": [$, $])",
             {pane(red, 0.7, R"("rotation": [0, 45, 0])"), pane(blue, 0.7, R"("rotation": [0, -45, 0])")});
    EXPECT_SHOWS(draw(scene, {.samples = samples}), {1e-4}, [](dvec2 uv) {
      return glm::mix(glm::mix(dvec3(1), uv.x < 0.5 ? blue : red, 0.7), uv.x < 0.5 ? red : blue, 0.7);
    }) << samples;
  }
}

TEST(Translucency, ALabelStaysInFrontOfItsPaneInEveryTile) {
  const Eye eye{{2.5, 0, 3}};
  const std::string label =
      R"({"shape": {"type": "plane", "size": 0.7}, "position": [-0.9, 0, 0.1], "material": {"type": "unlit", "color": "lime", "opacity": 0.9}})";
  const Picture picture =
      draw(with(R"($, "objects": [$, $])", {eye.key(), label, pane(blue, 0.8, R"("name": "")")}), {600, 600});
  EXPECT_SHOWS(picture, {1e-4}, [&](dvec2 uv) -> Answer {
    const dvec3 ray = eye.ray(uv);
    const dvec2 off = glm::abs(dvec2(eye.position - ray * 2.9 / ray.z) - dvec2(-0.9, 0));
    if (std::abs(std::max(off.x, off.y) - 0.35) < 0.01) return {};
    return glm::mix(blue * 0.8, green, std::max(off.x, off.y) < 0.35 ? 0.9 : 0);
  });
}

TEST(Translucency, BallsInsideEachOtherBlendInOrder) {
  const char* scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1}, "objects": [
    {"shape": "sphere", "material": {"type": "unlit", "color": "lime", "opacity": 0.4, "double_sided": true}},
    {"shape": "sphere", "scale": 2, "position": [0, 0, 0.5], "material": {"type": "unlit", "color": "red", "opacity": 0.3, "double_sided": true}}])";
  EXPECT_SHOWS(draw(scene, {.samples = 4}), {1e-4},
               glm::mix(glm::mix(glm::mix(0.3 * red, green, 0.4), green, 0.4), red, 0.3));
}

TEST(Translucency, SortingAloneBlendsBallsInOrder) {
  const char* scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1}, "objects": [
    {"shape": "sphere", "material": {"type": "unlit", "color": "lime", "opacity": 0.4, "double_sided": true}},
    {"shape": "sphere", "position": [0, 0, -3], "material": {"type": "unlit", "color": "red", "opacity": 0.3, "double_sided": true}}])";
  EXPECT_SHOWS(draw(scene, {.samples = 4, .exact_translucency = false}), {1e-4},
               glm::mix(red * (1 - 0.7 * 0.7), green, 1 - 0.6 * 0.6));
}

TEST(Translucency, PastTheCapOnLayersParallelPanesStillBlendInOrder) {
  std::string panes;
  dvec3 expected(0);
  constexpr int count = 50;
  for (int i = 0; i < count; ++i) {
    const int place = i * 7 % count;
    panes += (i > 0 ? "," : "") + pane(place < 10   ? red
                                       : place < 30 ? green
                                                    : blue,
                                       0.04, with(R"("position": [0, 0, $])", {place * 0.01}));
    expected = glm::mix(expected, i < 10 ? red : i < 30 ? green : blue, 0.04);
  }
  EXPECT_SHOWS(draw(with(R"("camera": {"position": [0, 0, 3]}, "objects": [$])", {panes}), {8, 8}), {1e-4},
               expected);
}

TEST(Translucency, TheGroundShadowLiesBehindATranslucentObject) {
  const auto scene = [](const char* ground) {
    return draw(
        with(R"("background": 1, "ground_shadow": $, "camera": {"orbit": [30, 18], "fov": 28}, "objects": [{"shape":
      {"type": "cube", "size": [2, 0.3, 1.2]}, "material": {"type": "unlit", "color": "yellow", "opacity": 0.95, "double_sided": true}}])",
             {ground}),
        {64, 64});
  };
  // Through two surfaces, a quarter of a percent of the ground shows.
  const Picture plain = scene("false");
  EXPECT_SHOWS(scene("true"), {0.003}, [&](dvec2 uv) { return plain.at(uv).b < 0.01 ? plain.at(uv) : Answer(); });
}

TEST(Translucency, TheThresholdSaysWhatTheDataPassesShow) {
  const auto mask = [](const char* keys) {
    return Picture(Job(session(), "scene",
                       with(R"({"output": {"width": 4, "height": 4, "pass": "depth" $}, $})",
                            {keys, on_plane(R"({"opacity": 0.49})")}))
                       .render_frame(0, ImageFormat::Exr));
  };
  EXPECT_SHOWS(mask(""), {}, 0.0);
  EXPECT_SHOWS(mask(R"(, "opacity_threshold": 0.48)"), {1e-5}, 5.0);
}

TEST(Coplanar, TheLaterSurfaceWins) {
  const std::string wall =
      R"({"shape": {"type": "cube", "size": [$, $, 2]}, "position": [0.3, 0, -1], "material": {"type": "unlit", "color": "blue", "opacity": $}})";
  const std::string decal =
      R"({"shape": "plane", "rotation": [0, 0, 30], "material": {"type": "unlit", "color": "red", "opacity": $}})";
  const auto middle_of = [](const std::string& first, const std::string& second, const char* camera, int samples) {
    return draw(
        with(R"("camera": {"position": [2, 1, 2], $}, "objects": [{"rotation": [10, 20, 30], "children": [$, $]}])",
             {camera, first, second}),
        {.samples = samples});
  };
  for (const char* camera : {R"("fov": 5)", R"("projection": "orthographic", "height": 0.25)"}) {
    for (const double size : {3.0, 3000.0}) {
      for (const dvec2 opacity : {dvec2(1, 1), dvec2(1, 0.5), dvec2(0.5, 1), dvec2(0.5, 0.25)}) {
        const std::string of_wall = with(wall, {size, size, opacity.x});
        const std::string of_decal = with(decal, {opacity.y});
        SCOPED_TRACE(with("$ $ $", {camera, size, opacity}));
        EXPECT_SHOWS(middle_of(of_wall, of_decal, camera, 4), {2e-3}, glm::mix(blue * opacity.x, red, opacity.y));
        EXPECT_SHOWS(middle_of(of_decal, of_wall, camera, 1), {2e-3}, glm::mix(red * opacity.y, blue, opacity.x));
      }
    }
  }
}

TEST(Coplanar, ASmallGapStillDecides) {
  const char* scene = R"("camera": {"position": [2, 1, 2], "fov": 5}, "objects": [
    {"shape": "plane", "position": [0, 0, 0.0002], "material": {"type": "unlit", "color": "red"}},
    {"shape": "plane", "scale": 3, "material": {"type": "unlit", "color": "blue"}}])";
  EXPECT_SHOWS(draw(scene), {}, red);
}

TEST(Coplanar, WithinOneMeshTheLaterTriangleWins) {
  const char* scene =
      R"("camera": {"position": [2, 1, 2], "fov": 5}, "objects": [{"rotation": [10, 20, 30], "shape": {"type": "mesh",
    "positions": [-9, -7, 0, 8, -5, 0, 1, 9, 0, -1, -1, 0, 1, -1, 0, 0, 1, 0], "uvs": [0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 1, 0]},
    "material": {"type": "unlit", "color": "gradient"}}])";
  EXPECT_SHOWS(draw(scene), {1e-3}, 1.0);
}

// Most of these triangles fall between the samples, and so are never sent to the driver.
TEST(DenseMeshes, LeaveNoSampleUncovered) {
  const std::string white = R"("material": {"type": "unlit", "color": 1})";
  const std::string ball = with(R"("background": 0, "camera": {"position": [0.3, 0.2, 1.5]},
                                   "objects": [{"shape": {"type": "sphere", "segments": [700, 350]}, $}])",
                                {white});
  for (const int samples : {1, 4, 5}) EXPECT_SHOWS(draw(ball, {33, 31, samples}), {1e-3}, 1.0) << samples;
  const std::string two_tiles =
      with(R"("background": 0, "camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1},
              "objects": [{"shape": {"type": "plane", "size": [526, 1.3], "segments": [7001, 23]}, $}])",
           {white});
  EXPECT_SHOWS(draw(two_tiles, {2100, 4, 4}), {1e-3}, 1.0);
}

TEST(CutOuts, KeepTheirCoverageAtAnySize) {
  const TemporaryFolder folder;
  // A fence: 4 texels in 32, both ways.
  const std::string fence = write_image(folder, "fence.png", {512, 512}, [](dvec2 uv) {
    const ivec2 texel(uv * 512.0);
    return dvec4(1, 1, 1, (texel.x + texel.y) % 32 < 4 || (texel.x + 512 - texel.y) % 32 < 4 ? 1 : 0);
  });
  const std::vector<std::pair<std::string, double>> cases{
      {with(R"("color": "$")", {fence}), 1 - 0.875 * 0.875},
      {R"("opacity": {"type": "dots", "scale": 64, "radius": 0.25, "colors": [0, 1]})", pi / 16}};
  for (const auto& [keys, coverage] : cases) {
    for (const int size : {500, 128, 64, 45, 32}) {
      for (const int samples : {1, 4}) {
        const std::string scene = on_plane(with(R"({"type": "unlit", "alpha_cutoff": 0.5, $})", {keys})) +
                                  R"(, "background": "transparent")";
        EXPECT_NEAR(draw(scene, {size, size, samples}).mean().a, coverage, 0.02)
            << keys << " at " << size << ", " << samples;
      }
    }
  }
}

}  // namespace
}  // namespace texrender::testing
