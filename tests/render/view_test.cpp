// Shapes, cameras, passes and animation.
#include <algorithm>
#include <set>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

constexpr dvec4 nothing(0);

std::string shape_from(const std::string& shape, dvec3 position, double height) {
  return with(R"("camera": {"projection": "orthographic", "position": $, "height": $}, "objects": [{"shape": $}])",
              {position, height, shape});
}

/// The lowest x and y that anything covers, then the highest, from 0 to 1.
dvec4 covered_box(const Picture& picture) {
  dvec2 low(1);
  dvec2 high(0);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      if (picture.at(x, y).a == 0) continue;
      low = glm::min(low, dvec2(x, y) / dvec2(picture.width, picture.height));
      high = glm::max(high, dvec2(x + 1, y + 1) / dvec2(picture.width, picture.height));
    }
  }
  return {low, high};
}

TEST(Shapes, PlaneAndCubeSidesHoldOneUprightCopy) {
  const auto same = [](dvec2 uv) { return uv; };
  EXPECT_SHOWS(draw(shape_from(R"({"type": "plane", "size": [4, 2], "segments": [3, 2]})", {0, 0, 5}, 2),
                    {.width = 64, .pass = "uv"}),
               {1e-3}, same);
  for (const dvec3 side : {dvec3(0, 0, 1), dvec3(1, 0, 0), dvec3(0, 0, -1), dvec3(-1, 0, 0)}) {
    EXPECT_SHOWS(draw(shape_from(R"("cube")", side * 3.0, 1), {.pass = "uv"}), {1e-3}, same);
    EXPECT_SHOWS(draw(shape_from(R"("cube")", side * 3.0, 1), {.pass = "normal"}), {1e-3}, stored(side));
  }
}

TEST(Shapes, EndsFaceOutAndAreNotMirrored) {
  for (const char* shape : {R"("cube")", R"("cylinder")"}) {
    for (const double y : {1.0, -1.0}) {
      const std::string scene = shape_from(shape, {0, 3 * y, 0}, 0.5);
      const Picture uv = draw(scene, {.pass = "uv"});
      const dvec3 across(uv.at(21, 20) - uv.at(20, 20));
      EXPECT_GT(glm::cross(across, dvec3(uv.at(20, 21) - uv.at(20, 20))).z, 0) << shape << y;
      EXPECT_SHOWS(draw(scene, {.pass = "normal"}), {1e-3}, stored({0, y, 0}));
    }
  }
}

TEST(Shapes, CylinderAndConeGoOnceAround) {
  for (const double taper : {0.0, 0.5}) {
    const std::string scene = shape_from(taper > 0 ? R"("cone")" : R"("cylinder")", {0, 0, 5}, 1);
    for (const bool normals : {false, true}) {
      EXPECT_SHOWS(draw(scene, {.pass = normals ? "normal" : "uv"}), {4e-3},
                   [&](dvec2 uv) -> Answer {
                     const double sine = (uv.x - 0.5) / (0.5 - taper * uv.y);
                     if (std::abs(sine) > 0.9) return {};
                     if (normals) return stored({sine, taper, std::sqrt(1 - sine * sine)});
                     return dvec2(0.5 + std::asin(sine) / (2 * pi), uv.y);
                   })
          << taper << normals;
    }
  }
}

TEST(Shapes, TorusRunsAroundTheRingAndTheTube) {
  const std::string scene = shape_from(R"("torus")", {0, 0, 5}, 3);
  for (const bool normals : {false, true}) {
    EXPECT_SHOWS(draw(scene, {.pass = normals ? "normal" : "uv"}), {3e-3}, [&](dvec2 uv) -> Answer {
      const dvec2 p = (uv - 0.5) * 3.0;
      const double cosine = (glm::length(p) - 1) / 0.4;
      if (std::abs(cosine) > 0.9) return {};
      if (normals) return stored({glm::normalize(p) * cosine, std::sqrt(1 - cosine * cosine)});
      return glm::fract(dvec2(std::atan2(p.y, p.x), std::acos(cosine)) / (2 * pi));
    });
  }
}

