// Environments, their layouts and the ways to look them up.
#include <algorithm>
#include <array>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

constexpr std::array face_names{"posx", "negx", "posy", "negy", "posz", "negz"};

/// The world direction at a place on an upright face: OpenGL's cubemap table, solved for (x, y, -z).
dvec3 face_direction(int face, dvec2 uv) {
  const double s = 2 * uv.x - 1;
  const double t = 1 - 2 * uv.y;
  const std::array<dvec3, 6> table{{{1, -t, -s}, {-1, -t, s}, {s, 1, t}, {s, -1, -t}, {s, -t, 1}, {-s, -t, -1}}};
  return glm::normalize(table[face] * dvec3(1, 1, -1));
}

struct Chart {
  std::string layout;
  ivec2 shape;
  std::string cells;  ///< Faces by number, row after row from the top.
  double fov = 180;

  /// The manual's formulas, solved for the direction. `reach` is the part of a disc's radius that counts.
  std::optional<dvec3> direction(dvec2 uv, double reach = 1) const {
    const dvec2 within = glm::fract(uv * dvec2(shape));
    if (!cells.empty()) {
      const char cell = cells[static_cast<int>((1 - uv.y) * shape.y) * shape.x + static_cast<int>(uv.x * shape.x)];
      if (cell == '.') return {};
      return face_direction(cell - '0', layout == "vertical_cross" && cell == '5' ? 1.0 - within : within);
    }
    if (layout == "equirect") return toward(360 - 360 * uv.x, 180 * uv.y - 90);
    const dvec2 p = 2.0 * within - 1.0;
    if (layout == "octahedral") {
      const double z = std::abs(p.x) + std::abs(p.y) - 1;
      return glm::normalize(dvec3(z > 0 ? glm::sign(p) * (1.0 - glm::abs(dvec2(p.y, p.x))) : p, z));
    }
    const double r = glm::length(p);
    if (r > reach) return {};
    if (layout == "sphere") return glm::reflect(dvec3(0, 0, -1), dvec3(p, std::sqrt(1 - r * r)));
    if (layout == "paraboloid")
      return dvec3(2.0 * p, r * r - 1) / (1 + r * r) * (uv.x < 0.5 ? dvec3(1) : dvec3(-1, 1, -1));
    const double angle = r * fov * pi / 360;
    return dvec3(p / r * std::sin(angle), -std::cos(angle));
  }

  std::string keys(const char* name) const {
    return with(R"("$": "$")", {name, layout}) + (layout == "fisheye" ? with(R"(, "fov": $)", {fov}) : "");
  }
};

std::vector<Chart> charts() {
  return {
      {"equirect", {2, 1}},        {"cross", {4, 3}, ".2..1405.3.."},    {"vertical_cross", {3, 4}, ".2.140.3..5."},
      {"strip", {6, 1}, "012345"}, {"vertical_strip", {1, 6}, "012345"}, {"sphere", {1, 1}},
      {"paraboloid", {2, 1}},      {"fisheye", {1, 1}, "", 360},         {"fisheye", {1, 1}, "", 170},
      {"octahedral", {1, 1}}};
}

Chart panorama() {
  return charts().front();
}

/// A folder of six faces in which each direction d has the linear colour d/2 + 0.5.
class Environments : public ::testing::Test {
protected:
  Environments() {
    for (int face = 0; face < 6; ++face) {
      write_image(folder, with("$.exr", {face_names[face]}), {32, 32},
                  [&](dvec2 uv) { return dvec4(stored(face_direction(face, uv)), 1); });
    }
  }

  std::string compass(const std::string& keys = "") const {
    return with(R"("environment": {$ "path": "$"})", {keys, folder.path()});
  }

  /// The unit sphere from a turned camera.
  Picture ball(const std::string& material, const std::string& keys = "") const {
    return draw(with(R"($, $, "objects": [{"shape": "sphere", "rotation": [0, 90, 0], "material": $}])",
                     {compass(keys), eye.key(), material}),
                {.width = 48, .height = 48});
  }

