// Relief, transparency, wireframes and sprites.
#include <algorithm>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

constexpr Options normal_pass{.pass = "normal"};

std::string bumped(const std::string& height, double strength, const char* method = "gradient") {
  return with(R"({"bump": {"height": $, "strength": $, "method": "$"}})", {height, strength, method});
}

dvec4 opaque_grey(double value) {
  return {value, value, value, 1};
}

TEST(Bumps, DoNotDependOnImageSizePictureSizeOrDistance) {
  const TemporaryFolder folder;
  const auto height = [](dvec2 uv) {
    return opaque_grey(0.5 + 0.25 * (std::sin(2 * pi * uv.x) + std::cos(2 * pi * uv.y)));
  };
  for (const int texels : {32, 128}) {
    const std::string image = '"' + write_image(folder, with("$.png", {texels}), ivec2(texels), height) + '"';
    for (const auto& [size, distance] : {std::pair(24, 1.0), {64, 30.0}}) {
      const Eye eye{dvec3(0.2, 0.3, 1) * distance, dvec3(0), 40 / distance};
      const std::string scene =
          with(R"($, "objects": [{"shape": "plane", "material": $}])", {eye.key(), bumped(image, 0.25)});
      EXPECT_SHOWS(draw(scene, {.width = size, .height = size, .pass = "normal"}), {0.02},
                   [&](dvec2 uv) -> Answer {
                     const dvec2 p = dvec2(eye.on_wall(uv)) + 0.5;
                     if (std::max(std::abs(p.x - 0.5), std::abs(p.y - 0.5)) > 0.49) return {};
                     return stored({dvec2(-std::cos(2 * pi * p.x), std::sin(2 * pi * p.y)) * pi / 8.0, 1});
                   })
          << texels << " texels, " << size << " pixels";
    }
  }
}

TEST(Bumps, AGentleEightBitSlopeHasNoTerracesUpClose) {
  const TemporaryFolder folder;
  // One level in five texels, seen at three pixels to a texel.
  const std::string path =
      write_image(folder, "slope.png", {100, 100}, [](dvec2 uv) { return opaque_grey((100 + 20 * uv.x) * level); });
  const std::string height = with(R"({"type": "image", "path": "$", "scale": 0.1, "offset": 0.45})", {path});
  EXPECT_SHOWS(draw(on_plane(bumped(height, 50)), normal_pass), {0.03}, stored({-50 * 2 * level, 0, 1}));
}

TEST(Bumps, SolidAndProjectedTexturesTiltASphere) {
  for (const char* coords : {"object", "xy"}) {
    const std::string height = with(R"({"type": "bands", "direction": [4, 3, 2], "coords": "$"})", {coords});
    const dvec3 direction(4, 3, coords[0] == 'o' ? 2 : 0);
    EXPECT_SHOWS(draw(on_ball(bumped(height, 0.1)), normal_pass), {0.01}, [&](dvec2 uv) -> Answer {
      const auto n = ball_point(uv);
      if (!n || n->z < 0.6) return {};
      const dvec3 gradient = direction * std::cos(glm::dot(direction, *n)) / 2.0;
      return stored(*n - 0.1 * (gradient - *n * glm::dot(gradient, *n)));
    }) << coords;
  }
}

TEST(Bumps, WorkThroughWrappedAndCubicalCoordinates) {
  for (const std::string coords : {"uv", "spherical", "cylindrical", "cubical"}) {
    const auto height = [&](dvec3 p) {
      p = glm::normalize(p);
      const dvec2 uv =
          coords == "cubical" ? dvec2(p) : dvec2(world_map(p).x, coords == "cylindrical" ? p.y : world_map(p).y);
      return (1 + std::sin(5 * uv.x + 3 * uv.y)) / 2;
    };
    const std::string bands = with(R"({"type": "bands", "direction": [5, 3], "coords": "$"})", {coords});
    EXPECT_SHOWS(draw(on_ball(bumped(bands, 0.1)), normal_pass), {0.01}, [&](dvec2 uv) -> Answer {
      const auto n = ball_point(uv);
      if (!n || n->z < 0.75) return {};
      const auto slope = [&](dvec3 axis) { return (height(*n + axis * 1e-5) - height(*n - axis * 1e-5)) / 2e-5; };
      return stored(*n - 0.1 * dvec3(slope({1, 0, 0}), slope({0, 1, 0}), slope({0, 0, 1})));
    }) << coords;
  }
}

TEST(Bumps, AndNormalMapsTurnOverWithABackFace) {
  const char* scene = R"("camera": {"projection": "orthographic", "position": [0, 0, -5], "height": 1},
                         "objects": [{"shape": "plane", "material": {"double_sided": true, $}}])";
  EXPECT_SHOWS(draw(with(scene, {R"("bump": {"height": "gradient", "strength": 0.5})"}), normal_pass), {3e-3},
               stored({0.5, 0, -1}));
  EXPECT_SHOWS(draw(with(scene, {R"("normal": [0.8, 0.6, 0.9])"}), normal_pass), {3e-3},
               stored({-0.6, -0.2, -0.8}));
}

