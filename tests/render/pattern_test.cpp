// Procedural textures, their coordinates, and how they combine.
#include <epoxy/gl.h>

#include <algorithm>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

/// A ramp is blended as written, so these bytes are its argument.
constexpr Options ramp_bytes{.bytes = true};

/// A texture whose colour is p / 8 + 0.5.
std::string coordinates(const std::string& keys) {
  return with(R"({"type": "glsl", $ "code": "vec4 texture_color(vec3 p) { return vec4(p / 8.0 + 0.5, 1.0); }"})",
              {keys.empty() ? keys : keys + ","});
}

dvec3 shown(dvec3 p) {
  return p / 8.0 + 0.5;
}

dvec3 shown(dvec2 p) {
  return shown(dvec3(p, 0));
}

/// Unchecked on a cell's border.
Answer parity(dvec3 p) {
  const dvec3 inside = glm::abs(glm::fract(p) - 0.5);
  if (std::max({inside.x, inside.y, inside.z}) > 0.49) return {};
  return glm::mod(glm::dot(glm::floor(p), dvec3(1)), 2.0);
}

/// The root mean square of the difference in red.
double distance_between(const Picture& picture, const std::function<double(int x, int y)>& other) {
  double sum = 0;
  for (int y = 0; y < picture.height; ++y)
    for (int x = 0; x < picture.width; ++x) sum += std::pow(picture.at(x, y).r - other(x, y), 2);
  return std::sqrt(sum / static_cast<double>(picture.pixels.size()));
}

double contrast(const Picture& picture) {
  const double mean = picture.mean().r;
  return distance_between(picture, [&](int, int) { return mean; });
}

TEST(Checker, IsTheParityOfTwoOrThreeFloors) {
  EXPECT_SHOWS(draw(on_plane(unlit(R"("checker")")), ramp_bytes), {0.51 * level}, [](dvec2 uv) {
    return static_cast<int>(std::floor(uv.x * 8) + uv.y * 8) % 2 == 0 ? dvec3(0.6, 0.6, 1) : dvec3(1, 0.5, 0.5);
  });
  EXPECT_SHOWS(draw(on_ball(unlit(R"({"type": "checker", "colors": [0, 1], "coords": "object", "scale": 3})"))), {},
               [](dvec2 uv) {
                 const auto point = ball_point(uv);
                 return point ? parity(*point * 3.0) : Answer();
               });
}

TEST(Checker, EdgesAreSmoothedByCoverage) {
  const std::string checker = R"({"type": "checker", "colors": [0, 1], "scale": 3.3, "rotation": 20})";
  for (const int samples : {4, 16}) {
    EXPECT_SHOWS(draw(on_plane(unlit(checker)), {.width = 16, .height = 16, .samples = samples}), {0.12},
                 [](dvec2 uv) {
                   double sum = 0;
                   for (int i = 0; i < 64; ++i) {
                     const dvec2 place = uv + (dvec2((i + 0.5) / 64, glm::fract(i * 0.618034)) - 0.5) / 16.0;
                     sum +=
                         glm::mod(glm::dot(glm::floor(turned({place * 3.3, 0}, {0, 0, 20})), dvec3(1, 1, 0)), 2.0);
                   }
                   return sum / 64;
                 })
        << samples;
  }
}

TEST(Patterns, FadeToTheirMeanInTheDistance) {
  for (const char* type : {"checker", "noise", "bands", "marble", "wood", "cells", "bricks", "dots"}) {
    const auto at_scale = [&](double scale, int size, int samples) {
      return draw(on_plane(unlit(with(R"({"type": "$", "scale": $})", {type, scale}))), {size, size, samples});
    };
    // One sample shows the pattern unfiltered, so many such pixels give its true mean.
    EXPECT_SHOWS(at_scale(1237.7, 16, 4), {0.05}, at_scale(1237.7, 96, 1).mean()) << type;
  }
}

TEST(Bands, FollowTheirWaves) {
  for (const std::string wave : {"sine", "abs_sine", "saw"}) {
    const std::string bands =
        with(R"({"type": "bands", "wave": "$", "direction": [7.13, -3.3, 5], "power": 1.5})", {wave});
    EXPECT_SHOWS(draw(on_plane(unlit(bands)), ramp_bytes), {level}, [&](dvec2 uv) {
      const double t = glm::dot(uv - 0.5, {7.13, -3.3});
      return std::pow(wave == "saw"    ? glm::fract(t)
                      : wave == "sine" ? (1 + std::sin(t)) / 2
                                       : std::abs(std::sin(t)),
                      1.5);
    }) << wave;
  }
}

