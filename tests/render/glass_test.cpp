// Transmission and volume.
#include <algorithm>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

const char* const from_the_front =
    R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1})";

std::string glass(const std::string& keys) {
  return with(R"({"type": "pbr", "transmission": 1, "roughness": 0, $})", {keys});
}

std::string sheet(const std::string& material, const std::string& keys = R"("name": "")") {
  return with(R"({"shape": {"type": "plane", "size": 8}, "material": $, $})", {material, keys});
}

/// In the dark, so that glass reflects nothing.
std::string before(const std::string& background, const std::string& objects) {
  return with(R"($, "lights": [], "background": $, "objects": [$])", {from_the_front, background, objects});
}

const char* const left_to_right = R"({"type": "gradient"})";
constexpr Options unmanaged{.managed = false};

TEST(Glass, ReflectsFresnelsShareAtNormalIncidenceAndPassesTheRest) {
  for (const double ior : {1.0, 1.5, 2.42}) {
    const double reflected = std::pow((ior - 1) / (ior + 1), 2);
    const std::string scene = with(R"($, "environment": "red", "background": "lime", "objects": [$])",
                                   {from_the_front, sheet(glass(with(R"("ior": $)", {ior})))});
    EXPECT_SHOWS(draw(scene), {1e-3}, dvec3(reflected, 1 - reflected, 0)) << ior;
  }
}

TEST(Glass, AbsorbsByBeersLawAtAnyScale) {
  const dvec3 color(0.9, 0.5, 0.1);
  const std::string material =
      glass(with(R"("thickness": 0.5, "attenuation_color": $, "attenuation_distance": 2)", {color}));
  for (const double scale : {1.0, 6.0}) {
    const Picture picture = draw(before("1", sheet(material, with(R"("scale": [1, 1, $])", {scale}))), unmanaged);
    EXPECT_SHOWS(picture, {1e-3}, 0.96 * glm::pow(color, dvec3(0.5 * scale / 2))) << scale;
  }
}

/// Where a ramp from 0 to 1 is seen through a slab that is turned 45 degrees, less where it is.
dvec3 shift_through_slab(const std::string& keys) {
  const std::string slab =
      with(R"({"shape": {"type": "cube", "size": [6, 6, 0.3]}, "rotation": [0, 45, 0], "material": $})",
           {glass(R"("thickness": 0.3, "specular": 0, )" + keys)});
  return dvec3(draw(before(left_to_right, slab), unmanaged).at(16, 16)) - 16.5 / 32;
}

double snells_offset(double ior) {
  const double inside = std::asin(std::sin(pi / 4) / ior);
  return 0.3 * std::sin(pi / 4 - inside) / std::cos(inside);
}

TEST(Glass, ShiftsWhatIsBehindASlabBySnellsLaw) {
  for (const double ior : {1.0, 1.33, 2.0})
    EXPECT_COLOR(shift_through_slab(with(R"("ior": $)", {ior})), -snells_offset(ior), {1e-3}) << ior;
}

TEST(Glass, DispersionBendsBlueMost) {
  // An Abbe number of 2.5 spreads the index over 0.2.
  const dvec3 offsets(snells_offset(1.4), snells_offset(1.5), snells_offset(1.6));
  EXPECT_COLOR(shift_through_slab(R"("dispersion": 8)"), -offsets, {1e-3});
}

TEST(Glass, RoughnessBlursAndKeepsTheMean) {
  double contrast = 1.1;
  for (const double roughness : {0.0, 0.65, 0.72, 0.8}) {
    const std::string pane =
        sheet(with(R"({"type": "pbr", "transmission": 1, "specular": 0, "roughness": $})", {roughness}));
    const Picture picture = draw(before(R"({"type": "checker", "colors": [0, 1]})", pane), {64, 64});
    const double now = std::abs(picture.at(28, 28).r - picture.at(36, 28).r);
    EXPECT_LT(now, contrast - 0.005) << roughness;
    EXPECT_NEAR(picture.mean().r, 0.5, 0.02) << roughness;
    contrast = now;
  }
  EXPECT_LT(contrast, 0.1);
}

