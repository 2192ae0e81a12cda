// Lighting by lamps and by the environment, and shadows.
#include <algorithm>

#include "image/decode.hpp"
#include "job/picture_writer.hpp"
#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

double facing(dvec3 a, dvec3 b) {
  return std::max(glm::dot(glm::normalize(a), glm::normalize(b)), 0.0);
}

double blinn(dvec3 normal, dvec3 light, dvec3 view, double shininess) {
  return facing(normal, light) > 0
             ? std::pow(facing(normal, glm::normalize(light) + glm::normalize(view)), shininess)
             : 0;
}

TEST(Phong, FollowsItsEquation) {
  const Eye eye{{1, 1, 2.6}};
  const dvec3 sun(-2, 1, 0.5);
  const dvec3 lamp(2, -1, 3);
  for (const std::string vectors : {"exact", "cubemap"}) {
    const std::string scene = with(R"($, "environment": [0.2, 0.4, 0.6],
      "lights": [{"type": "ambient", "intensity": 0.1}, {"type": "environment", "intensity": 0.5},
                 {"from": $, "color": [1, 0.5, 0]}, {"type": "point", "position": $, "intensity": 0.7}],
      "objects": [{"shape": "sphere", "material": {"color": [0.9, 0.6, 0.3], "specular": 0.8, "shininess": 6,
                   "emissive": [0, 0.3, 0], "reflectivity": 0.25, "vectors": "$"}}])",
                                   {eye.key(), sun, lamp, vectors});
    EXPECT_SHOWS(draw(scene), {vectors == "exact" ? 3e-3 : 0.02}, [&](dvec2 uv) -> Answer {
      const auto n = eye.on_sphere(uv);
      if (!n || std::min(std::abs(glm::dot(*n, sun)), std::abs(glm::dot(*n, lamp - *n))) < 0.05) return {};
      const dvec3 sky = decoded({0.2, 0.4, 0.6});
      const dvec3 orange = decoded({1, 0.5, 0});
      const dvec3 diffuse = 0.1 + 0.5 * sky + orange * facing(*n, sun) + 0.7 * facing(*n, lamp - *n);
      const dvec3 gloss = orange * blinn(*n, sun, -eye.ray(uv), 6) + 0.7 * blinn(*n, lamp - *n, -eye.ray(uv), 6);
      return glm::mix(decoded({0, 0.3, 0}) + decoded({0.9, 0.6, 0.3}) * diffuse + decoded(0.8) * gloss, sky, 0.25);
    }) << vectors;
  }
}

TEST(Phong, WhiteShowsOneUnderAUnitLightAndNothingWithoutAny) {
  const std::string white = on_plane(R"({"color": 1})");
  EXPECT_SHOWS(draw(white + R"(, "lights": ["directional"])"), {1e-3}, 1.0);
  EXPECT_SHOWS(draw(white + R"(, "environment": 1)"), {1e-3}, 1.0);
  EXPECT_SHOWS(draw(white + R"(, "environment": 1, "lights": [])"), {}, 0.0);
}

TEST(Phong, SumsAnyNumberOfLights) {
  std::string lights = R"({"type": "ambient", "intensity": 0})";
  double sum = 0;
  for (int i = 0; i < 300; ++i) {
    lights += with(R"(, {"from": $, "intensity": 0.005})", {toward(i, i % 50)});
    sum += 0.005 * std::max(toward(i, i % 50).z, 0.0);
  }
  EXPECT_SHOWS(draw(on_plane(R"({"color": 1})") + with(R"(, "lights": [$])", {lights}), {8, 8}), {1e-3}, sum);
}

TEST(Phong, PointLightsFallOffAndSpotsEndAtTheirAngle) {
  const auto lit_by = [](const char* keys) {
    return draw(on_plane(R"({"color": 1})") + with(R"(, "lights": [{"position": [0.1, 0, 0.5], $}])", {keys}));
  };
  const auto to_light = [](dvec2 uv) { return dvec3(0.1, 0, 0.5) - dvec3(uv - 0.5, 0); };
  EXPECT_SHOWS(lit_by(R"("type": "point", "falloff": "inverse_square")"), {0, 2e-3},
               [&](dvec2 uv) { return to_light(uv).z / std::pow(glm::length(to_light(uv)), 3); });
  EXPECT_SHOWS(lit_by(R"("type": "spot", "target": [0, 0.1, 0], "angle": 35, "softness": 0.2)"), {1e-3},
               [&](dvec2 uv) -> Answer {
                 const double degrees = std::acos(facing(to_light(uv), {0.1, -0.1, 0.5})) * 180 / pi;
                 return degrees > 35 ? 0.0 : degrees < 28 ? facing(to_light(uv), {0, 0, 1}) : Answer();
               });
}