  /// `direction` takes the view ray and the normal.
  std::function<Answer(dvec2)> traced(const std::function<dvec3(dvec3, dvec3)>& direction) const {
    return [this, direction](dvec2 uv) {
      const auto normal = eye.on_sphere(uv);
      return normal ? Answer(stored(direction(eye.ray(uv), *normal))) : Answer();
    };
  }

  TemporaryFolder folder;
  Eye eye{{-2, 1.2, -1.8}, {0.1, 0.1, 0}, 50};
};

Picture all_around(const std::string& keys, int height = 16, int samples = 1) {
  return draw(keys + R"(, "camera": {"projection": "equirect"})", {2 * height, height, samples});
}

dvec3 panorama_direction(dvec2 uv) {
  return panorama().direction(uv).value_or(dvec3(0));
}

TEST_F(Environments, TheSkyboxFollowsTheFaceTableWithNoSeams) {
  constexpr double quarter_texel = 0.25 / 32;
  for (const dvec3 target : {dvec3(1, 1, 1), dvec3(-1, -1, -1), dvec3(1, -1, -1), dvec3(-1, 1, 1)}) {
    const Eye camera{{0, 0, 0}, target, 110};
    EXPECT_SHOWS(draw(compass() + "," + camera.key(), {.width = 64, .height = 64}), {quarter_texel},
                 [&](dvec2 uv) { return stored(camera.ray(uv)); });
  }
}

TEST_F(Environments, TurnMirrorAndBrighten) {
  const auto expect = [&](const char* keys, dvec3 turn, double z, double gain) {
    EXPECT_SHOWS(all_around(compass(keys), 32), {0.01 * gain}, [&](dvec2 uv) {
      return stored(turned_back(panorama_direction(uv), turn) * dvec3(1, 1, z)) * gain;
    }) << keys;
  };
  expect(R"("rotation": 70, "intensity": 3,)", {0, 70, 0}, 1, 3);
  expect(R"("rotation": [20, -50, 100],)", {20, -50, 100}, 1, 1);
  expect(R"("mirror": true,)", {0, 0, 0}, -1, 1);
  expect(R"("mirror": true, "rotation": 70,)", {0, 70, 0}, -1, 1);
}

TEST(Faces, MayBeAnyTexturesAndAppearUpright) {
  const char* scene = R"("camera": {"projection": "strip"}, "environment": {"type": "faces", "size": 16, "faces":
    ["red", "cyan", "lime", "magenta", {"type": "gradient", "direction": [0.3, 0.7]}, "yellow"]})";
  EXPECT_SHOWS(draw(scene, {.width = 96, .height = 16, .bytes = true}), {level}, [](dvec2 uv) {
    const dvec3 ramp(0.3 * glm::fract(uv.x * 6) + 0.7 * uv.y);
    return std::array<dvec3, 6>{
        {{1, 0, 0}, {0, 1, 1}, {0, 1, 0}, {1, 0, 1}, ramp, {1, 1, 0}}}[static_cast<int>(uv.x * 6)];
  });
}

TEST_F(Environments, EveryLayoutAsACamera) {
  for (const Chart& chart : charts()) {
    const ivec2 size = chart.shape * (chart.cells.empty() ? 48 : 16);
    const std::string camera = with(R"(, "camera": {$})", {chart.keys("projection")});
    EXPECT_SHOWS(draw(compass() + camera, {size.x, size.y}), {0.015}, [&](dvec2 uv) -> Answer {
      if (!chart.direction(uv)) return dvec4(0);
      const auto direction = chart.direction(uv, 0.95);
      return direction ? stored(*direction) : Answer();
    }) << chart.layout;
  }
}

