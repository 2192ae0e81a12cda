// Traced mirrors and glass, against answers that are known on paper.
#include <algorithm>
#include <glm/trigonometric.hpp>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

const char* const along_z = R"("camera": {"projection": "orthographic", "position": [0, 0, 9], "height": 2})";
constexpr Options plain_values{.width = 16, .height = 16, .managed = false};

std::string solid_glass(const std::string& keys = R"("ior": 1.5)") {
  return with(R"({"type": "pbr", "color": 1, "transmission": 1, "roughness": 0, "thickness": 1, $})", {keys});
}

/// Fresnel's equations, for unpolarised light that comes from the air.
double reflectance(double angle, double ior) {
  const double inner = std::asin(std::sin(angle) / ior);
  return (std::pow(std::sin(angle - inner) / std::sin(angle + inner), 2) +
          std::pow(std::tan(angle - inner) / std::tan(angle + inner), 2)) /
         2;
}

TEST(TracedGlass, ASlabPassesWhatFresnelAndBeerSay) {
  const dvec3 color(0.9, 0.5, 0.1);
  for (const double degrees : {1, 45, 70}) {
    const double angle = glm::radians(degrees);
    const std::string scene = with(
        R"($, "lights": [], "background": 1, "objects": [{"shape": {"type": "cube", "size": [14, 9, 0.4]}, "rotation": [0, $, 0], "material": $}])",
        {along_z, degrees, solid_glass(with(R"("attenuation_color": $, "attenuation_distance": 0.5)", {color}))});
    const double r = reflectance(angle, 1.5);
    const dvec3 kept = glm::pow(color, dvec3(0.8 / std::cos(std::asin(std::sin(angle) / 1.5))));
    const dvec3 passed = (1 - r) * (1 - r) * kept / (1.0 - r * r * kept * kept);
    EXPECT_COLOR(trace(scene, 64, plain_values).mean(), passed, {0.004}) << degrees;
  }
}

TEST(TracedGlass, ABallIsALens) {
  // The wall's red and green are its x and y, and its blue tells how much light got through.
  const std::string scene = with(
      R"($, "lights": [], "objects": [{"shape": {"type": "sphere", "segments": 256}, "material": $}, {"shape": {"type": "plane", "size": 8}, "position": [0, 0, -3],
    "material": {"type": "unlit", "color": {"type": "glsl", "code": "vec4 texture_color(vec3 p) { return vec4(p.xy, 1.0, 1.0); }"}}}])",
      {along_z, solid_glass()});
  const Picture picture = trace(scene, 32, {.managed = false}, R"("bounces": 1)");
  for (int x = 5; x < 27; ++x) {
    const dvec2 place = (dvec2(x, 19) + 0.5) / 16.0 - 1.0;
    const double height = glm::length(place);
    const double outer = std::asin(height);
    const double inner = std::asin(height / 1.5);
    const double exit = 2 * inner - outer;
    const double landing = std::sin(exit) - (3 - std::cos(exit)) * std::tan(2 * (outer - inner));
    const dvec4 found = picture.at(x, 19);
    EXPECT_COLOR(dvec2(found) / found.b, 0.5 + place / height * landing / 8.0, {0.003}) << x;
    EXPECT_NEAR(found.b, std::pow(1 - reflectance(outer, 1.5), 2), 0.065) << x;
  }
}

TEST(TracedGlass, APrismBendsBlueMoreThanRed) {
  // Through a tilted slab, a wall whose brightness is its x seems shifted.
  const std::string scene = with(
      R"($, "lights": [], "objects": [{"shape": {"type": "cube", "size": [12, 9, 2]}, "rotation": [0, 45, 0], "material": $},
    {"shape": {"type": "plane", "size": 8}, "position": [0, 0, -8], "material": {"type": "unlit", "color": $}}])",
      {along_z, solid_glass(R"("dispersion": 8)"), "$"});
  const auto seen = [&](const char* wall) {
    return dvec3(trace(with(scene, {wall}), 64, plain_values, R"("bounces": 1)").mean());
  };
  const dvec3 shift = 8.0 * glm::abs(seen(R"({"type": "gradient"})") / seen("1") - 0.5);
  // KHR_materials_dispersion spreads the index by (ior - 1) dispersion / 40 to either side.
  const auto shift_at = [](double ior) {
    const double inner = std::asin(std::sqrt(0.5) / ior);
    return 2 * std::sin(pi / 4 - inner) / std::cos(inner);
  };
  EXPECT_COLOR(shift, dvec3(shift_at(1.4), shift_at(1.5), shift_at(1.6)), {0.012});
}

TEST(TracedGlass, ShowsALabelInFrontOfItOnce) {
  const std::string label =
      R"({"shape": "plane", "scale": 0.6, "position": [0, 0, 0.405], "material": {"type": "unlit", "color": "red"}})";
  const auto scene = [](const std::string& children) {
    return with(
        R"("camera": {"position": [0, 0, 5], "fov": 20}, "environment": 0, "background": "blue", "objects": [{"rotation": [0, 35, 0], "children": [$]}])",
        {children});
  };
  const Picture alone = draw(scene(label), {.samples = 64});
  const Picture picture =
      trace(scene(label +
                  with(R"(, {"shape": {"type": "cube", "size": [2.6, 2, 0.8]}, "material": $})", {solid_glass()})),
            256, {});
  EXPECT_SHOWS(picture, {0.05}, [&](dvec2 uv) -> Answer {
    const dvec4 found = picture.at(uv);
    return alone.at(uv).r == 0 || alone.at(uv).r == 1 ? dvec4(alone.at(uv).r, 0, found.b, 1) : Answer();
  });
}