TEST(Shapes, CullingHidesNothingOfClosedShapes) {
  for (const char* shape : {"cube", "sphere", "cylinder", "cone", "torus", "teapot"}) {
    for (const dvec3 scale : {dvec3(1), dvec3(1, -1, 1)}) {
      const auto normals = [&](const char* double_sided) {
        return draw(with(R"("camera": {"orbit": [-60, 25]},
                            "objects": [{"shape": "$", "scale": $, "material": {"double_sided": $}}])",
                         {shape, scale, double_sided}),
                    {.pass = "normal"});
      };
      const Picture culled = normals("false");
      EXPECT_SHOWS(culled, {1e-3}, normals("true")) << shape;
      EXPECT_GT(glm::dot(dvec3(culled.mean()), dvec3(1)), 0.1) << shape;
    }
  }
}

TEST(Shapes, MeshIsDrawnAsGiven) {
  const std::string scene = shape_from(R"({"type": "mesh", "positions": [[0, 0, 0], [2, 0, 0], [0, 2, 0]],
    "indices": [1, 2, 0], "uvs": [[1, 0], [1, 1], [0, 0]], "normals": [[0, 0, 1], [0.6, 0, 0.8], [0, 0, 1]]})",
                                       {0, 0, 5}, 2);
  for (const bool normals : {false, true}) {
    EXPECT_SHOWS(draw(scene, {.pass = normals ? "normal" : "uv"}), {2e-3}, [&](dvec2 uv) -> Answer {
      const dvec2 weight = uv - 0.5;
      if (weight.x < 0 || weight.y < 0) return 0.0;
      if (normals) return stored(glm::mix(dvec3(0, 0, 1), dvec3(0.6, 0, 0.8), weight.x));
      return dvec2(1 - weight.y, weight.x);
    });
  }
}

TEST(Transforms, NestedUnevenAndNegativeScalesMatchTracedRays) {
  const dvec3 inner_scale(1, -0.6, 0.8), inner_turn(20, 40, 70), inner_move(0.2, -0.1, 0.3);
  const dvec3 outer_scale(1.3, 1, 0.7), outer_turn(-30, 15, 10), outer_move(-0.3, 0.1, 0);
  const Eye eye{{1, 2, 3}};
  const std::string scene =
      with(R"($, "objects": [{"scale": $, "rotation": $, "position": $,
    "children": [{"shape": "sphere", "scale": $, "rotation": $, "position": $}]}])",
           {eye.key(), outer_scale, outer_turn, outer_move, inner_scale, inner_turn, inner_move});
  const auto to_object = [&](dvec3 p) {
    return turned_back(turned_back(p - outer_move, outer_turn) / outer_scale - inner_move, inner_turn) /
           inner_scale;
  };
  for (const std::string pass : {"normal", "uv", "depth"}) {
    EXPECT_SHOWS(draw(scene, {.pass = pass.c_str()}), {4e-3}, [&](dvec2 uv) -> Answer {
      const dvec3 origin = to_object(eye.position);
      const dvec3 step = to_object(eye.position + eye.ray(uv)) - origin;
      const double middle = -glm::dot(origin, step) / glm::dot(step, step);
      const double miss = glm::length(origin + step * middle);
      if (miss > 0.9) return miss > 1.01 ? Answer(0.0) : Answer();
      const double distance = middle - std::sqrt(1 - miss * miss) / glm::length(step);
      const dvec3 p = origin + step * distance;
      if (pass == "depth") return -distance * eye.to_eye(eye.ray(uv)).z;
      if (pass == "uv") return std::abs(p.y) < 0.95 ? Answer(world_map(p)) : Answer();
      return stored(turned(turned(p / inner_scale, inner_turn) / outer_scale, outer_turn));
    }) << pass;
  }
}

