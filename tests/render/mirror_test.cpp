// Planar mirrors.
#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

const char* const over_the_floor = R"("camera": {"position": [1, 2, 5], "target": [0, 0, 0]})";

std::string floor_of(const std::string& material) {
  return with(R"({"shape": {"type": "plane", "size": 1000}, "rotation": [-90, 0, 0], "material": $})", {material});
}

const char* const planar = R"({"type": "mirror", "environment": "planar"})";
const char* const furniture = R"(
    {"shape": "cube", "position": [-1, 0.8, 0], "rotation": [10, 30, 0], "material": {"type": "unlit", "color": "checker"}},
    {"shape": "sphere", "position": [1, 0.7, 0], "scale": 0.5, "material": {"type": "unlit", "color": "lime", "opacity": 0.5}},
    {"shape": "cone", "position": [0, 0.6, 1.5], "material": {"color": "red", "shading": "flat"}})";
/// It lights an object and its mirror image alike.
const char* const level_lamp = R"("lights": [{"from": [1, 0, 1]}], "environment": [0.2, 0.3, 0.5])";

Picture mirrored_copy(const std::string& camera, const std::string& objects, const Options& options) {
  return draw(with(R"($, $, "objects": [$, {"scale": [1, -1, 1], "children": [$]}])",
                   {camera, level_lamp, objects, objects}),
              options);
}

TEST(Planar, ShowsWhatAMirroredCopyWouldAndNothingFromBehind) {
  const char* beneath = R"({"shape": "sphere", "position": [0, -1.5, 0], "material": "unlit"})";
  for (const char* camera :
       {over_the_floor, R"("camera": {"position": [1, 2, 5], "projection": "orthographic", "height": 4})",
        R"("camera": {"position": [0, 1, 3], "projection": "strip"})"}) {
    const Options options{std::string(camera).ends_with("strip\"}") ? 384 : 64, 64, 4};
    const Picture picture = draw(
        with(R"($, $, "objects": [$, $, $])", {camera, level_lamp, floor_of(planar), furniture, beneath}), options);
    const Picture copy = mirrored_copy(camera, furniture, options);
    // Where a real outline crosses a mirrored one, a pixel's samples are averaged in another order.
    int unlike = 0;
    for (std::size_t i = 0; i < copy.pixels.size(); ++i)
      unlike += glm::distance(picture.pixels[i], copy.pixels[i]) > 5e-3;
    EXPECT_LE(unlike, 6) << camera;
    EXPECT_COLOR(picture.mean(), copy.mean(), {3e-4}) << camera;
  }
}

TEST(Planar, CutsWhatCrossesItAndLeavesNoLineAtItsFoot) {
  const char* post =
      R"({"shape": {"type": "cube", "size": [3, 4, 3]}, "rotation": [0, 30, 0], "position": [0, 1.5, 0], "material": {"type": "unlit", "color": "red"}})";
  const char* close_up = R"("camera": {"position": [0, 1, 5], "target": [0, 0, 1.5], "fov": 20})";
  EXPECT_SHOWS(
      draw(with(R"($, "environment": 1, "objects": [$, $])", {close_up, floor_of(planar), post}), {64, 64, 4}),
      {1e-3}, dvec3(1, 0, 0));
}

TEST(Planar, ServesReflectivityPbrAndLookUps) {
  const char* ceiling =
      R"({"shape": {"type": "plane", "size": 50}, "position": [0, 3, 0], "rotation": [90, 0, 0], "material": {"type": "unlit", "color": "red"}})";
  const char* downwards =
      R"("camera": {"projection": "orthographic", "position": [0, 2, 0], "height": 1}, "lights": [], "environment": "blue")";
  for (const auto& [material, share] :
       {std::pair(R"({"reflectivity": 0.25, "environment": "planar"})", 0.25),
        std::pair(R"({"type": "pbr", "roughness": 0, "environment": "planar"})", 0.04),
        std::pair(R"({"type": "mirror", "roughness": 0.2, "environment": {"type": "planar", "intensity": 2}})",
                  2.0),
        std::pair(R"({"type": "unlit", "color": {"type": "environment", "map": "planar"}})", 1.0)})
    EXPECT_SHOWS(draw(with(R"($, "objects": [$, $])", {downwards, floor_of(material), ceiling})), {1e-3},
                 dvec3(share, 0, 0))
        << material;
}

/// From above, a floor under a card at this height that is white where x > 0, or else a ramp.
Picture under_a_card(const std::string& keys, double height, const std::string& color) {
  return draw(
      with(
          R"("camera": {"projection": "orthographic", "position": [0, 0.1, 0], "height": 2}, "environment": 0, "objects": [$,
      {"shape": {"type": "plane", "size": 50}, "position": [0, $, 0], "rotation": [90, 0, 0], "material": {"type": "unlit", "color": $}}])",
          {floor_of(R"({"type": "mirror", "environment": "planar", )" + keys + "}"), height, color}),
      {128, 128, 1, false, false});
}

