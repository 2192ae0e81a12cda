// Displaced shapes stay closed and whole.
#include <algorithm>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

/// From inside a closed surface, no background shows in any direction.
Picture from_inside(const std::string& shape, const std::string& height) {
  return draw(
      with(
          R"("background": 1, "camera": {"projection": "strip", "position": [0.01, -0.1, 0.02]}, "objects": [{"shape": $,
    "material": {"type": "unlit", "color": 0, "double_sided": true, "displacement": {"height": $, "strength": 0.1}}}])",
          {shape, height}),
      {6 * 64, 64});
}

TEST(Displacement, KeepsClosedShapesClosed) {
  for (const char* shape :
       {R"({"type": "cube", "segments": 16})", R"({"type": "cube", "segments": [5, 16]})",
        R"({"type": "sphere", "segments": [32, 16]})", R"({"type": "cylinder", "segments": [32, 8]})",
        R"({"type": "cone", "segments": [32, 8]})"}) {
    for (const char* height :
         {"1", R"({"type": "noise", "scale": 3})", R"({"type": "noise", "scale": 8, "coords": "uv"})"})
      EXPECT_SHOWS(from_inside(shape, height), {}, 0.0) << shape << height;
  }
}

TEST(Displacement, KeepsAModelClosedAcrossItsParts) {
  const TemporaryFolder folder;
  folder.write("box.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 1 0\n");
  const std::string path = folder.write(
      "box.obj",
      "mtllib box.mtl\nv -1 -1 -1\nv -1 -1 1\nv -1 1 -1\nv -1 1 1\nv 1 -1 -1\nv 1 -1 1\nv 1 1 -1\nv 1 1 1\n"
      "usemtl a\nf 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nusemtl b\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n");
  EXPECT_SHOWS(from_inside('"' + path + '"', R"({"type": "noise", "scale": 3})"), {}, 0.0);
}

TEST(Displacement, OfOneHeightGrowsACubeIntoACube) {
  const char* scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 2},
    "objects": [{"shape": {"type": "cube", "segments": 4}, "material": {"displacement": {"height": 1, "strength": 0.25}}}])";
  EXPECT_SHOWS(draw(scene, {.pass = "depth"}), {1e-5},
               [](dvec2 uv) { return std::max(std::abs(uv.x - 0.5), std::abs(uv.y - 0.5)) < 0.375 ? 4.25 : 0.0; });
}

TEST(Displacement, PastOneIsWholeAndFramed) {
  const auto ball = [](const char* camera, const std::string& keys) {
    return draw(
        with(R"("camera": $, "objects": [{"shape": {"type": "sphere", "segments": [64, 32]}, $}])", {camera, keys}),
        {.width = 96, .height = 96, .pass = "mask"});
  };
  const std::string displaced =
      R"("material": {"displacement": {"height": {"type": "add", "inputs": [1, 1, 0.5]}, "strength": 0.4}})";
  for (const char* camera : {R"({"position": [0, 0, 7]})", "{}"})
    EXPECT_COLOR(ball(camera, displaced).mean(), ball(camera, R"("scale": 2)").mean(), {1e-3}) << camera;
}

TEST(Displacement, CastsItsShadowAndRestsOnTheGround) {
  const auto scene = [](const std::string& keys) {
    return draw(
        with(
            R"("camera": {"position": [0, 5, 9]}, "background": 1, "ground_shadow": true, "lights": [{"from": [1, 1, 0], "shadows": true}],
      "objects": [{"shape": {"type": "sphere", "segments": [64, 32]}, $}])",
            {keys}),
        {48, 48, 4});
  };
  const Picture displaced =
      scene(R"("material": {"displacement": {"height": {"type": "add", "inputs": [1, 1]}, "strength": 0.5}})");
  EXPECT_SHOWS(displaced, {0.02}, scene(R"("scale": 2, "material": {})"));
}

TEST(Displacement, CanTakeItsHeightsFromAProbe) {
  // The probe sees nothing but the inside of a white box.
  const char* scene =
      R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1}, "environment": 0, "objects": [
    {"shape": "cube", "scale": 20, "material": {"type": "unlit", "double_sided": true}},
    {"shape": {"type": "plane", "segments": 2}, "material": {"displacement": {"strength": 2,
     "height": {"type": "environment", "direction": "normal", "map": {"type": "probe", "size": 8}}}}}])";
  EXPECT_SHOWS(draw(scene, {.pass = "depth"}), {1e-3}, 3.0);
}

}  // namespace
}  // namespace texrender::testing