TEST(Glass, BehindGlassShowsHoweverManyThereAre) {
  std::string panes;
  for (int count = 1; count <= 7; ++count) {
    panes += (count > 1 ? "," : "") +
             sheet(glass(R"("color": [1, 0.8, 0.5])"), with(R"("position": [0, 0, $])", {count * 3 % 7 * 0.1}));
    if (count % 5 != 2) continue;
    EXPECT_SHOWS(draw(before("1", panes), {.samples = 4, .managed = false}), {2e-3},
                 glm::pow(0.96 * dvec3(1, 0.8, 0.5), dvec3(count)))
        << count;
  }
}

TEST(Glass, CrossedPanesShowEachOtherAndAFarWallShowsThroughTheNearOne) {
  const auto tinted = [](const char* color) {
    return glass(with(R"("color": $, "specular": 0, "double_sided": true)", {color}));
  };
  const std::string panes = sheet(tinted("[1, 0.5, 1]"), R"("rotation": [0, 30, 0])") + "," +
                            sheet(tinted("[0.5, 1, 1]"), R"("rotation": [0, -30, 0])");
  EXPECT_SHOWS(draw(before("1", panes), {128, 128, 1, false, false}), {1e-3},
               [](dvec2 uv) { return std::abs(uv.x - 0.5) < 0.03 ? Answer() : Answer(dvec3(0.5, 0.5, 1)); });
  EXPECT_SHOWS(draw(before("1", with(R"({"shape": "sphere", "material": $})", {tinted("0.5")})), unmanaged), {1e-3},
               [](dvec2 uv) { return glm::length(uv - 0.5) < 0.4 ? Answer(0.25) : Answer(); });
}

TEST(Glass, DoesNotShowWhatStandsBeforeIt) {
  const std::string pane =
      sheet(R"({"type": "pbr", "transmission": 1, "specular": 0, "roughness": 0.7})", R"("rotation": [-40, 0, 0])");
  const char* card =
      R"({"shape": {"type": "plane", "size": 0.25}, "position": [0, 0, 0.5], "material": {"type": "unlit", "color": "red"}})";
  EXPECT_SHOWS(draw(before(R"("blue")", pane + "," + card)), {1e-3}, [](dvec2 uv) {
    return std::max(std::abs(uv.x - 0.5), std::abs(uv.y - 0.5)) < 0.125 ? dvec3(1, 0, 0) : dvec3(0, 0, 1);
  });
}

TEST(Glass, SeesTheEnvironmentWhereItsRayLeavesThePicture) {
  const std::string pane = sheet(glass(R"("thickness": 1, "specular": 0)"), R"("rotation": [0, 45, 0])");
  const Picture picture =
      draw(with(R"($, "environment": "blue", "background": "red", "objects": [$])", {from_the_front, pane}));
  EXPECT_COLOR(picture.at(2, 16), dvec3(0, 0, 1), {1e-3});
  EXPECT_COLOR(picture.at(20, 16), dvec3(1, 0, 0), {1e-3});
}

TEST(Glass, HasNoLineBetweenTiles) {
  const std::string pane =
      sheet(R"({"type": "pbr", "transmission": 1, "specular": 0, "roughness": 0.4, "thickness": 0.3})",
            R"("rotation": [45, 0, 0])");
  const Picture picture =
      draw(before(R"({"type": "gradient", "direction": [0, 1, 0]})", pane), {600, 600, 1, false, false});
  EXPECT_SHOWS(picture, {2e-3},
               [](dvec2 uv) { return std::abs(uv.y - 0.5) < 0.3 ? Answer(uv.y + snells_offset(1.5)) : Answer(); });
}

