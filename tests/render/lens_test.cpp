// Depth of field, and framing by a margin.
#include <algorithm>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

TEST(Lens, SpreadsAnEdgeOverItsCircleOfConfusion) {
  for (const double depth : {2.0, 4.0, 8.0}) {
    const std::string scene = with(
        R"("camera": {"position": [0, 0, 4], "fov": 20, "aperture": 0.3}, "objects": [{"shape": {"type": "plane", "size": 40}, "position": [-20, 0, $], "material": $}])",
        {4 - depth, unlit("1")});
    // In the plane of the target, which is sharp.
    const double radius = std::max(0.3 * std::abs(4 / depth - 1), 1e-9);
    EXPECT_SHOWS(trace(scene, 1024, {32, 32}), {0.025}, [&](dvec2 uv) {
      const double x = std::clamp((2 * uv.x - 1) * 4 * std::tan(pi / 18) / radius, -1.0, 1.0);
      return (std::acos(x) - x * std::sqrt(1 - x * x)) / pi;
    }) << depth;
  }
}

TEST(Lens, FocusesWhereItIsToldAndBlursTheEnvironment) {
  const std::string edge = with(
      R"("camera": {"position": [0, 0, 4], "aperture": 0.3, "focus": 2}, "objects": [{"shape": {"type": "plane", "size": 40}, "position": [-20, 0, 2], "material": $}])",
      {unlit("1")});
  EXPECT_SHOWS(trace(edge, 16), {1e-5}, [](dvec2 uv) { return uv.x < 0.5 ? 1 : 0; });
  const char* face = R"({"type": "checker", "scale": 16})";
  const auto sky = [&](double aperture) {
    return trace(
        with(
            R"("camera": {"position": [0, 0, 4], "aperture": $}, "environment": {"type": "faces", "faces": [$, $, $, $, $, $]}, "objects": [{"shape": "cube", "position": [0, 0, 9]}])",
            {aperture, face, face, face, face, face, face}),
        64);
  };
  EXPECT_SHOWS(sky(1.5), {0.2}, sky(0).mean());
  EXPECT_FALSE(shows(sky(0), {0.2}, sky(0).mean()));
}

TEST(Lens, WarnsInARasterPicture) {
  EXPECT_CONTAINS(warnings_of(R"("camera": {"aperture": 0.1})"), "--trace");
  EXPECT_EQ(warnings_of(R"("camera": {"aperture": 0.1}, "trace": true)"), "");
}

/// The free part of the picture to the left, right, bottom and top of what is not transparent.
dvec4 margins_of(const Picture& picture) {
  dvec4 free(1);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      if (picture.at(x, y).a > 0)
        free = glm::min(free, dvec4(x, picture.width - 1 - x, y, picture.height - 1 - y) /
                                  dvec4(picture.width, picture.width, picture.height, picture.height));
    }
  }
  return free;
}

TEST(Margin, CentresTheOutlineAndLeavesThatMuchOnItsTighterSides) {
  for (const char* lens :
       {R"("fov": 70)", R"("fov": 10)", R"("projection": "orthographic")", R"("intrinsics": [200, 200, 60, 90])"}) {
    for (const double margin : {0.0, 0.15}) {
      const dvec4 free = margins_of(draw(
          with(
              R"("camera": {"orbit": [35, 30], "margin": $, $}, "background": "transparent", "objects": [{"shape": "cube", "scale": [4, 0.6, 1]},
        {"shape": "sphere", "position": [1.5, 1, 0], "scale": 0.5}])",
              {margin, lens}),
          {200, 200, 4}));
      EXPECT_NEAR(std::min(free.x, free.z), margin, 0.007) << lens;
      EXPECT_NEAR(free.x, free.y, 0.007) << lens;
      EXPECT_NEAR(free.z, free.w, 0.007) << lens;
    }
  }
  EXPECT_CONTAINS(refusal_of_scene(R"("camera": {"margin": 0.5})"), "0.45");
}

}  // namespace
}  // namespace texrender::testing