TEST(Layouts, CamerasSeeObjectsFromWhereTheyStand) {
  const Eye camera{{1, 2, 3}, {2, 2.5, 3.4}};
  const char* room =
      R"("objects": [{"shape": "cube", "position": [1, 2, 3], "material": {"type": "unlit", "double_sided": true,
    "color": {"type": "glsl", "coords": "object", "code": "vec4 texture_color(vec3 p) { return vec4(normalize(p) * 0.5 + 0.5, 1.0); }"}}}])";
  for (const Chart& chart : charts()) {
    const ivec2 size = chart.shape * (chart.cells.empty() ? 48 : 8);
    const std::string scene = with(R"($, "camera": {$, "position": $, "target": $, "outside": "red"})",
                                   {room, chart.keys("projection"), camera.position, camera.target});
    EXPECT_SHOWS(draw(scene, {size.x, size.y}), {0.015}, [&](dvec2 uv) -> Answer {
      if (!chart.direction(uv)) return dvec3(1, 0, 0);
      // Near a mirror ball's rim, one pixel spans too many directions to stand for its centre.
      const auto direction = chart.direction(uv, chart.layout == "sphere" ? 0.85 : 0.95);
      return direction ? stored(camera.to_world(*direction)) : Answer();
    }) << chart.layout;
  }
}

TEST(Layouts, EveryLayoutAsAnInputHasNoSeamsLargeOrSmall) {
  const TemporaryFolder folder;
  for (const Chart& chart : charts()) {
    // What lies outside the discs and faces is bright, so that a leak shows.
    const std::string path = write_image(folder, with("$$.exr", {chart.layout, chart.fov}),
                                         chart.shape * (chart.cells.empty() ? 64 : 24), [&](dvec2 uv) {
                                           const auto direction = chart.direction(uv);
                                           return dvec4(direction ? stored(*direction) : dvec3(3), 1);
                                         });
    const std::string environment = with(R"("environment": {"path": "$", $})", {path, chart.keys("layout")});
    for (const int height : {64, 12}) {
      const double margin = height == 64 ? 0.02 : 0.06;
      EXPECT_SHOWS(all_around(environment, height), {margin},
                   [&](dvec2 uv) {
                     const dvec3 direction = panorama_direction(uv);
                     const double off_axis = std::acos(-direction.z) * 180 / pi;
                     // A mirror ball squeezes what lies behind it into its rim, and a fisheye's rim is blurred over
                     // a pixel or two.
                     if (chart.layout == "sphere" && off_axis < 45) return Answer();
                     if (chart.layout == "fisheye" && std::abs(off_axis - chart.fov / 2) < 8 + 300.0 / height)
                       return Answer();
                     return chart.layout == "fisheye" && off_axis > chart.fov / 2 ? Answer(0.0) : stored(direction);
                   })
          << chart.layout << " at " << height;
    }
  }
}

TEST(Layouts, FollowFromAnImagesShape) {
  const TemporaryFolder folder;
  for (const Chart& chart : charts()) {
    if (chart.cells.empty() && chart.layout != "equirect") continue;
    const std::string path = write_image(folder, chart.layout + ".png", chart.shape * 32, [&](dvec2 uv) {
      return dvec4(stored(chart.direction(uv).value_or(dvec3(1))), 1);
    });
    const Eye camera{{0, 0, 0}, {1, 0.5, 1}, 100};
    EXPECT_SHOWS(draw(with(R"("environment": "$", $)", {path, camera.key()}), {.bytes = true}), {0.02},
                 [&](dvec2 uv) { return stored(camera.ray(uv)); })
        << chart.layout;
  }
}

TEST(Layouts, ShrinkingDoesNotAlias) {
  const TemporaryFolder folder;
  const std::string path = write_image(folder, "fine.png", {384, 192}, [](dvec2 uv) {
    return dvec4(dvec3(static_cast<int>(std::floor(uv.x * 384) + uv.y * 192) % 3 == 0 ? 1 : 0), 1);
  });
  const std::string environment = with(R"("environment": "$")", {path});
  EXPECT_SHOWS(all_around(environment, 16, 4), {0.03}, 1 / 3.0);
  EXPECT_SHOWS(draw(environment + R"(, "camera": {"projection": "strip"})", {48, 8, 4}), {0.03}, 1 / 3.0);
  EXPECT_SHOWS(draw(environment + "," + on_ball(R"("mirror")"), {.samples = 4}), {0.03},
               [](dvec2 uv) { return ball_point(uv) ? 1 / 3.0 : Answer(); });
}