TEST(Bumps, AreMeasuredInObjectUnits) {
  const std::string scene = with(R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1},
    "objects": [{"shape": {"type": "plane", "size": 2}, "scale": [-3, 1, 1.5], "material": $}])",
                                 {bumped(R"("gradient")", 0.8)});
  EXPECT_SHOWS(draw(scene, normal_pass), {2e-3}, stored(dvec3(-0.8 / 2, 0, 1) / dvec3(-3, 1, 1.5)));
}

TEST(Bumps, TheTexelMethodTakesForwardDifferences) {
  const std::vector<int> heights{0, 40, 200, 90, 30, 255, 10, 70, 120, 60, 180, 20, 5, 220, 140, 100};
  const std::string image =
      with(R"({"type": "pixels", "width": 4, "height": 4, "format": "luminance", "data": $})", {heights});
  EXPECT_SHOWS(draw(on_plane(bumped(image, 0.7, "texel")), {.width = 4, .height = 4, .pass = "normal"}), {3e-3},
               [&](dvec2 uv) {
                 const ivec2 i(uv * 4.0);
                 const auto h = [&](int x, int y) { return heights[(i.y + y) % 4 * 4 + (i.x + x) % 4] * level; };
                 return stored({0.7 * (h(1, 0) - h(0, 0)), 0.7 * (h(0, 1) - h(0, 0)), 1});
               });
}

constexpr dvec3 map_normal(0.6, 0.2, 0.8431372549);

std::string normal_mapped(const char* texture_keys, const char* keys) {
  return with(
      R"({"normal": {$ "map": {$ "type": "pixels", "width": 1, "height": 1, "format": "rgb", "data": [204, 153, 235]}}})",
      {keys, texture_keys});
}

TEST(NormalMaps, FollowTheTextureWhereverItIsTurned) {
  const auto plane = [](const char* texture_keys, const char* keys) {
    return draw(on_plane(normal_mapped(texture_keys, keys)), normal_pass);
  };
  EXPECT_SHOWS(plane("", ""), {3e-3}, stored(map_normal));
  EXPECT_SHOWS(plane("", R"("flip_y": true, "strength": 0.5,)"), {3e-3}, stored(map_normal * dvec3(0.5, -0.5, 1)));
  EXPECT_SHOWS(plane(R"("scale": [-2, 5],)", ""), {3e-3}, stored(map_normal * dvec3(-1, 1, 1)));
  // Coordinates that turn anticlockwise show the image turned clockwise.
  EXPECT_SHOWS(plane(R"("rotation": 60,)", ""), {3e-3}, stored(turned(map_normal, {0, 0, -60})));
}

TEST(NormalMaps, AreRightOnMirroredCoordinatesAndOnASphere) {
  const std::string mirrored = with(R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1},
    "objects": [{"shape": {"type": "mesh", "positions": [[-2, -2, 0], [4, -2, 0], [-2, 4, 0]],
                           "uvs": [[1, 0], [0, 0], [1, 1]]}, "material": $}])",
                                    {normal_mapped("", "")});
  EXPECT_SHOWS(draw(mirrored, normal_pass), {3e-3}, stored(map_normal * dvec3(-1, 1, 1)));
  EXPECT_SHOWS(draw(on_ball(normal_mapped("", "")), normal_pass), {0.012}, [](dvec2 uv) -> Answer {
    const auto n = ball_point(uv);
    if (!n || n->z < 0.7) return {};
    const dvec3 east = glm::normalize(dvec3(n->z, 0, -n->x));
    return stored(east * map_normal.x + glm::cross(*n, east) * map_normal.y + *n * map_normal.z);
  });
}

TEST(Displacement, MovesVerticesAndCorrectsNormals) {
  const std::string scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1},
    "objects": [{"shape": {"type": "plane", "segments": [64, 1]},
                 "material": {"displacement": {"height": {"type": "bands", "direction": [6, 0]}, "strength": 0.3}}}])";
  EXPECT_SHOWS(draw(scene, {.pass = "depth"}), {1e-3},
               [](dvec2 uv) { return 5 - 0.15 * (1 + std::sin(6 * uv.x - 3)); });
  EXPECT_SHOWS(draw(scene, {.width = 96, .height = 96, .pass = "normal"}), {5e-3},
               [](dvec2 uv) { return stored({-0.9 * std::cos(6 * uv.x - 3), 0, 1}); });
}

TEST(Displacement, TiltsLessWhereItHasGrownASphere) {
  // The surface r = 1.25 + 0.25 sin latitude.
  const std::string scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1.5},
    "objects": [{"shape": {"type": "sphere", "segments": [96, 48]}, "material": {"displacement": {"strength": 0.5,
      "height": {"type": "gradient", "coords": "object", "direction": [0, 0.5, 0], "offset": [0, 1, 0]}}}}])";
  EXPECT_SHOWS(draw(scene, normal_pass), {5e-3}, [](dvec2 uv) {
    const dvec2 place = (uv - 0.5) * 1.5;
    double radius = 1.25;
    for (int i = 0; i < 20; ++i) radius = 1.25 + 0.25 * place.y / radius;
    const dvec3 n = dvec3(place, std::sqrt(radius * radius - glm::dot(place, place))) / radius;
    return stored(n - 0.25 * (dvec3(0, 1, 0) - n * n.y) / radius);
  });
}