TEST(Glass, HasNoLineBetweenTheFacesOfALayout) {
  // A ball that lies across the edge between two faces looks as one in the middle of a face does.
  const auto ball_at = [](double azimuth) {
    return draw(
        with(R"("camera": {"projection": "equirect"}, "environment": {"type": "normalization", "rotation": $},
        "objects": [{"shape": "sphere", "position": $, "material": {"type": "pbr", "transmission": 1, "roughness": 0.4, "thickness": 1}}])",
             {-azimuth, 2.0 * toward(180 - azimuth, 0)}),
        {256, 128});
  };
  const Picture in_a_face = ball_at(0);
  EXPECT_SHOWS(ball_at(45), {0.015}, [&](dvec2 uv) {
    const dvec2 there = uv - dvec2(0.125, 0);
    return glm::length((there - 0.5) * dvec2(2, 1)) < 0.13 ? Answer(in_a_face.at(there)) : Answer();
  });
}

TEST(Glass, LeavesABackgroundOutOfTheToneMapAndPutsObjectsThroughItOnce) {
  const char* card =
      R"({"shape": "plane", "position": [0.5, 0, -1], "material": {"type": "unlit", "color": [0.9, 0.5, 0.2]}})";
  const std::string panes =
      sheet(glass(R"("specular": 0)")) + "," + sheet(glass(R"("specular": 0)"), R"("position": [0, 0, 1])");
  const Options options{.tonemap = "aces", .exposure = 1};
  EXPECT_SHOWS(draw(before(left_to_right, panes + "," + card), options), {1e-3},
               draw(before(left_to_right, card), options));
}

TEST(Glass, OverNothingIsMostlyTransparentAndKeepsItsHighlightAndItsColor) {
  const auto ball = [](const std::string& keys) {
    return draw(R"("background": "transparent", "lights": ["directional"], )" +
                    on_ball(R"({"type": "pbr", "transmission": 1, "roughness": 0.1, )" + keys + "}"),
                {65, 65});
  };
  const Picture clear = ball(R"("thickness": 1)");
  EXPECT_GT(clear.at(32, 32).a, 0.99);
  EXPECT_GT(clear.at(32, 32).r, 1);
  EXPECT_LT(clear.at(16, 32).a, 0.1);
  const dvec4 tinted = ball(R"("color": "red")").at(16, 32);
  EXPECT_COLOR(glm::mix(dvec3(1), dvec3(tinted), tinted.a), dvec3(0.96, 0, 0), {0.02});
}

TEST(Glass, WithAnOpacityIsPartlyAbsent) {
  EXPECT_SHOWS(draw(before("1", sheet(glass(R"("color": [1, 0, 0], "opacity": 0.25)")))), {1e-3},
               dvec3(0.75 + 0.25 * 0.96, 0.75, 0.75));
}

TEST(Glass, LetsItsShareOfALampThrough) {
  const auto floor_under = [](const std::string& material) {
    return draw(with(R"($, "lights": [{"from": [0.1, 0, 1], "shadows": true}], "objects": [$, $])",
                     {from_the_front, sheet(R"({"color": 1})"), sheet(material, R"("position": [1, 0, 10])")}),
                unmanaged);
  };
  const double lit = 1 / std::hypot(0.1, 1);
  EXPECT_SHOWS(floor_under(glass(R"("color": 0.5)")), {2e-3}, lit * 0.48);
  EXPECT_SHOWS(floor_under(R"({"type": "pbr", "transmission": 0.25, "metallic": 0.5})"), {2e-3}, lit * 0.12);
  EXPECT_SHOWS(floor_under(R"("pbr")"), {2e-3}, 0.0);
}

TEST(Glass, ShowsInAProbeAndIsSolidInTheDataPasses) {
  const std::string pane =
      sheet(glass(R"("color": [1, 0.5, 0], "specular": 0)"), R"("position": [0, 0, 6], "rotation": [0, 180, 0])");
  const std::string mirror =
      R"({"shape": "sphere", "material": {"type": "mirror", "environment": {"type": "probe", "size": 32}}})";
  EXPECT_COLOR(draw(before("1", pane + "," + mirror), unmanaged).at(16, 16), dvec3(1, 0.5, 0), {1e-3});
  EXPECT_SHOWS(draw(before("1", sheet(glass(R"("thickness": 1)"))), {.pass = "depth"}), {1e-4}, 5.0);
}

}  // namespace
}  // namespace texrender::testing