TEST_F(Environments, AMirrorMatchesTracedRays) {
  EXPECT_SHOWS(ball(R"("mirror")"), {0.015}, traced([](dvec3 ray, dvec3 n) { return glm::reflect(ray, n); }));
  EXPECT_SHOWS(ball(R"("mirror")", R"("rotation": [40, 10, 0],)"), {0.015},
               traced([](dvec3 ray, dvec3 n) { return turned_back(glm::reflect(ray, n), {40, 10, 0}); }));
  EXPECT_COLOR(ball(R"({"type": "mirror", "color": [1, 0.5, 0], "environment": 0.8})").at(24, 24),
               dvec3(1, decoded(0.5), 0) * decoded(0.8), {1e-3});
}

TEST_F(Environments, LookUpsTakeEachDirection) {
  const auto look_up = [&](const char* keys) { return ball(unlit(with(R"({"type": "environment", $})", {keys}))); };
  EXPECT_SHOWS(look_up(R"("direction": "normal")"), {0.01}, traced([](dvec3, dvec3 n) { return n; }));
  EXPECT_SHOWS(look_up(R"("direction": "view")"), {0.01}, traced([](dvec3 ray, dvec3) { return ray; }));
  EXPECT_SHOWS(look_up(R"("direction": "refraction", "ior": 1.33)"), {0.01},
               traced([](dvec3 ray, dvec3 n) { return glm::refract(ray, n, 1 / 1.33); }));
  EXPECT_SHOWS(look_up(R"("direction": "position")"), {0.01},
               traced([](dvec3, dvec3 n) { return turned_back(n, {0, 90, 0}); }));
  EXPECT_SHOWS(look_up(R"("space": "eye")"), {0.015},
               traced([&](dvec3 ray, dvec3 n) { return eye.to_eye(glm::reflect(ray, n)); }));
}

TEST(LookUps, LodBiasGoesFromShinyToDull) {
  const std::string face = R"({"type": "checker", "colors": [0, 1]})";
  const char* scene = R"("environment": {"type": "faces", "size": 32, "faces": [$, $, $, $, $, $]},
    "camera": {"fov": 90}, "background": {"type": "environment", "lod_bias": $})";
  const auto biased = [&](int bias) { return draw(with(scene, {face, face, face, face, face, face, bias})); };
  const auto checker = [](dvec2 uv) { return std::fmod(std::floor(uv.x * 8) + std::floor(uv.y * 8), 2); };
  EXPECT_SHOWS(biased(0), {level}, checker);

  // Three levels up, a face has 4x4 texels, each the mean of its part by solid angle: near 0.5, but not quite.
  const auto texel = [&](dvec2 place) {
    dvec2 sum(0);
    for (int i = 0; i < 64; ++i) {
      const dvec2 uv = (place * 8.0 + dvec2(i % 8, i / 8) + 0.5) / 32.0;
      sum += dvec2(checker(uv), 1) / std::pow(glm::length(dvec3(2.0 * uv - 1.0, 1)), 3);
    }
    return sum.x / sum.y;
  };
  EXPECT_SHOWS(biased(3), {level}, [&](dvec2 uv) -> Answer {
    const dvec2 place = uv * 4.0 - 0.5;
    if (std::min(place.x, place.y) < 0 || std::max(place.x, place.y) > 3) return {};  // Other faces join in.
    const dvec2 first(std::floor(place.x), std::floor(place.y));
    const auto row = [&](double y) {
      return std::lerp(texel({first.x, y}), texel({first.x + 1, y}), place.x - first.x);
    };
    return std::lerp(row(first.y), row(first.y + 1), place.y - first.y);
  });
}

