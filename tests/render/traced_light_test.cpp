// Traced light, against answers that are known on paper.
#include <algorithm>
#include <glm/trigonometric.hpp>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

const char* const matte = R"({"type": "phong", "color": 1})";
const char* const black = R"({"type": "phong", "color": 0})";

/// A floor at z = 0, of which the camera sees x and y from -2 to 2.
std::string over_floor(const std::string& lights, const std::string& objects) {
  return with(R"("camera": {"projection": "orthographic", "position": [0, 0, 9], "height": 4}, "lights": [$],
    "objects": [{"shape": {"type": "plane", "size": 40}, "material": $}, {"camera_visible": false, "children": [$]}])",
              {lights, matte, objects});
}

dvec3 floor_point(dvec2 uv) {
  return {4.0 * uv - 2.0, 0};
}

std::string white_pbr(const std::string& keys) {
  return with(R"({"type": "pbr", "color": 1, $})", {keys});
}

class WhiteFurnace : public ::testing::TestWithParam<std::string> {};

TEST_P(WhiteFurnace, HidesAMaterialThatAbsorbsNothing) {
  const Picture picture =
      trace(with(R"("environment": 1, $)", {on_ball(GetParam())}), 256, {8, 8}, R"("bounces": 256)");
  EXPECT_COLOR(picture.mean(), 1, {0.012});
  EXPECT_SHOWS(picture, {0.13}, 1);
}

INSTANTIATE_TEST_SUITE_P(
    Traced, WhiteFurnace,
    ::testing::Values(
        matte, R"({"type": "phong", "color": 1, "reflectivity": 0.4})", R"({"type": "unlit", "color": 1})",
        R"({"type": "mirror", "color": 1})", R"({"type": "mirror", "color": 1, "roughness": 0.7})",
        white_pbr(R"("roughness": 0)"), white_pbr(R"("roughness": 0.4)"),
        white_pbr(R"("roughness": 1, "ior": 2.5)"), white_pbr(R"("specular": 0.5, "specular_color": [1, 0.2, 0])"),
        white_pbr(R"("metallic": 1, "roughness": 0)"), white_pbr(R"("metallic": 1, "roughness": 0.5)"),
        white_pbr(R"("metallic": 1, "roughness": 1)"), white_pbr(R"("metallic": 0.5, "roughness": 0.7)"),
        white_pbr(R"("metallic": 1, "roughness": 0.3, "anisotropy": 0.9)"),
        white_pbr(R"("clearcoat": 1, "clearcoat_roughness": 0.3)"),
        white_pbr(R"("sheen_color": 1, "sheen_roughness": 0.5)"),
        white_pbr(R"("metallic": 1, "roughness": 0.3, "iridescence": 1)"),
        white_pbr(R"("opacity": 0.5, "double_sided": true)"),
        white_pbr(R"("bump": {"height": {"type": "noise", "scale": 4}, "strength": 0.03})"),
        white_pbr(R"("transmission": 1, "roughness": 0)"), white_pbr(R"("transmission": 1, "roughness": 0.5)"),
        white_pbr(R"("transmission": 1, "roughness": 0, "thickness": 1)"),
        white_pbr(R"("transmission": 1, "roughness": 0.3, "thickness": 1)"),
        white_pbr(R"("transmission": 1, "roughness": 0.8, "thickness": 1)"),
        white_pbr(R"("transmission": 1, "roughness": 0, "thickness": 1, "dispersion": 5)")));

TEST(TracedSky, ABallHidesItsShare) {
  const std::string scene =
      over_floor(R"("ambient")", with(R"({"shape": "sphere", "position": [0, 0, 1.5], "material": $})", {black}));
  const auto open_share = [](dvec2 uv) {
    return 1 - 1.5 / std::pow(glm::distance(floor_point(uv), dvec3(0, 0, 1.5)), 3);
  };
  EXPECT_SHOWS(trace(scene, 4096), {0.015}, open_share);
  EXPECT_SHOWS(trace(scene, 4096, {.width = 16, .height = 16, .pass = "occlusion"}), {0.015}, open_share);
}