TEST(Framing, IsTheSameAtEveryScale) {
  for (const char* projection : {"perspective", "orthographic"}) {
    for (const dvec2 orbit : {dvec2(30, 20), dvec2(0, 90), dvec2(0, -90)}) {
      const auto at_scale = [&](double scale) {
        return draw(with(R"("background": "transparent", "camera": {"projection": "$", "orbit": $}, "objects":
                            [{"shape": "torus", "scale": $, "position": $, "children": [{"shape": "cube"}]}])",
                         {projection, orbit, scale, dvec3(50, -20, 7) * scale}),
                    {.width = 40, .height = 64, .pass = "normal"});
      };
      const Picture unit = at_scale(1);
      const dvec4 box = covered_box(unit);
      EXPECT_TRUE(box.x > 0 && box.y > 0 && box.z < 1 && box.w < 1) << projection << orbit.y;
      EXPECT_GT(box.z - box.x, 0.6) << projection << orbit.y;
      for (const double scale : {1e-5, 1e6}) EXPECT_SHOWS(at_scale(scale), {2e-3}, unit) << projection << scale;
    }
  }
}

TEST(Framing, OrbitIsAzimuthAndElevation) {
  const Picture picture = draw(R"("camera": {"orbit": [110, -35]}, "objects": [{"shape": "sphere"}])",
                               {.width = 33, .height = 33, .pass = "normal"});
  EXPECT_COLOR(picture.at(16, 16), stored(toward(110, -35)), {2e-3});
}

TEST(Camera, ClipPlanesHoldNearAndFarObjectsInOrder) {
  const Picture picture = draw(R"("camera": {"position": [0, 0, 0], "target": [0, 0, -1], "fov": 90}, "objects": [
    {"shape": "plane", "scale": 0.01, "position": [0, 0, -0.02], "material": {"type": "unlit", "color": "red"}},
    {"shape": "plane", "scale": 3000, "position": [0, 0, -1100], "material": {"type": "unlit", "color": "blue"}},
    {"shape": "plane", "scale": 1000, "position": [0, 0, -1000], "material": {"type": "unlit", "color": "lime"}}])");
  EXPECT_SHOWS(picture, {}, [](dvec2 uv) {
    const double out = std::max(std::abs(uv.x - 0.5), std::abs(uv.y - 0.5));
    return out < 0.125 ? dvec3(1, 0, 0) : out < 0.25 ? dvec3(0, 1, 0) : dvec3(0, 0, 1);
  });
}

TEST(Camera, UpRollsThePicture) {
  EXPECT_SHOWS(draw(R"("camera": {"position": [0, 0, 0.5], "fov": 90, "up": [1, 0, 0]},
                       "objects": [{"shape": "plane"}])",
                    {.pass = "uv"}),
               {1e-3}, [](dvec2 uv) { return dvec2(uv.y, 1 - uv.x); });
}

TEST(Camera, LargePicturesHaveNoSeams) {
  for (const ivec2 size : {ivec2(20001, 3), ivec2(5, 4999)}) {
    const std::string scene = with(R"("camera": {"projection": "orthographic", "position": [0, 0, 1], "height": $},
      "objects": [{"shape": {"type": "plane", "size": $}, "material": {"type": "unlit", "color":
        {"type": "gradient", "direction": [0.5, 0.5]}}}])",
                                   {size.y, dvec2(size)});
    EXPECT_SHOWS(draw(scene, {.width = size.x, .height = size.y, .samples = 4, .managed = false}), {6e-4},
                 [](dvec2 uv) { return (uv.x + uv.y) / 2; });
  }
  EXPECT_SHOWS(draw(on_ball(R"("phong")"), {.width = 600, .height = 600, .pass = "normal"}), {2e-3}, [](dvec2 uv) {
    const auto point = std::abs(uv.x - uv.y) < 0.1 ? ball_point(uv) : std::nullopt;
    return point ? Answer(stored(*point)) : Answer();
  });
}