TEST(Bands, MarbleIsDistortedByTheNoiseTexture) {
  const Options plain{.managed = false};
  const Picture noise = draw(baked(R"({"type": "noise", "coords": "object", "scale": 6})"), plain);
  EXPECT_SHOWS(draw(baked(R"({"type": "marble", "coords": "object", "scale": 3, "noise_scale": 2})"), plain),
               {0.02}, [&](dvec2 uv) {
                 return std::sqrt(std::abs(std::sin(3 * (uv.x + 2 * uv.y) + 1.5 * (2 * noise.at(uv).r - 1))));
               });
}

TEST(Gradients, BlendEvenlySpacedColoursAsWritten) {
  const auto ramp = [](double t) {
    t = glm::clamp(t, 0.0, 1.0) * 2;
    return t < 1 ? dvec3(1 - t, t, 0) : dvec3(0, 2 - t, t - 1);
  };
  const auto gradient = [](const char* keys) {
    return draw(baked(with(R"({"type": "gradient", "colors": ["red", "lime", "blue"], $})", {keys})), ramp_bytes);
  };
  EXPECT_SHOWS(gradient(R"("direction": [1.5, -0.3])"), {level},
               [&](dvec2 uv) { return ramp(1.5 * uv.x - 0.3 * uv.y); });
  EXPECT_SHOWS(gradient(R"("shape": "radial", "center": [0.3, 0.6], "radius": 0.7)"), {level},
               [&](dvec2 uv) { return ramp(glm::distance(uv, {0.3, 0.6}) / 0.7); });
  EXPECT_SHOWS(gradient(R"("shape": "angular")"), {level},
               [&](dvec2 uv) { return ramp(glm::fract(std::atan2(uv.y - 0.5, uv.x - 0.5) / (2 * pi))); });
}

TEST(Noise, FillsItsRangeSmoothlyAndChangesWithTheSeed) {
  for (const char* coords : {"uv", "object"}) {
    const auto noise = [&](double scale, int seed) {
      return draw(baked(with(R"({"type": "noise", "colors": [0.25, 0.75], "coords": "$", "scale": $, "seed": $})",
                             {coords, scale, seed})),
                  {.width = 64, .height = 64, .managed = false});
    };
    const Picture wide = noise(37, 0);
    EXPECT_SHOWS(wide, {0.2499}, 0.5) << "nothing is clipped";
    EXPECT_FALSE(shows(wide, {0.19}, 0.5));
    EXPECT_NEAR(wide.mean().r, 0.5, 0.01);
    const Picture other = noise(37, 1);
    EXPECT_NEAR(distance_between(wide, [&](int x, int y) { return other.at(x, y).r; }) / contrast(wide),
                std::sqrt(2), 0.1);
    // A step would show in the second difference.
    const Picture close = noise(1.5, 0);
    EXPECT_SHOWS(close, {0.004}, [&](dvec2 uv) -> Answer {
      const dvec2 step(1 / 64.0, 0);
      return std::abs(uv.x - 0.5) < 0.48 ? (close.at(uv - step) + close.at(uv + step)) / 2.0 : Answer();
    }) << coords;
  }
}

TEST(Noise, AnOctaveIsTwiceAsFineAndHalfAsStrong) {
  const auto noise = [](double scale, int octaves) {
    return draw(baked(with(R"({"type": "noise", "scale": $, "octaves": $})", {scale, octaves})),
                {.width = 96, .height = 96, .managed = false});
  };
  const auto roughness = [](const Picture& picture) {
    return distance_between(picture, [&](int x, int y) { return picture.at(std::max(x - 1, 0), y).r; });
  };
  const Picture one = noise(6, 1);
  Picture second = noise(6, 2);
  for (std::size_t i = 0; i < one.pixels.size(); ++i) second.pixels[i] = 1.5 * second.pixels[i] - one.pixels[i];
  EXPECT_NEAR(contrast(second) / contrast(one), 0.5, 0.07);
  EXPECT_NEAR(roughness(second) / roughness(one), 1, 0.15);
}