TEST(TracedSky, ASunInAPanoramaLightsAndShadesWithFewSamples) {
  const TemporaryFolder folder;
  constexpr ivec2 size(512, 256);
  constexpr ivec2 sun(32, 160);
  const std::string path = write_image(
      folder, "sun.exr", size, [&](dvec2 uv) { return dvec4(dvec3(ivec2(uv * dvec2(size)) == sun ? 2e4 : 0), 1); });
  const dvec2 angles = (dvec2(sun) + 0.5 - dvec2(size) / 2.0) * pi / 256.0;
  const dvec3 towards(std::sin(angles.x) * std::cos(angles.y), std::sin(angles.y),
                      -std::cos(angles.x) * std::cos(angles.y));
  const double lit = 2e4 * std::pow(pi / 256, 2) * std::cos(angles.y) * towards.z / pi;
  const std::string scene = over_floor(
      R"("environment")", with(R"({"shape": "sphere", "position": $, "material": $})", {towards * 2.0, black}));
  EXPECT_SHOWS(trace(with(R"("environment": "$", $)", {path, scene}), 4), {1e-3, 0.02}, [&](dvec2 uv) -> Answer {
    const double miss = glm::length(glm::cross(floor_point(uv), towards));
    return std::abs(miss - 1) < 0.25 ? Answer() : miss < 1 ? 0 : lit;
  });
}

TEST(TracedGlow, AClosedBallShowsTheSumOfItsBounces) {
  const char* scene = R"("lights": [], "camera": {"position": [0.2, 0.3, 0.1]}, "objects": [{"shape": "sphere",
    "material": {"type": "phong", "color": 0.5, "emissive": 1, "emissive_intensity": 0.25, "double_sided": true}}])";
  for (const int bounces : {0, 1, 3, 64}) {
    const Picture picture =
        trace(scene, 256, {.width = 8, .height = 8, .managed = false}, with(R"("bounces": $)", {bounces}));
    EXPECT_COLOR(picture.mean(), 0.5 * (1 - std::pow(0.5, bounces + 2)), {0, 0.005}) << bounces;
  }
}

/// From a point to a parallel rectangle that has a corner straight above it, at a height of 1.
double corner_form_factor(double x, double y) {
  const dvec2 root = glm::sqrt(1.0 + dvec2(x * x, y * y));
  return (x / root.x * std::atan(y / root.x) + y / root.y * std::atan(x / root.y)) / (2 * pi);
}

double square_form_factor(dvec2 uv) {
  const dvec2 low = -1.0 - dvec2(floor_point(uv));
  const dvec2 high = low + 2.0;
  return corner_form_factor(high.x, high.y) - corner_form_factor(low.x, high.y) -
         corner_form_factor(high.x, low.y) + corner_form_factor(low.x, low.y);
}

TEST(TracedGlow, ASquareLightsAFloorByItsFormFactor) {
  const auto under = [](const std::string& material, int degrees) {
    return trace(
        over_floor(
            "",
            with(
                R"({"shape": {"type": "plane", "size": 2}, "position": [0, 0, 1], "rotation": [$, 0, 0], "material": $})",
                {degrees, material})),
        256);
  };
  const Margin margin{0.004, 0.03};
  EXPECT_SHOWS(under(R"({"type": "phong", "color": 0, "emissive": 1})", 180), margin, square_form_factor);
  EXPECT_SHOWS(under(unlit("1"), 180), margin, square_form_factor);
  EXPECT_SHOWS(under(R"({"type": "phong", "color": 0, "emissive": 1})", 0), {}, 0.0);
  EXPECT_SHOWS(under(R"({"type": "phong", "color": 0, "emissive": 1, "double_sided": true})", 0), margin,
               square_form_factor);
  EXPECT_SHOWS(under(unlit(R"({"type": "checker", "scale": 64, "colors": ["red", "lime"]})"), 180), {0.02, 0.1},
               [](dvec2 uv) { return dvec3(0.5, 0.5, 0) * square_form_factor(uv); });
}