TEST(Camera, FilteredAndScreenTexturesContinueAcrossTiles) {
  // Both repeat every 7 pixels, which no tile's width is a multiple of.
  const char* scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 1], "height": 3},
    "lights": [{"from": [1, 0, 1]}], "objects": [{"shape": {"type": "plane", "size": [4207, 3]}, "material": {
      "color": {"type": "checker", "coords": "screen", "scale": [1202, 1]},
      "bump": {"strength": 2, "height": {"type": "pixels", "width": 4, "height": 1, "format": "luminance",
                                         "data": [0, 90, 255, 30], "scale": [601, 1]}}}}])";
  const Picture picture = draw(scene, {.width = 4207, .height = 3, .samples = 4});
  EXPECT_GT(glm::distance(picture.at(1, 1), picture.at(5, 1)), 0.1);
  EXPECT_SHOWS(picture, {0.01}, [&](dvec2 uv) { return picture.at(static_cast<int>(uv.x * 4207) % 7, 1); });
}

TEST(Outlines, AlphaIsCoverageAndColourHasNoFringe) {
  const std::string scene = on_ball(unlit(R"("#fa3")")) + R"(, "background": "transparent")";
  for (const int samples : {4, 7, 16, 64}) {
    const Picture picture = draw(scene, {.samples = samples, .bytes = true});
    EXPECT_NEAR(picture.mean().a, pi / 4, 0.005);
    EXPECT_SHOWS(picture, {}, [&](dvec2 uv) {
      const double alpha = picture.at(uv).a;
      return alpha > 0 ? dvec4(1, 170 * level, 51 * level, alpha) : nothing;
    }) << samples;
    EXPECT_SHOWS(picture, {0.7 / std::sqrt(samples)}, [&](dvec2 uv) {
      return dvec4(dvec3(picture.at(uv)), glm::clamp(0.5 + 16 - 32 * glm::length(uv - 0.5), 0.0, 1.0));
    }) << samples;
  }
}

TEST(Outlines, BlendInLinearLight) {
  const Picture picture = draw(on_plane(unlit("1")), {.width = 33, .samples = 4, .bytes = true});
  EXPECT_NEAR(decoded(picture.at(0, 9).r), 0.5, 0.005);
}

TEST(Passes, AlbedoIsTheUnlitColour) {
  EXPECT_SHOWS(draw(on_plane(R"({"color": "#4080c0", "specular": 1})") + R"(, "lights": [])",
                    {.bytes = true, .pass = "albedo"}),
               {}, dvec3(64, 128, 192) * level);
}

TEST(Passes, NormalsHaveNoCurveAndNeverBlend) {
  EXPECT_SHOWS(draw(on_plane(R"("phong")"), {.samples = 16, .bytes = true, .pass = "normal"}), {},
               dvec3(128, 128, 255) * level);
  for (const char* pass : {"normal", "uv", "depth", "mask"}) {
    EXPECT_SHOWS(draw(on_ball(R"("phong")"), {.samples = 16, .pass = pass}), {},
                 draw(on_ball(R"("phong")"), {.pass = pass}));
  }
}

TEST(Passes, DepthKeepsItsPrecision) {
  const std::string scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 1000], "height": 1},
                               "objects": [{"shape": "plane", "scale": 2, "rotation": [0, 45, 0]}])";
  EXPECT_SHOWS(draw(scene, {.pass = "depth"}), {1e-3}, [](dvec2 uv) { return 1000 + uv.x - 0.5; });
  EXPECT_SHOWS(draw(scene, {.bytes = true, .pass = "depth"}), {level},
               [](dvec2 uv) { return (128 - 254 * (uv.x - 0.5) / std::sqrt(2)) * level; });
}