TEST(TracedGlass, ShowsTheBackgroundHoweverFarItsSideWallsTurnARay) {
  const Picture picture =
      trace(with(R"("camera": {"position": [0, 0, 5], "fov": 35}, "environment": 0, "background": "blue",
    "objects": [{"shape": {"type": "cube", "size": [2.6, 2, 0.8]}, "rotation": [0, 35, 0], "material": $}])",
                 {solid_glass()}),
            256, plain_values);
  // Both rays enter at about 45 degrees, and are mirrored in a side wall. The two other walls reflect 5% each.
  for (const double u : {0.82, 0.85}) EXPECT_NEAR(picture.at({u, 0.5}).b, 0.9, 0.06) << u;
}

TEST(TracedGlass, TintsAnObjectInsideItOnlyByTheGlassAbove) {
  const std::string scene =
      with(R"($, "lights": [], "objects": [{"shape": "cube", "scale": [4, 4, 2], "material": $},
    {"shape": "plane", "scale": 3, "position": [0, 0, 0.95], "material": {"type": "unlit", "color": 1}}])",
           {along_z, solid_glass(R"("attenuation_distance": 0.5, "attenuation_color": [0.9, 0.6, 0.2])")});
  EXPECT_COLOR(trace(scene, 64, plain_values).mean(), 0.96 * glm::pow(dvec3(0.9, 0.6, 0.2), dvec3(0.1)), {0.003});
}

TEST(TracedGlass, WaterThatTouchesItsGlassLeavesNoAirBetween) {
  const std::string scene = with(
      R"($, "lights": [], "background": 1, "objects": [{"shape": {"type": "cube", "size": [9, 9, 1]}, "position": [0, 0, 0.5], "material": $},
    {"shape": {"type": "cube", "size": [9, 9, 1]}, "position": [0, 0, -0.5], "material": $}])",
      {along_z, solid_glass(R"("ior": 2)"), solid_glass(R"("ior": 1.5)")});
  // Stokes: the odds of being reflected add up over the surfaces.
  double odds = 0;
  for (const double r : {1 / 9.0, 1 / 49.0, 0.04}) odds += r / (1 - r);
  EXPECT_COLOR(trace(scene, 64, plain_values).mean(), 1 / (1 + odds), {0.004});
}

TEST(TracedGlass, ShowsTheBackgroundAndReflectsTheEnvironment) {
  const std::string pane =
      R"({"shape": {"type": "plane", "size": 9}, "material": {"type": "pbr", "color": 1, "transmission": 1, "roughness": 0}})";
  const auto before = [&](const char* background) {
    return trace(with(R"($, "environment": "red", "background": $, "objects": [$])", {along_z, background, pane}),
                 256, plain_values);
  };
  EXPECT_SHOWS(before(R"({"type": "gradient", "colors": ["lime", "blue"]})"), {0.012},
               [](dvec2 uv) { return dvec3(0.04, 0.96 * (1 - uv.x), 0.96 * uv.x); });
  EXPECT_NEAR(before(R"("transparent")").mean().a, 0.04, 0.003);
}

TEST(TracedMirror, ShowsWhatAMirroredCopyWouldLookLike) {
  const char* const teapot =
      R"({"shape": "teapot", "position": [0.3, 0, 2], "rotation": [10, 40, 0], "scale": 0.6, "camera_visible": $,
    "material": {"type": "unlit", "color": {"type": "gradient", "coords": "object", "colors": ["red", "blue"]}}})";
  const auto scene = [](const std::string& objects) {
    return with(R"("camera": {"position": [1, 0.5, 5], "fov": 16}, "environment": 0.2, "objects": [$])", {objects});
  };
  const Picture copy =
      trace(scene(with(R"({"scale": [1, 1, -1], "children": [$]})", {with(teapot, {"true"})})), 16, {});
  for (const char* environment : {"", R"(, "environment": "planar")", R"(, "environment": "probe")"}) {
    const std::string mirror = with(
        R"(, {"shape": {"type": "plane", "size": 9}, "material": {"type": "mirror", "color": 1$}})", {environment});
    EXPECT_SHOWS(trace(scene(with(teapot, {"false"}) + mirror), 16, {}), {0.07}, copy) << environment;
    EXPECT_COLOR(trace(scene(with(teapot, {"false"}) + mirror), 16, {}).mean(), copy.mean(), {3e-4}) << environment;
  }
  EXPECT_GT(copy.mean().r - copy.mean().g, 0.02);
}

TEST(TracedMirror, LooksItsOwnEnvironmentUp) {
  const std::string scene = with(
      R"($, "environment": "red", "objects": [{"shape": {"type": "plane", "size": 9}, "material": {"type": "mirror", "color": 1, "environment": "lime"}},
    {"shape": "sphere", "position": [0, 0, 3], "camera_visible": false}])",
      {along_z});
  EXPECT_SHOWS(trace(scene, 4), {1e-5}, dvec3(0, 1, 0));
}

}  // namespace
}  // namespace texrender::testing