TEST(Noise, Tiles) {
  for (const char* coords : {"uv", "object"}) {
    const auto moved = [&](dvec2 offset) {
      return draw(baked(with(R"({"type": "noise", "coords": "$", "tile": true, "octaves": 3, "scale": [5, 3],
                                 "offset": $})",
                             {coords, offset})));
    };
    const Picture tile = moved({0, 0});
    EXPECT_GT(contrast(tile), 0.05);
    EXPECT_SHOWS(moved({2.5, -1.5}), {2e-3}, [&](dvec2 uv) { return tile.at(glm::fract(uv + 0.5)); }) << coords;
  }
}

TEST(Patterns, DotsLieInTheMiddleOfTheirCells) {
  EXPECT_SHOWS(draw(baked(R"({"type": "dots", "scale": 2, "radius": 0.35, "stagger": 0.5})")), {}, [](dvec2 uv) {
    const dvec2 p = uv * 2.0 + dvec2(uv.y > 0.5 ? 0.5 : 0, 0);
    return glm::length(glm::fract(p) - 0.5) < 0.35 ? 0.0 : 1.0;
  });
}

TEST(Patterns, BricksHaveJointsOfTheGivenWidth) {
  const char* bricks =
      R"({"type": "bricks", "colors": [1, 0], "size": [0.5, 0.25], "mortar": 0.125, "variation": 0})";
  EXPECT_SHOWS(draw(baked(bricks)), {}, [](dvec2 uv) {
    const double shift = std::fmod(std::floor(uv.y * 4), 2) / 4;
    return std::min(std::abs(std::remainder(uv.x + shift, 0.5)), std::abs(std::remainder(uv.y, 0.25))) < 0.0625
               ? 0.0
               : 1.0;
  });
}

TEST(Patterns, CellsWithoutJitterAreAGrid) {
  const auto cells = [](const char* value) {
    return draw(baked(with(R"({"type": "cells", "scale": 2, "jitter": 0, "value": "$"})", {value})),
                {.managed = false});
  };
  const Picture flat = cells("flat");
  EXPECT_SHOWS(flat, {}, [&](dvec2 uv) { return flat.at(glm::floor(uv * 2.0) / 2.0); });
  EXPECT_GT(contrast(flat), 0.05);
  EXPECT_SHOWS(cells("distance"), {0, 0.01},
               [](dvec2 uv) { return glm::length(glm::fract(uv * 2.0) - 0.5) / std::sqrt(0.5); });
  const Picture borders = cells("borders");
  EXPECT_LT(borders.at(16, 8).r, borders.at(17, 8).r / 2) << "it rises from 0 on the border";
  EXPECT_NEAR(borders.at(16, 8).r, borders.at(8, 15).r, 1e-3);
  EXPECT_NEAR(borders.at(8, 8).r, 1, 1e-3);
}

TEST(Patterns, WoodHasRingsAroundTheXAxis) {
  // Far above the trunk, a step in y is a step outwards.
  const Picture plank = draw(on_plane(unlit(R"({"type": "wood", "colors": [0, 1], "rings": 12, "distortion": 0,
                                                "grain": 0, "offset": [0, 20, 0]})")),
                             {.width = 128, .height = 128, .managed = false});
  const auto rings_crossed = [&](ivec2 step) {
    const auto is_late = [&](int i) { return plank.at(i * step.x, i * step.y).r > 0.45; };
    int count = 0;
    for (int i = 1; i < 128; ++i) count += is_late(i) && !is_late(i - 1) ? 1 : 0;
    return count;
  };
  EXPECT_NEAR(rings_crossed({0, 1}), 12, 1);
  EXPECT_LE(rings_crossed({1, 0}), 1);
}

TEST(Combiners, DoTheirArithmeticInLinearLight) {
  const auto combined = [](const char* type, const char* more) {
    return draw(
        baked(with(R"({"type": "$", "inputs": [[0.8, 0.4, 0.6, 0.5], [0.5, 0.7, 0.2, 0.8]$})", {type, more})));
  };
  const dvec3 a = decoded({0.8, 0.4, 0.6});
  const dvec3 b = decoded({0.5, 0.7, 0.2});
  EXPECT_SHOWS(combined("multiply", ", 0.9]"), {1e-3}, dvec4(a * b * decoded(0.9), 0.4));
  EXPECT_SHOWS(combined("add", "]"), {1e-3}, dvec4(a + b, 0.4));
  EXPECT_SHOWS(combined("subtract", ", 0.2]"), {1e-3}, dvec4(glm::max(a - b - decoded(0.2), 0.0), 0.4));
  EXPECT_SHOWS(draw(baked(R"({"type": "mix", "inputs": ["red", "blue"], "amount": "gradient"})")), {1e-3},
               [](dvec2 uv) { return dvec3(1 - uv.x, 0, uv.x); });
}