TEST(Generated, VectorsComeOutAsTheirBytes) {
  for (const dvec3 target : {dvec3(1, 1, -1), dvec3(-1, -0.3, 1)}) {
    const Eye camera{{0, 0, 0}, target, 60};
    const auto bytes_of = [&](const char* environment) {
      return draw(with(R"("environment": $, $)", {environment, camera.key()}),
                  {.width = 64, .height = 64, .bytes = true});
    };
    EXPECT_SHOWS(bytes_of(R"("normalization")"), {1.5 * level}, [&](dvec2 uv) { return stored(camera.ray(uv)); });
    EXPECT_SHOWS(bytes_of(R"({"type": "half_angle", "from": [0, 3, 4]})"), {1.5 * level},
                 [&](dvec2 uv) { return stored(camera.ray(uv) + dvec3(0, 0.6, 0.8)); });
  }
}

TEST(Generated, HighlightsSumTheirLights) {
  const Picture picture = all_around(R"("environment": {"type": "highlights", "shininess": 12, "lights":
    [{"from": [3, 0, 4], "color": "red", "intensity": 2}, {"from": [0, -1, 0]}]})",
                                     64);
  EXPECT_SHOWS(picture, {0.01, 0.01}, [](dvec2 uv) {
    const auto lobe = [&](dvec3 light) {
      return std::pow(std::max(glm::dot(panorama_direction(uv), light), 0.0), 12);
    };
    return dvec3(2, 0, 0) * lobe({0.6, 0, 0.8}) + lobe({0, -1, 0});
  });
}

/// Y, up to a factor, then x and y: Preetham, Shirley and Smits 1999, equations 3 and 4 and appendix A.2.
dvec3 daylight_yxy(dvec3 direction, dvec3 sun, double t) {
  const auto perez = [&](double cos_theta, double gamma) {
    const dvec3 a(0.1787 * t - 1.4630, -0.0193 * t - 0.2592, -0.0167 * t - 0.2608);
    const dvec3 b(-0.3554 * t + 0.4275, -0.0665 * t + 0.0008, -0.0950 * t + 0.0092);
    const dvec3 c(-0.0227 * t + 5.3251, -0.0004 * t + 0.2125, -0.0079 * t + 0.2102);
    const dvec3 d(0.1206 * t - 2.5771, -0.0641 * t - 0.8989, -0.0441 * t - 1.6537);
    const dvec3 e(-0.0670 * t + 0.3703, -0.0033 * t + 0.0452, -0.0109 * t + 0.0529);
    return (1.0 + a * glm::exp(b / cos_theta)) * (1.0 + c * glm::exp(d * gamma) + e * std::pow(std::cos(gamma), 2));
  };
  const double s = std::acos(sun.y);
  const auto cubic = [&](dvec4 k) { return ((k.x * s + k.y) * s + k.z) * s + k.w; };
  const dvec3 zenith(
      1,
      t * t * cubic({0.00166, -0.00375, 0.00209, 0}) + t * cubic({-0.02903, 0.06377, -0.03202, 0.00394}) +
          cubic({0.11693, -0.21196, 0.06052, 0.25886}),
      t * t * cubic({0.00275, -0.00610, 0.00317, 0}) + t * cubic({-0.04214, 0.08970, -0.04153, 0.00516}) +
          cubic({0.15346, -0.26756, 0.06670, 0.26688}));
  return zenith * perez(direction.y, std::acos(glm::dot(direction, sun))) / perez(1, s);
}