TEST(TracedGlow, TheClampLimitsOnlyLightThatHasBounced) {
  const char* scene = R"("lights": [], "camera": {"position": [0.2, 0.3, 0.1]}, "objects": [{"shape": "sphere",
    "material": {"type": "phong", "color": 0.5, "emissive": 1, "emissive_intensity": 100, "double_sided": true}}])";
  const Picture picture =
      draw(with(R"("trace": {"samples": 64, "bounces": 1, "clamp": 1, "denoise": "none"}, $)", {scene}),
           {.width = 8, .height = 8, .managed = false});
  // The bounce would add 25. It arrives in two samples: one of the light, and one of the surface.
  EXPECT_COLOR(picture.mean(), 151.5, {1.5});
}

TEST(TracedLamps, LightALoneBallAsTheRasteriserDoes) {
  const std::string lights =
      R"("lights": [{"from": [1, 1, 1], "intensity": 0.5}, {"type": "ambient", "intensity": 0.1},
    {"type": "point", "position": [-2, 0, 2], "falloff": "inverse_square", "range": 4, "color": "orange"},
    {"type": "spot", "position": [0, -3, 3], "angle": 12, "softness": 1, "intensity": 0.4}], )";
  for (
      const std::string& material :
      {std::string(R"({"color": "teal", "specular": 0.5, "shininess": 12})"),
       std::string(R"({"type": "pbr", "color": "teal", "roughness": 0.5})"),
       std::string(R"({"type": "pbr", "color": "gold", "metallic": 1, "roughness": 0.4})"),
       std::string(
           R"({"type": "pbr", "color": "navy", "sheen_color": 0.7, "sheen_roughness": 0.6, "clearcoat": 1, "clearcoat_roughness": 0.5})")}) {
    const Picture raster = draw(lights + on_ball(material), {.samples = 16});
    EXPECT_SHOWS(trace(lights + on_ball(material), 64, {}), {0.02, 0.06}, [&](dvec2 uv) {
      return ball_point(uv) ? raster.at(uv) : Answer();
    }) << material;
  }
}

TEST(TracedLamps, CastShadowsUnlessTheySayOtherwise) {
  const auto under_roof = [](const char* lamp) {
    return trace(
        over_floor(lamp, with(R"({"shape": {"type": "plane", "size": 90}, "position": [0, 0, 1], "material": $})",
                              {black})),
        4);
  };
  EXPECT_SHOWS(under_roof("{}"), {}, 0.0);
  EXPECT_SHOWS(under_roof(R"({"shadows": false})"), {1e-5}, 1);
}

TEST(TracedLamps, SoftenAnEdgeByTheirSize) {
  const std::string roof =
      with(R"({"shape": {"type": "plane", "size": 40}, "position": [20, 0, 10], "material": $})", {black});
  // The part of a disc that lies to one side of a chord.
  const auto open_share = [](double radius) {
    return [=](dvec2 uv) {
      const double x = std::clamp(floor_point(uv).x / radius, -1.0, 1.0);
      return (std::acos(x) - x * std::sqrt(1 - x * x)) / pi;
    };
  };
  EXPECT_SHOWS(trace(over_floor(R"({"angular_diameter": 16})", roof), 512), {0.025},
               open_share(10 * std::tan(glm::radians(8.0))));
  EXPECT_SHOWS(trace(over_floor(R"({"type": "point", "position": [0, 0, 110], "radius": 12})", roof), 512), {0.025},
               open_share(1.2));
}

TEST(TracedLamps, AddUpHoweverManyThereAre) {
  std::string lamps = R"({"intensity": 0.3})";
  for (int i = 0; i < 40; ++i) lamps += with(R"(, {"from": [$, 0, 4], "intensity": 0.01})", {i % 2 == 0 ? 3 : -3});
  EXPECT_SHOWS(trace(over_floor(lamps, ""), 64), {0.01}, 0.3 + 0.4 * 0.8);
}