TEST(Phong, ShadesPerVertexOrFlat) {
  const char* scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1},
    "lights": [{"from": [0, 3, 4]}], "objects": [{"material": {"color": 0.5, "specular": 0.5, "shininess": 8, "shading": "$"},
    "shape": {"type": "mesh", "positions": [[-0.5, -0.5, 0], [2, -0.5, 0], [-0.5, 2, 0]],
              "normals": [[0, -0.6, 0.8], [0.8, 0, 0.6], [0, 0.6, 0.8]]}}])";
  const auto light = [](dvec3 n) { return (facing(n, {0, 3, 4}) + blinn(n, {0, 3, 4}, {0, 0, 1}, 8)) / 2; };
  EXPECT_SHOWS(draw(with(scene, {"flat"}), {.managed = false}), {2e-3}, light({0, 0, 1}));
  EXPECT_SHOWS(draw(with(scene, {"vertex"}), {.managed = false}), {2e-3}, [&](dvec2 uv) {
    const dvec2 w = uv / 2.5;
    return (1 - w.x - w.y) * light({0, -0.6, 0.8}) + w.x * light({0.8, 0, 0.6}) + w.y * light({0, 0.6, 0.8});
  });
}

double ggx(double cosine, double roughness) {
  const double a2 = std::pow(roughness, 4);
  return a2 / (pi * std::pow(cosine * cosine * (a2 - 1) + 1, 2));
}

/// An equirectangular picture as a few thousand distant lights.
class Lamps {
public:
  explicit Lamps(const Picture& map) : lights_(std::size_t{64} * 32) {
    for (int y = 0; y < map.height; ++y) {
      const double latitude = ((y + 0.5) / map.height - 0.5) * pi;
      const double across = std::cos(latitude);
      for (int x = 0; x < map.width; ++x) {
        const double longitude = ((x + 0.5) / map.width - 0.5) * 2 * pi;
        const dvec4 color = map.at(x, y);
        const double area = across * 2 * pi * pi / (map.width * map.height);
        Light& light = lights_[y * 32 / map.height * 64 + x * 64 / map.width];
        light.power += dvec3(color.r * area, color.g * area, color.b * area);
        const double pull = color.g + 1e-9;
        light.direction += dvec3(std::sin(longitude) * across * pull, std::sin(latitude) * pull,
                                 -std::cos(longitude) * across * pull);
        light.area += area;
      }
    }
    for (Light& light : lights_) light.direction = glm::normalize(light.direction);
  }

  /// `weight` takes the cosine of the angle from `axis`.
  dvec3 mean(dvec3 axis, const std::function<double(double)>& weight) const {
    dvec3 sum(0);
    double total = 0;
    for (const Light& light : lights_) {
      const double share = weight(glm::dot(axis, light.direction));
      if (share <= 0) continue;
      sum += light.power * share;
      total += light.area * share;
    }
    return sum / total;
  }

  dvec3 mean() const {
    return mean({0, 1, 0}, [](double) { return 1; });
  }
  dvec3 irradiance(dvec3 normal) const {
    return mean(normal, [](double cosine) { return cosine; });
  }

  /// The lobe of the split-sum approximation, where normal, view and reflection coincide.
  dvec3 blurred(dvec3 axis, double roughness) const {
    return mean(
        axis, [&](double cosine) { return cosine > 0 ? cosine * ggx(std::sqrt((1 + cosine) / 2), roughness) : 0; });
  }

private:
  struct Light {
    dvec3 direction{0};
    dvec3 power{0};
    double area = 0;
  };
  std::vector<Light> lights_;
};

/// A coloured sky over a dark ground, with a sun of one texel.
std::string write_sunny_panorama(const TemporaryFolder& folder) {
  return write_image(folder, "sunny.exr", {256, 128}, [](dvec2 uv) {
    if (ivec2(uv * dvec2(256, 128)) == ivec2(150, 85)) return dvec4(9000, 8000, 5000, 1);
    return uv.y > 0.5 ? dvec4(0.3, 0.5 + 0.3 * std::sin(2 * pi * uv.x), uv.y, 1) : dvec4(0.15, 0.1, 0.05, 1);
  });
}

Picture read_picture(const std::string& path) {
  return Picture(decode_image(read_bytes(path)));
}

/// Answers for one pixel in 16 of a 32 by 32 picture of the ball, since each is a long sum.
std::function<Answer(dvec2)> at_some_normals(const std::function<dvec3(dvec3)>& answer) {
  return [answer](dvec2 uv) {
    const auto normal = ball_point(uv);
    return normal && ivec2(uv * 32.0) % 4 == ivec2(2) ? answer(*normal) : Answer();
  };
}