TEST(Displacement, GrowsTheOutlineWithoutBeingClipped) {
  const Picture picture = draw(R"("background": "transparent",
    "camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 4},
    "objects": [{"shape": {"type": "sphere", "radius": 0.5, "segments": [64, 32]},
                 "material": {"displacement": {"height": 0.5, "strength": 2}}}])",
                               {.samples = 4});
  EXPECT_NEAR(picture.mean().a, pi * 1.5 * 1.5 / 16, 0.005);
}

TEST(Opacity, LayersBlendFromBackToFrontInAnyListedOrder) {
  const auto layer = [](const char* color, double opacity, double z) {
    return with(
        R"({"shape": "plane", "position": [0, 0, $], "material": {"type": "unlit", "color": $, "opacity": $}})",
        {z, color, opacity});
  };
  const std::string front = layer("[1, 0, 0, 0.5]", 0.5, 1);
  const std::string middle = layer("[0, 1, 0]", 0.4, 0);
  const std::string back = layer("[0, 0, 1]", 0.8, -1);
  const dvec3 sum(0.25, 0.75 * 0.4, 0.75 * 0.6 * 0.8);
  const double alpha = 1 - 0.75 * 0.6 * 0.2;
  for (const std::string& objects :
       {with("$, $, $", {front, middle, back}), with("$, $, $", {middle, back, front})}) {
    EXPECT_SHOWS(draw(with(R"("background": "transparent", "objects": [$],
                              "camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1})",
                           {objects})),
                 {2e-3}, dvec4(sum / alpha, alpha));
  }
}

TEST(Opacity, ADoubleSidedShapeShowsItsFarSideFirst) {
  const std::string material = R"({"type": "unlit", "opacity": 0.5, "double_sided": true,
    "color": {"type": "gradient", "coords": "object", "direction": [0, 0, 100], "colors": ["blue", "red"]}})";
  EXPECT_SHOWS(draw(on_ball(material)), {2e-3},
               [](dvec2 uv) { return ball_point(uv) ? dvec3(0.5, 0, 0.25) : Answer(); });
}

TEST(Opacity, ACutOutIsOpaqueOrAbsent) {
  EXPECT_SHOWS(draw(on_plane(R"({"type": "unlit", "opacity": "gradient", "alpha_cutoff": 0.25})") +
                        R"(, "background": "transparent")",
                    {.samples = 4}),
               {}, [](dvec2 uv) { return dvec4(uv.x > 0.25 ? 1 : 0); });
}

TEST(Opacity, BackFacesShowOnlyIfDoubleSidedAndAreThenLit) {
  const char* scene = R"("background": "blue", "lights": [{"from": [0, 3, -4]}], "camera": {"position": [0, 0, -1]},
                         "objects": [{"shape": "plane", "material": {"double_sided": $}}])";
  EXPECT_SHOWS(draw(with(scene, {"false"})), {}, dvec3(0, 0, 1));
  EXPECT_SHOWS(draw(with(scene, {"true"})), {1e-3}, 0.8);
}

TEST(Wireframe, DrawsEdgesOfTheGivenWidth) {
  const Picture picture = draw(R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 32},
    "objects": [{"shape": {"type": "mesh", "positions": [[-16, -16, 0], [16, -16, 0], [16, 16, 0], [-16, 16, 0]],
                           "indices": [0, 1, 2, 0, 2, 3]},
                 "material": {"type": "unlit", "wireframe": true, "wire_width": 4}}])");
  EXPECT_SHOWS(picture, {}, [](dvec2 uv) {
    const double to_edge = std::min({uv.x, uv.y, 1 - uv.x, 1 - uv.y, std::abs(uv.x - uv.y) / std::sqrt(2)});
    return to_edge * 32 < 2 ? 1.0 : 0.0;
  });
}

TEST(Sprites, AreUprightCopiesOfAnySizeEvenWithTheirCentreOutOfView) {
  for (const bool round : {false, true}) {
    const std::string scene = with(R"("background": "transparent", "camera": {"position": [0, 0, 2], "fov": 90},
      "objects": [{"shape": {"type": "points", "positions": [[5, 3, 0]], "size": 300, "round": $}}])",
                                   {round ? "true" : "false"});
    EXPECT_SHOWS(draw(scene, {.width = 320, .height = 16, .pass = "uv"}), {1e-3}, [&](dvec2 uv) -> Answer {
      const dvec2 p = ((uv - 0.5) * dvec2(320, 16) - dvec2(20, 12)) / 300.0;
      const double out = round ? glm::length(p) : std::abs(p.x);
      if (std::abs(out - 0.5) < 1e-4) return {};
      return out < 0.5 ? dvec4(p + 0.5, 0, 1) : dvec4(0);
    }) << round;
  }
}

}  // namespace
}  // namespace texrender::testing