TEST(Coordinates, AreScaledTurnedMovedThenWarped) {
  const std::string texture = coordinates(
      R"("scale": [2, 3], "rotation": 30, "offset": [0.4, -0.7], "warp": {"amplitude": [0.2, 0.5], "frequency": 0.8})");
  EXPECT_SHOWS(draw(on_plane(unlit(texture))), {1e-3}, [](dvec2 uv) {
    const dvec2 p = dvec2(turned({uv * dvec2(2, 3), 0}, {0, 0, 30})) + dvec2(0.4, -0.7);
    return shown(p + dvec2(0.2 * std::sin(1.6 * pi * p.y), 0.5 * std::sin(1.6 * pi * p.x)));
  });
}

TEST(Coordinates, AreHandedDownUnlessAnInputNamesItsOwn) {
  const auto through = [](const char* outer, const char* inner) {
    return draw(on_plane(unlit(with(R"({"type": "multiply", $ "inputs": [1, $]})", {outer, coordinates(inner)}))));
  };
  EXPECT_SHOWS(through(R"("coords": "xy", "scale": 3,)", R"("offset": [1, 0])"), {1e-3},
               [](dvec2 uv) { return shown((uv - 0.5) * 3.0 + dvec2(1, 0)); });
  EXPECT_SHOWS(through(R"("coords": "xy", "scale": 3,)", R"("coords": "uv")"), {1e-3},
               [](dvec2 uv) { return shown(uv); });
  EXPECT_SHOWS(draw(on_plane(unlit(R"({"type": "multiply", "inputs": [1, "bands"]})")), ramp_bytes), {level},
               [](dvec2 uv) { return (1 + std::sin(uv.x - 0.5)) / 2; });
}

TEST(Coordinates, EveryKindIsWhatTheTableSays) {
  const Eye eye{{1, 1.5, 2.2}, {0.1, 0, 0}};
  const dvec3 turn(25, 140, -10);
  for (const std::string kind :
       {"uv", "object", "world", "xy", "yz", "zx", "cubical", "cylindrical", "spherical", "eye", "screen"}) {
    const Picture picture = draw(with(R"($, "objects": [{"shape": "sphere", "rotation": $, "material": $}])",
                                      {eye.key(), turn, unlit(coordinates(with(R"("coords": "$")", {kind})))}));
    EXPECT_SHOWS(picture, {1e-3}, [&](dvec2 uv) -> Answer {
      const auto world = eye.on_sphere(uv);
      if (!world) return {};
      const dvec3 p = turned_back(*world, turn);
      if (kind == "object") return shown(p);
      if (kind == "world") return shown(*world);
      if (kind == "screen") return shown(uv);
      if (kind == "eye") return shown(dvec2(eye.to_eye(*world - eye.position)));
      if (kind == "cubical") {
        for (int axis = 0; axis < 3; ++axis) {
          const dvec2 rest(p[(axis + 1) % 3], p[(axis + 2) % 3]);
          if (std::abs(p[axis]) > 0.01 + std::max(std::abs(rest.x), std::abs(rest.y)))
            return shown(p[axis] > 0 ? rest : dvec2(rest.y, rest.x));
        }
        return {};
      }
      if (kind == "xy" || kind == "yz" || kind == "zx") return shown(dvec2(p[kind[0] - 'x'], p[kind[1] - 'x']));
      if (std::abs(p.y) > 0.97 || (p.z < 0 && std::abs(p.x) < 0.01)) return {};
      return shown(kind == "cylindrical" ? dvec2(world_map(p).x, p.y) : world_map(p));
    }) << kind;
  }
}