void expect_irradiance(const std::string& path, const Lamps& sky) {
  for (const double turn : {0.0, 180.0}) {
    const std::string environment = with(R"(, "environment": {"path": "$", "rotation": $})", {path, turn});
    const Picture matte = draw(on_ball(R"({"color": 1})") + environment);
    EXPECT_SHOWS(matte, {0, 0.03},
                 at_some_normals([&](dvec3 n) { return sky.irradiance(turned_back(n, {0, turn, 0})); }))
        << turn;
    EXPECT_SHOWS(
        draw(on_ball(unlit(R"({"type": "environment", "direction": "normal", "irradiance": true})")) + environment),
        {0, 0.01}, matte);
  }
}

TEST(Skylight, IrradianceIsTheCosineWeightedMean) {
  const TemporaryFolder folder;
  const std::string path = write_sunny_panorama(folder);
  expect_irradiance(path, Lamps(read_picture(path)));
}

TEST(Skylight, RoughMirrorsShowAGgxBlur) {
  const TemporaryFolder folder;
  const std::string path = write_sunny_panorama(folder);
  const Lamps sky(read_picture(path));
  for (const double roughness : {0.35, 0.5, 0.7, 1.0}) {
    const std::string environment = with(R"(, "environment": "$")", {path});
    const Picture mirror = draw(on_ball(with(R"({"type": "mirror", "roughness": $})", {roughness})) + environment);
    EXPECT_SHOWS(mirror, {0.01, 0.08},
                 at_some_normals([&](dvec3 n) { return sky.blurred(glm::reflect({0, 0, -1}, n), roughness); }))
        << roughness;
    EXPECT_SHOWS(draw(on_ball(unlit(with(R"({"type": "environment", "blur": $})", {roughness}))) + environment),
                 {0, 0.01}, mirror);
  }
}

TEST(Skylight, ARealSunPastHalfFloatRangeKeepsItsEnergy) {
  SKIP_WITHOUT_TEST_DATA();
  const std::string path = data_path("panoramas/polyhaven/sunrise.hdr");
  const Lamps sky(read_picture(path));
  expect_irradiance(path, sky);
  const TemporaryFolder folder;
  const auto mean_of = [](const std::string& source, double blur, int height) {
    return Lamps(draw(with(R"("environment": "$", "camera": {"projection": "equirect"},
                                 "background": {"type": "environment", "blur": $})",
                           {source, blur}),
                      {2 * height, height, 4}))
        .mean();
  };
  for (const int height : {32, 128}) EXPECT_COLOR(mean_of(path, 0, height), sky.mean(), {0, 0.03}) << height;
  for (const double blur : {0.1, 0.3, 0.8}) EXPECT_COLOR(mean_of(path, blur, 64), sky.mean(), {0, 0.03}) << blur;
  Job cross(session(), "scene",
            scene_text(with(R"("environment": "$", "camera": {"projection": "cross"})", {path}), {256, 192, 4}));
  write_pictures(cross, folder.path("cross.hdr"));
  EXPECT_COLOR(mean_of(folder.path("cross.hdr"), 0, 64), sky.mean(), {0, 0.03});
}

TEST(Pbr, AWhiteSphereVanishesInAUniformEnvironment) {
  for (const double metallic : {0.0, 0.5, 1.0}) {
    for (const double roughness : {0.0, 0.2, 0.5, 1.0}) {
      const std::string material = with(R"({"type": "pbr", "metallic": $, "roughness": $})", {metallic, roughness});
      EXPECT_SHOWS(draw(on_ball(material) + R"(, "environment": 1)"), {0.05}, 1.0) << material;
    }
  }
}

TEST(Pbr, UnderALampIsTheBrdfOfTheGltfSpecification) {
  const dvec3 l = glm::normalize(dvec3(1, 2, 2));
  const dvec3 v(0, 0, 1);
  const dvec3 h = glm::normalize(l + v);
  const dvec3 color = decoded({0.9, 0.6, 0.3});
  for (const dvec2 finish : {dvec2(0, 0.4), dvec2(1, 0.4), dvec2(0.3, 0.8)}) {
    const double metallic = finish.x;
    const double roughness = finish.y;
    const std::string material =
        with(R"({"type": "pbr", "color": [0.9, 0.6, 0.3], "metallic": $, "roughness": $})", {metallic, roughness});
    EXPECT_SHOWS(draw(on_ball(material) + R"(, "lights": [{"from": [1, 2, 2]}])"), {3e-3, 0.02},
                 [&](dvec2 uv) -> Answer {
                   const auto n = ball_point(uv);
                   if (!n) return {};
                   const double a2 = std::pow(roughness, 4);
                   const double nl = facing(*n, l);
                   const double visibility = 0.5 / (nl * std::sqrt(n->z * n->z * (1 - a2) + a2) +
                                                    n->z * std::sqrt(nl * nl * (1 - a2) + a2));
                   const dvec3 lobe(ggx(facing(*n, h), roughness) * visibility);
                   const double grazing = std::pow(1 - facing(v, h), 5);
                   const dvec3 dielectric = glm::mix(color / pi, lobe, 0.04 + 0.96 * grazing);
                   return glm::mix(dielectric, lobe * glm::mix(color, dvec3(1), grazing), metallic) * nl * pi;
                 })
        << material;
  }
}