TEST(Generated, TheSkyIsPreethamsUpToItsExposure) {
  for (const dvec3 weather : {dvec3(40, 35, 2.5), dvec3(-120, 12, 4), dvec3(170, 70, 8)}) {
    const dvec2 sun(weather);
    const double turbidity = weather.z;
    const Picture picture = all_around(
        with(R"("environment": {"type": "sky", "sun": $, "turbidity": $, "sun_disc": false})", {sun, turbidity}),
        64);
    const auto expected = [&](dvec2 uv) {
      const dvec3 c = daylight_yxy(panorama_direction(uv), toward(sun.x, sun.y), turbidity);
      const dvec3 xyz = dvec3(c.y, c.z, 1 - c.y - c.z) * c.x / c.z;
      return dvec3(glm::dot(xyz, {3.2406, -1.5372, -0.4986}), glm::dot(xyz, {-0.9689, 1.8758, 0.0415}),
                   glm::dot(xyz, {0.0557, -0.2040, 1.0570}));
    };
    const double exposure = picture.at(0, 48).g / expected({0.5 / 128, 48.5 / 64}).g;
    EXPECT_SHOWS(picture, {0, 0.02}, [&](dvec2 uv) {  // The formula has a cusp at the sun, which a pixel averages.
      const bool is_smooth = uv.y > 0.53 && glm::distance(panorama_direction(uv), toward(sun.x, sun.y)) > 0.1;
      return is_smooth ? expected(uv) * exposure : Answer();
    }) << turbidity;
  }
}

TEST(Generated, TheSunStandsAtItsAzimuthAndElevation) {
  const Eye camera{{0, 0, 0}, toward(130, 25), 2};
  const Picture picture = draw(R"("environment": {"type": "sky", "sun": [130, 25]},)" + camera.key());
  EXPECT_GT(picture.at(16, 16).g, 100 * picture.at(0, 0).g);
  EXPECT_COLOR(picture.at(13, 13), picture.at(18, 18), {0, 0.02});
}

TEST_F(Environments, AProbeSeesTheSceneButNotItsOwnObject) {
  const char* scene = R"($, $, "objects": [
    {"shape": "sphere", "material": {"type": "mirror", "environment": {"type": "probe", "size": 64}}},
    {"shape": "sphere", "scale": 2, "position": [-4, 0, 0], "material": {"type": "unlit", "color": "red"}}])";
  const Eye camera{{0, 1, 3}};
  EXPECT_SHOWS(draw(with(scene, {compass(), camera.key()}), {.width = 64, .height = 64}), {0.015},
               [&](dvec2 uv) -> Answer {
                 const auto normal = camera.on_sphere(uv);
                 if (!normal) return {};
                 // From the probe, the red sphere reaches 30 degrees from -X.
                 const dvec3 ray = glm::reflect(camera.ray(uv), *normal);
                 const double degrees = std::acos(-ray.x) * 180 / pi;
                 return degrees < 18 ? dvec3(1, 0, 0) : degrees > 48 ? stored(ray) : Answer();
               });
}

TEST(Probes, EachBounceAddsOneReflection) {
  // The camera stands between two mirrors that face each other.
  const char* scene = R"("environment": 1, "camera": {"position": [0, 0, 0], "target": [0, 0, -1], "fov": 5},
    "materials": {"glass": {"type": "mirror", "color": 0.8, "environment": {"type": "probe", "size": 16, "bounces": $}}},
    "objects": [{"shape": "plane", "scale": 9, "position": [0, 0, -1], "material": "glass"},
                {"shape": "plane", "scale": 9, "position": [0, 0, 1], "rotation": [0, 180, 0], "material": "glass"}])";
  for (const int bounces : {1, 2, 4})
    EXPECT_SHOWS(draw(with(scene, {bounces}), {.managed = false}), {3e-3}, std::pow(0.8, bounces + 1)) << bounces;
}

TEST(Probes, AreDrawnAgainForEachFrame) {
  Job job(session(), "scene",
          scene_text(R"("animation": {"duration": 2, "fps": 1}, "camera": {"position": [0, 0, 1]},
    "objects": [{"shape": "plane", "material": {"type": "mirror", "environment": {"type": "probe", "size": 16}}},
                {"shape": "cube", "scale": 4, "position": [0, 0, 4],
                 "material": {"type": "unlit", "color": {"keys": [[0, "red"], [1, "blue"]]}}}])"));
  EXPECT_SHOWS(Picture(job.render_frame(0)), {}, dvec3(1, 0, 0));
  EXPECT_SHOWS(Picture(job.render_frame(1)), {}, dvec3(0, 0, 1));
}

}  // namespace
}  // namespace texrender::testing