TEST(Coordinates, TriplanarBlendsThePlanarProjections) {
  const auto facing = [](dvec3 from, const char* coords) {
    return draw(
        with(R"("camera": {"projection": "orthographic", "position": $, "height": 0.01},
                        "objects": [{"shape": "sphere", "material": $}])",
             {from * 3.0, unlit(with(R"({"type": "gradient", "direction": [0.3, 0.2], "offset": 1, "coords": "$"})",
                                     {coords}))}),
        {.managed = false});
  };
  EXPECT_SHOWS(facing({1, 0, 0}, "triplanar"), {1e-3}, facing({1, 0, 0}, "yz"));
  // Midway between +X and +Z, where yz is (0, s) and xy is (s, 0).
  EXPECT_COLOR(facing({1, 0, 1}, "triplanar").mean(), 0.5 + 0.25 * std::sqrt(0.5), {2e-3});
}

TEST(Coordinates, LeaveNoLineWhereLongitudeWraps) {
  // White on both sides of the wrap, and grey in the small mipmaps that a jump in u would select.
  const char* image = R"({"type": "pixels", "width": 8, "height": 1, "format": "luminance",
                          "data": [255, 255, 0, 0, 0, 0, 255, 255], "coords": "$"})";
  for (const char* shape : {R"("sphere")", R"({"type": "cylinder", "radius": 1, "segments": [7, 1]})"}) {
    for (const char* coords : {"uv", "cylindrical", "spherical"}) {
      const std::string scene = with(R"("camera": {"position": [0.3, 0, -3], "fov": 15},
                                        "objects": [{"shape": $, "rotation": [0, 0, 10], "material": $}])",
                                     {shape, unlit(with(image, {coords}))});
      EXPECT_SHOWS(draw(scene, {.samples = 4}), {1e-3}, 1.0) << shape << coords;
    }
  }
}

TEST(Glsl, TakesUniformsAndCallsInputs) {
  const char* texture = R"({"type": "glsl", "uniforms": {"gain": 0.5, "shift": [0.25, 0], "tint": "#808080"},
    "inputs": {"ramp": "gradient"},
    "code": "vec4 texture_color(vec3 p) { return vec4(gain * p.y, ramp(p.yx * 0.5 + shift).r, tint.b, 1.0); }"})";
  EXPECT_SHOWS(draw(on_plane(unlit(texture))), {1e-3},
               [](dvec2 uv) { return dvec3(uv.y / 2, decoded(uv.y / 2 + 0.25), decoded(128 * level)); });
}

TEST(Glsl, TwoPiecesInOneMaterialMayUseTheSameNames) {
  const char* piece =
      R"({"type": "glsl", "uniforms": {"gain": $}, "code": ["#define AXIS $", "const float one = 1.0;",
    "float part(vec3 p) { return gain * p.AXIS; }", "vec4 texture_color(vec3 p) { return vec4(vec3(part(p)), one); }"]})";
  EXPECT_SHOWS(
      draw(on_plane(with(R"({"color": $, "emissive": $})", {with(piece, {0.25, "x"}), with(piece, {0.5, "y"})})) +
           R"(, "lights": ["ambient"])"),
      {1e-3}, [](dvec2 uv) { return uv.x / 4 + uv.y / 2; });
}

TEST(Glsl, AnErrorNamesTheFileAndLine) {
  const TemporaryFolder folder;
  const std::string path =
      folder.write("mine.glsl", "// Mine\n\nvec4 texture_color(vec3 p) {\n  return missing;\n}\n");
  const std::string message =
      refusal_of([&] { draw(on_plane(unlit(with(R"({"type": "glsl", "path": "$"})", {path})))); });
  EXPECT_CONTAINS(message, "mine.glsl:4");
  EXPECT_CONTAINS(message, "missing");
}

TEST(Programs, AreSharedByScenesThatDifferOnlyInNumbers) {
  Session fresh({});
  const auto programs_after = [&](const char* type, double number) {
    const std::string material = with(R"({"color": {"type": "$", "scale": $, "offset": $, "colors": [$, "red"]},
      "specular": $, "shininess": $, "bump": {"height": "noise", "strength": $}})",
                                      {type, number, number, number, number, number, number});
    const std::string light = with(R"(, "lights": [{"from": [$, 1, 1], "intensity": $}])", {number, number});
    Job(fresh, "scene", scene_text(on_ball(material) + light)).render_frame(0);
    int count = 0;
    for (GLuint name = 1; name < 1000; ++name) count += glIsProgram(name);
    return count;
  };
  const int first = programs_after("marble", 0.3);
  EXPECT_EQ(programs_after("marble", 0.7), first);
  EXPECT_EQ(programs_after("checker", 0.7), first + 1);
}

}  // namespace
}  // namespace texrender::testing