TEST(Pbr, OcclusionDimsTheEnvironmentButNotEmission) {
  EXPECT_SHOWS(draw(on_plane(R"({"type": "pbr", "occlusion": 0.25, "emissive": "red"})") + R"(, "environment": 1)"),
               {0.0125}, dvec3(1.25, 0.25, 0.25));
}

TEST(Shadows, FallWhereRaysAreBlockedAtAnyScaleWithoutAcne) {
  const dvec3 lamp(-2.5, 1.5, 4);
  const dvec3 center(0, 0, 1);
  for (const std::string type : {"directional", "point", "spot"}) {
    for (const double scale : {1e-4, 1.0, 1e5}) {
      const std::string light = type == "directional" ? with(R"("from": $)", {lamp})
                                                      : with(R"("position": $)", {lamp * scale}) +
                                                            (type == "spot" ? R"(, "angle": 60)" : "");
      const std::string scene =
          with(R"("camera": {"projection": "orthographic", "position": [0, 0, $], "height": $},
        "lights": [{"type": "$", $, "shadows": true}],
        "objects": [{"scale": $, "material": {"color": 1}, "children": [{"shape": {"type": "plane", "size": 4}},
                    {"shape": {"type": "sphere", "radius": 0.5, "segments": [64, 32]}, "position": $}]}])",
               {5 * scale, 4 * scale, type, light, scale, center});
      EXPECT_SHOWS(draw(scene, {.width = 48, .height = 48}), {0.01},
                   [&](dvec2 uv) -> Answer {
                     const dvec2 place = (uv - 0.5) * 4.0;
                     const auto normal = ball_point(place + 0.5);
                     const dvec3 p = normal ? center + *normal / 2.0 : dvec3(place, 0);
                     const dvec3 l = glm::normalize(type == "directional" ? lamp : lamp - p);
                     if (normal) return facing(*normal, l);
                     const double miss = glm::length(glm::cross(center - p, l));
                     if (glm::length(place) < 0.52 || std::abs(miss - 0.5) < 0.12) return {};
                     return miss < 0.5 ? 0 : l.z;
                   })
          << type << " at " << scale;
    }
  }
}

TEST(Shadows, ACoarseSmoothBallDoesNotShadeItself) {
  const auto ball = [](const char* shadows) {
    return draw(with(R"("lights": [{"from": [1, 0.7, 0.3], "shadows": $}],
                        "objects": [{"shape": {"type": "sphere", "segments": [16, 8]}, "material": {"color": 1}}])",
                     {shadows}),
                {.width = 48, .height = 48});
  };
  const Picture plain = ball("false");
  EXPECT_SHOWS(ball("true"), {0.01}, [&](dvec2 uv) { return plain.at(uv).r; });
}

TEST(Shadows, AreCastByWhatIsOutOfViewAndPassThroughCutOuts) {
  const char* scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 1], "height": 1},
    "lights": [{"from": [0, 0, 1], "shadows": true}], "objects": [{"shape": "plane", "material": {"color": 1}},
    {"shape": "plane", "scale": 2, "position": [0, 0, 3], "material": {"opacity": "gradient", "alpha_cutoff": 0.5}}])";
  EXPECT_SHOWS(draw(scene), {0.01}, [](dvec2 uv) { return uv.x < 0.4 ? 1.0 : uv.x > 0.6 ? 0.0 : Answer(); });
}

TEST(Shadows, TheGroundShadowIsBlackWithAlphaAndFadesAway) {
  const auto over = [](const char* background) {
    return draw(with(R"("background": "$", "ground_shadow": {"opacity": 0.6}, "objects": [{"shape": "cube"}],
                        "camera": {"projection": "orthographic", "position": [0, 5, 0], "height": 6})",
                     {background}),
                {.width = 48, .height = 48});
  };
  const Picture clear = over("transparent");
  EXPECT_GT(clear.at(28, 24).a, 0.1);
  EXPECT_LE(clear.at(28, 24).a, 0.6);
  for (int x = 28; x < 47; ++x)
    EXPECT_COLOR(clear.at(x + 1, 24), dvec4(0, 0, 0, std::min(clear.at(x + 1, 24).a, clear.at(x, 24).a)), {level})
        << x;
  EXPECT_LT(clear.at(47, 24).a, level);
  EXPECT_SHOWS(over("white"), {2e-3},
               [&](dvec2 uv) { return glm::mix(dvec3(1), dvec3(clear.at(uv)), clear.at(uv).a); });
}

}  // namespace
}  // namespace texrender::testing