TEST(TracedLamps, LeaveNoDarkTerminatorOnACoarseBall) {
  const char* scene =
      R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 2}, "lights": [{"from": [1, 0.3, 0.2]}],
    "objects": [{"shape": {"type": "sphere", "segments": 12}, "material": {"color": 1}}])";
  const Picture raster = draw(scene, {.samples = 16});
  EXPECT_SHOWS(trace(scene, 32, {}), {0.04},
               [&](dvec2 uv) { return glm::length(uv - 0.5) < 0.42 ? raster.at(uv) : Answer(); });
}

TEST(TracedLamps, NeitherLeakIntoARoomNorLeaveAcneAtAnyScaleOrPlace) {
  for (const auto& [scale, origin] :
       {std::pair(1.0, dvec3(0)), {1e-6, dvec3(0)}, {1e7, dvec3(0)}, {0.3, dvec3(512345.678, 5412345.678, 310)}}) {
    const auto seen_from = [&, size = scale, place = origin](const dvec3& eye, const char* lights) {
      return trace(
          with(
              R"("lights": $, "camera": {"position": $, "target": $, "fov": $}, "objects": [{"shape": "cube", "position": $,
        "scale": $, "rotation": [0, 0, 20], "material": {"color": 1, "double_sided": true}}])",
              {lights, place + eye * size, place, eye.z > 1 ? 6 : 150, place, size}),
          16);
    };
    EXPECT_SHOWS(seen_from({0.1, 0.2, 0.3}, R"(["ambient", {"from": [1, 2, 3]}])"), {}, 0.0) << scale;
    EXPECT_SHOWS(seen_from({0.5, 1, 5}, R"([{"from": [1, 0, 0.01], "intensity": 100}])"), {1e-3}, 1) << scale;
  }
}

TEST(TracedGround, CatchesTheShadowOfTheSkyAndOfALamp) {
  const auto floor_under = [](const char* light) {
    return trace(
        with(
            R"("background": 1, "ground_shadow": {"opacity": 1, "height": 0}, "lights": [$], "objects": [{"shape": "sphere",
      "position": [0, 1.5, 0], "camera_visible": false}], "camera": {"projection": "orthographic", "position": [0, 9, 0], "up": [0, 0, 1], "height": 4})",
            {light}),
        1024);
  };
  EXPECT_SHOWS(floor_under(R"("ambient")"), {0.015},
               [](dvec2 uv) { return 1 - 1.5 / std::pow(glm::distance(floor_point(uv), dvec3(0, 0, 1.5)), 3); });
  EXPECT_SHOWS(floor_under(R"({"from": [0, 1, 0]})"), {1e-4}, [](dvec2 uv) -> Answer {
    const double radius = glm::length(floor_point(uv));
    return std::abs(radius - 1) < 0.2 ? Answer() : radius < 1 ? 0 : 1;
  });
}

TEST(TracedGlass, TintsTheLampsThatShineThroughIt) {
  const auto under = [](const std::string& shape, const std::string& keys) {
    return trace(
        over_floor(
            "{}",
            with(
                R"({"shape": $, "position": [0, 0, 2], "material": {"type": "pbr", "transmission": 1, "roughness": 0, $}})",
                {shape, keys})),
        4, {.width = 8, .height = 8, .managed = false}, R"("bounces": 0)");
  };
  EXPECT_SHOWS(under(R"({"type": "plane", "size": 9})", R"("color": [1, 0.5, 0])"), {1e-3},
               dvec3(1, 0.5, 0) * 0.96);
  EXPECT_SHOWS(
      under(R"({"type": "cube", "size": [9, 9, 2]})",
            R"("color": 1, "thickness": 1, "attenuation_color": [1, 0.5, 0.1], "attenuation_distance": 1)"),
      {1e-3}, dvec3(1, 0.25, 0.01) * 0.96 * 0.96);
}

}  // namespace
}  // namespace texrender::testing