TEST(Planar, RoughnessBlursAnObjectByItsDistance) {
  const auto edge_width = [](double height) {
    const Picture picture =
        under_a_card(R"("roughness": 0.2)", height, R"({"type": "checker", "scale": [2, 0], "colors": [0, 1]})");
    double width = 0;
    for (int x = 0; x < picture.width; ++x) width += 1 - std::abs(2 * picture.at(x, 64).r - 1);
    return width;
  };
  EXPECT_GT(edge_width(1), 3);
  EXPECT_NEAR(edge_width(2) / edge_width(1), 2, 0.3);
}

TEST(Planar, ATiltedNormalMovesTheImageByTwiceItsAngle) {
  const char* across = R"({"type": "gradient", "coords": "world", "scale": 0.25, "offset": [0.5, 0, 0]})";
  const Picture picture = under_a_card(
      R"("bump": {"height": {"type": "gradient", "coords": "xy", "scale": 0.1, "offset": [0.5, 0]}, "strength": 0.5})",
      2, across);
  // The ray runs for the card's height, at that angle.
  const double shift = -2 * std::sin(2 * std::atan(0.05));
  EXPECT_SHOWS(picture, {2e-3},
               [&](dvec2 uv) { return uv.x > 0.2 ? Answer(0.5 + 0.25 * (2 * uv.x - 1 + shift)) : Answer(); });
}

TEST(Planar, EachBounceShowsOneMoreMirror) {
  // Between facing mirrors that each glow a little, the rounds add up.
  for (const int bounces : {1, 2, 5}) {
    const std::string wall = with(
        R"("shape": {"type": "plane", "size": 9}, "material": {"emissive": 0.2, "reflectivity": 0.5, "environment": {"type": "planar", "bounces": $}})",
        {bounces});
    const Picture picture = draw(
        with(
            R"("camera": {"position": [0, 0, 1], "fov": 10}, "lights": [], "objects": [{$}, {$, "position": [0, 0, 2], "rotation": [0, 180, 0]}])",
            {wall, wall}),
        {.managed = false});
    EXPECT_SHOWS(picture, {1e-4}, 0.2 * (1 - std::pow(0.5, bounces + 1))) << bounces;
  }
}

TEST(Planar, ShowsShadowsAndGlass) {
  const char* objects = R"(
      {"shape": {"type": "plane", "size": [8, 3]}, "position": [0, 1.6, -1.5], "material": {"color": "orange"}},
      {"shape": "cube", "position": [1.5, 1, 0], "scale": 0.8},
      {"shape": "sphere", "position": [-1, 1, 0], "scale": 0.8, "material": {"type": "pbr", "transmission": 1, "thickness": 1, "roughness": 0, "color": "cyan"}})";
  const auto view = [](const std::string& all) {
    return draw(with(R"("camera": {"position": [0, 1.5, 7], "target": [0, -1.3, 0], "fov": 18}, "environment": 0.3,
                        "lights": [{"from": [0.7, 0, 1], "shadows": true}], "objects": [$])",
                     {all}),
                {128, 64, 4});
  };
  const Picture picture = view(floor_of(planar) + "," + objects);
  const Picture copy = view(with(R"($, {"scale": [1, -1, 1], "children": [$]})", {objects, objects}));
  double error = 0;
  for (std::size_t i = 0; i < copy.pixels.size(); ++i) error += glm::distance(picture.pixels[i], copy.pixels[i]);
  EXPECT_LT(error / copy.pixels.size(), 0.004);
}

TEST(Planar, IsRefusedWhereItCannotBeRight) {
  EXPECT_CONTAINS(refusal_of_scene(on_ball(planar)), "must be flat, and object number 1 is not");
  EXPECT_CONTAINS(
      refusal_of_scene(on_plane(R"({"type": "mirror", "environment": "planar", "displacement": "noise"})")),
      "must be flat");
  EXPECT_CONTAINS(refusal_of_scene(R"("environment": "planar")"), "the plane of an object");
  EXPECT_CONTAINS(
      refusal_of_scene(on_plane(R"({"color": {"type": "environment", "map": "planar", "direction": "normal"}})")),
      "reflection");
  std::string hall;
  for (int i = 0; i < 6; ++i)
    hall += with(
        R"(${"shape": "plane", "position": [0, 0, $], "material": {"type": "mirror", "environment": {"type": "planar", "bounces": 8}}})",
        {i > 0 ? "," : "", i});
  EXPECT_CONTAINS(refusal_of_scene(R"("objects": [)" + hall + "]"), "limit of 1,000");
}

TEST(Planar, IsSuggestedForAProbeOnAFlatObject) {
  const char* probe = R"({"type": "mirror", "environment": "probe"})";
  EXPECT_CONTAINS(warnings_of(on_plane(probe)), R"(use "planar")");
  EXPECT_EQ(warnings_of(on_ball(probe)), "");
}

}  // namespace
}  // namespace texrender::testing