TEST(Passes, MaskGivesEachObjectOneValue) {
  const Picture picture = draw(R"("objects": [{"shape": "torus"}, {"shape": "cube", "scale": 0.5},
                                              {"shape": "cube", "position": [2, 0, 0]}])",
                               {.samples = 4, .bytes = true, .pass = "mask"});
  std::set<std::vector<double>> values;
  for (const dvec4& pixel : picture.pixels) values.insert({pixel.r, pixel.g, pixel.b});
  EXPECT_EQ(values.size(), 4U);
}

TEST(Animation, KeysAreLinearBetweenAndHeldBeyond) {
  Job job(session(), "scene",
          scene_text(R"("animation": {"duration": 1.5, "fps": 4}, "background": "transparent",
    "camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 4},
    "objects": [{"shape": "plane", "position": {"keys": [[0.25, [-1, 0, 0]], [0.75, [1, 1, 0]]]},
                 "material": {"type": "unlit", "color": {"keys": [[0, "red"], [1, "blue"]]}}}])",
                     {.managed = false}));
  ASSERT_EQ(job.shots().frame_count(job.shots().whole()), 6);
  for (int frame = 0; frame < 6; ++frame) {
    const dvec2 center = glm::mix(dvec2(-1, 0), dvec2(1, 1), glm::clamp((frame - 1) / 2.0, 0.0, 1.0));
    const double blue = std::min(frame / 4.0, 1.0);
    EXPECT_SHOWS(Picture(job.render_frame(frame, ImageFormat::Exr)), {1e-3}, [&](dvec2 uv) {
      const dvec2 out = glm::abs((uv - 0.5) * 4.0 - center);
      return out.x < 0.5 && out.y < 0.5 ? dvec4(1 - blue, 0, blue, 1) : nothing;
    }) << frame;
  }
}

TEST(Animation, FramingHoldsStillWhileObjectsMove) {
  Job job(session(), "scene",
          scene_text(R"("animation": {"duration": 3, "fps": 1}, "background": "transparent",
    "camera": {"projection": "orthographic"},
    "objects": [{"shape": "cube", "position": {"keys": [[0, [-2, 0, 0]], [2, [2, 0, 0]]]}}])",
                     {.width = 64, .pass = "mask"}));
  const dvec4 first = covered_box(Picture(job.render_frame(0)));
  const dvec4 last = covered_box(Picture(job.render_frame(2)));
  EXPECT_GT(first.x, 0);
  EXPECT_NEAR(last.x - first.x, 4 * (first.z - first.x), 4 / 64.0);
  EXPECT_COLOR(last, dvec4(1 - first.z, first.y, 1 - first.x, first.w), {});
}

TEST(Animation, TurntableGoesOnceAroundAtOneDistance) {
  const auto scene = [](const char* shape) {
    return scene_text(with(R"("background": "transparent", "objects": [{"shape": $}])", {shape}),
                      {.width = 33, .height = 33, .pass = "normal"});
  };
  Job ball(session(), "scene", scene(R"("sphere")"), {.turntable = 5});
  Job bar(session(), "scene", scene(R"({"type": "cube", "size": [4, 1, 1]})"), {.turntable = 5});
  ASSERT_EQ(ball.shots().frame_count(ball.shots().whole()), 5);
  const double area = Picture(ball.render_frame(0)).mean().a;
  for (int frame = 0; frame < 5; ++frame) {
    const Picture picture(ball.render_frame(frame, ImageFormat::Exr));
    EXPECT_COLOR(picture.at(16, 16), stored(toward(72 * frame, 0)), {2e-3});
    EXPECT_NEAR(picture.mean().a, area, 0.01);
    const dvec4 box = covered_box(Picture(bar.render_frame(frame)));
    EXPECT_TRUE(box.x > 0 && box.z < 1) << frame;
  }
}

}  // namespace
}  // namespace texrender::testing
