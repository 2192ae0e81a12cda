// Shadows in scenes of any extent, through translucent surfaces, and in rooms.
#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

const dvec3 sun_from(1, 1.3, 0.6);
const double sunlit = 0.1 + glm::normalize(sun_from).y;
const std::string sun_and_ambient =
    with(R"("lights": [{"from": $, "shadows": true}, {"type": "ambient", "intensity": 0.1}])", {sun_from});
const std::string floating_ball = R"({"shape": {"type": "sphere", "radius": 0.5}, "position": [1, 1.3, 0.6]})";

std::string floor_of(double size) {
  return with(R"({"shape": {"type": "plane", "size": $}, "rotation": [-90, 0, 0], "material": {"color": 1}})",
              {size});
}

dvec3 on_floor(const dvec3& start, const dvec3& ray) {
  return start - ray * start.y / ray.y;
}

/// The white floor along a ray, under `floating_ball`, whose shadow lies at the origin. `blur` is left unchecked.
Answer floor_under_ball(const dvec3& start, const dvec3& ray, double blur) {
  const dvec3 point = on_floor(start, ray);
  const bool meets_ball = glm::length(glm::cross(sun_from - start, ray)) < 0.65;
  const double miss = glm::length(glm::cross(point, glm::normalize(sun_from)));
  if (ray.y >= 0 || meets_ball || glm::length(point) > 2.5 || std::abs(miss - 0.5) < blur) return {};
  return miss < 0.5 ? 0.1 : sunlit;
}

TEST(Shadows, StaySharpHoweverFarTheSceneReaches) {
  const Eye eye{{0, 3, 4}};
  const std::string round_floor =
      R"({"shape": {"type": "cylinder", "radius": 100, "height": 0.1}, "position": [0, -0.05, 0], "material": {"color": 1}})";
  const auto scene = [&](const std::string& rest) {
    return draw(with(R"($, $, "objects": [$, $])", {eye.key(), sun_and_ambient, floating_ball, rest}), {128, 128});
  };
  const Picture control = scene(floor_of(10));
  for (const std::string& rest :
       {round_floor, floor_of(1e7), floor_of(1000) + R"(, {"shape": "cube", "position": [-150, 0.5, -150]})"}) {
    const Picture picture = scene(rest);
    EXPECT_SHOWS(picture, {0.01}, [&](dvec2 uv) { return floor_under_ball(eye.position, eye.ray(uv), 0.02); })
        << rest;
    // The soft edge too is that of the small scene.
    EXPECT_SHOWS(picture, {0.02}, [&](dvec2 uv) {
      return glm::length(on_floor(eye.position, eye.ray(uv))) < 2 ? control.at(uv) : Answer();
    }) << rest;
  }
}

TEST(Shadows, OfFarObjectsAreSharpWhereTheyFallNearTheCamera) {
  const Eye eye{{0, 3, 4}};
  // A wall 200 away towards the sun, whose shadow's edge runs along x = 0.
  const std::string scene = with(R"($, "lights": [{"from": [1, 1, 0], "shadows": true}], "objects": [$,
    {"shape": {"type": "cube", "size": [1, 200, 900]}, "position": [200.5, 100, 0]}])",
                                 {eye.key(), floor_of(1000)});
  EXPECT_SHOWS(draw(scene, {128, 128}), {0.01}, [&](dvec2 uv) -> Answer {
    const dvec3 point = on_floor(eye.position, eye.ray(uv));
    if (std::abs(uv.x - 0.5) < 0.025) return {};
    return point.x > 0 ? 0 : std::sqrt(0.5);
  });
}

/// The ball is too far from the camera to be its subject, and the probe or the layout is right above its shadow.
TEST(Shadows, AreSharpInLayoutsAndProbes) {
  const dvec3 viewer(0, 1.5, 0);
  const std::string objects =
      floating_ball + ", " + floor_of(4000) + R"(, {"shape": "cube", "position": [900, 0.5, 0]})";
  const Picture layout =
      draw(with(R"("camera": {"projection": "equirect", "position": $, "target": [0, 1.5, -1]}, $, "objects": [$])",
                {viewer, sun_and_ambient, objects}),
           {256, 128});
  EXPECT_SHOWS(layout, {0.01},
               [&](dvec2 uv) { return floor_under_ball(viewer, toward(360 - 360 * uv.x, 180 * uv.y - 90), 0.1); });

  const std::string far_mirror =
      with(R"({"shape": "sphere", "position": [-300, 50, 0], "material": {"type": "unlit",
    "color": {"type": "environment", "direction": "normal", "map": {"type": "probe", "position": $}}}})",
           {viewer});
  const Picture ball =
      draw(with(R"("camera": {"projection": "orthographic", "position": [-300, 45, 0], "target": [-300, 50, 0],
    "up": [0, 0, 1], "height": 2}, $, "objects": [$, $])",
                {sun_and_ambient, objects, far_mirror}),
           {128, 128});
  EXPECT_SHOWS(ball, {0.01}, [&](dvec2 uv) {
    const auto normal = ball_point(uv);
    return normal ? floor_under_ball(viewer, {normal->x, -normal->z, normal->y}, 0.09) : Answer();
  });
}

TEST(Shadows, HoldStillInATurntable) {
  // Seen from straight above, a quarter turn of the camera only turns the picture.
  for (const std::string wall :
       {"",
        R"(, {"shape": {"type": "cube", "size": [1, 20, 90]}, "position": [17, 10, 0], "rotation": [0, 20, 0]})"}) {
    Job job(session(), "scene",
            scene_text(with(R"("camera": {"position": [0, 6, 0]}, $, "objects": [$, $ $])",
                            {sun_and_ambient, floating_ball, floor_of(500), wall}),
                       {96, 96}),
            {.turntable = 4});
    const Picture first(job.render_frame(0, ImageFormat::Exr));
    const Picture half_turned(job.render_frame(2, ImageFormat::Exr));
    const Picture turned(job.render_frame(1, ImageFormat::Exr));
    const auto on_the_floor = [&](dvec2 uv) {
      return glm::distance(uv, {0.76, 0.34}) > 0.18 ? first.at(uv) : Answer();
    };
    EXPECT_SHOWS(half_turned, {0.004}, [&](dvec2 uv) { return on_the_floor(1.0 - uv); }) << wall;
    EXPECT_SHOWS(turned, {0.004}, [&](dvec2 uv) { return on_the_floor({1 - uv.y, uv.x}); }) << wall;
  }
}

TEST(Shadows, EachTranslucentSurfaceLetsItsShareThrough) {
  const auto floor_beneath = [](const std::string& panes, double reach) {
    return draw(with(R"("camera": {"position": [0, 0.3, 0], "fov": 20}, $, "objects": [$ $])",
                     {sun_and_ambient, panes, floor_of(reach)}),
                {8, 8});
  };
  const auto pane = [](double height, double opacity, double size) {
    return with(
        R"({"shape": {"type": "plane", "size": $}, "rotation": [90, 0, 0], "position": $, "material": {"opacity": $}},)",
        {size, sun_from * height, opacity});
  };
  // The small panes are the subject, and the large ones go into cascades.
  for (const double size : {0.25, 40.0}) {
    for (const double opacity : {0.0, 0.45, 0.55, 1.0})
      EXPECT_SHOWS(floor_beneath(pane(1, opacity, size), 100), {2e-3}, glm::mix(sunlit, 0.1, opacity))
          << size << ' ' << opacity;
    std::string stack;
    for (int i = 0; i < 40; ++i) stack += pane(0.5 + 0.02 * i, 0.05, size);
    EXPECT_SHOWS(floor_beneath(stack, 100), {2e-3}, glm::mix(0.1, sunlit, std::pow(0.95, 40))) << size;
  }
  EXPECT_SHOWS(
      floor_beneath(
          R"({"shape": "sphere", "scale": 0.4, "position": [1, 1.3, 0.6], "material": {"opacity": 0.3}},)", 10),
      {2e-3}, glm::mix(0.1, sunlit, 0.49));
}

TEST(Shadows, ATranslucentSurfaceIsShadedOnlyByThoseAboveIt) {
  const char* scene = R"("camera": {"projection": "orthographic", "position": [0, 0, 1.5], "height": 1},
    "lights": [{"shadows": true}], "objects": [{"material": {"color": 1, "opacity": 0.5}, "children": [
    {"shape": "plane", "scale": 2}, {"shape": "plane", "scale": 2, "position": [0, 0, $]}, {"shape": "plane", "scale": 2, "position": [0, 0, 2]}]}])";
  for (const double gap : {1.0, 0.001})
    EXPECT_SHOWS(draw(with(scene, {gap})), {2e-3}, 0.5 * 0.5 + 0.5 * 0.5 * 0.25) << gap;
}

TEST(Shadows, AClosedRoomLetsNoLightIn) {
  const auto wall = [](dvec3 position, dvec3 rotation) {
    return with(R"({"shape": {"type": "plane", "size": 6}, "position": $, "rotation": $})", {position, rotation});
  };
  const std::string planes = wall({0, 6, 0}, {90, 0, 0}) + ", " + wall({0, 3, -3}, {0, 0, 0}) + ", " +
                             wall({0, 3, 3}, {0, 180, 0}) + ", " + wall({-3, 3, 0}, {0, 90, 0}) + ", " +
                             wall({3, 3, 0}, {0, -90, 0}) + ", " + floor_of(300);
  const std::string box =
      R"({"shape": {"type": "cube", "size": [6, 3, 6]}, "position": [0, 1.5, 0], "material": {"double_sided": true}})";
  const std::string dome =
      floor_of(30) +
      R"(, {"shape": "sphere", "scale": 4, "material": {"double_sided": true, "bump": {"height": "noise", "strength": 0.2}}})";
  for (const std::string& room :
       {box, box + R"(, {"shape": "sphere", "scale": 0.3, "position": [0, 0.3, 0]})", planes, dome}) {
    for (const std::string lamp : {R"("from": [1, 1.3, 0.6])", R"("from": [0, 1, 0])", R"("from": [-1, 0.3, -0.1])",
                                   R"("type": "point", "position": [-5, 8, 2])"}) {
      const std::string scene = with(R"("camera": {"position": [2, 1.5, 2.5], "target": [-3, 1, -3], "fov": 100},
                                        "lights": [{$, "shadows": true}], "objects": [$])",
                                     {lamp, room});
      EXPECT_SHOWS(draw(scene, {.width = 96, .height = 72, .samples = 4}), {1e-6}, 0.0) << scene;
    }
  }
}

TEST(Shadows, AClosedBoxLetsNoLightOut) {
  const std::string scene = with(
      R"("camera": {"position": [2, 2, 3]}, "lights": [{"type": "point", "position": [0, 0.6, 0], "shadows": true}],
    "objects": [$, {"shape": "cube", "position": [0, 0.5, 0]}])",
      {floor_of(8)});
  EXPECT_SHOWS(draw(scene, {.width = 96, .height = 96, .samples = 4}), {1e-6}, 0.0);
}

TEST(Shadows, TheGroundCatchesThoseOfEveryObject) {
  const Eye eye{{0, 5, 5}};
  const Picture picture =
      draw(with(R"($, "background": 1, "ground_shadow": true, "lights": [{"from": [-1, 1, 0], "shadows": true}],
    "objects": [{"shape": "cube"}, {"shape": "sphere", "scale": 0.2, "position": [0, -0.3, 1.5]}])",
                {eye.key()}),
           {128, 128});
  for (const dvec3 middle : {dvec3(1.1, -0.5, 0), dvec3(0.36, -0.5, 1.5)}) {
    const dvec3 seen = eye.to_eye(middle - eye.position);
    EXPECT_COLOR(picture.at(0.5 - dvec2(seen) / seen.z / (2 * std::tan(pi / 8))), 0.3, {2e-3}) << middle.x;
  }
}

TEST(Shadows, TheContactShadowFollowsOpacityAndIgnoresFarObjects) {
  const auto beside = [](double opacity, const char* others) {
    return draw(
               with(
                   R"("background": "transparent", "ground_shadow": {"height": 0}, "camera": {"position": [0, 0.1, 0], "target": [0, 0, 0], "fov": 170},
      "objects": [{"shape": "plane", "rotation": [-90, 0, 0], "position": [0, 0.2, 0], "material": {"opacity": $}} $])",
                   {opacity, others}),
               {9, 9})
        .at(4, 4)
        .a;
  };
  const double solid = beside(1, "");
  EXPECT_GT(solid, 0.6);
  EXPECT_NEAR(beside(0.4, ""), 0.4 * solid, 0.01);

  const auto teapot = [](const char* others) {
    return draw(
        with(
            R"("background": 1, "ground_shadow": {"height": -0.8}, "camera": {"position": [0, 3, 5]}, "objects": [{"shape": "teapot"} $])",
            {others}),
        {48, 48});
  };
  EXPECT_SHOWS(teapot(R"(, {"shape": "cube", "position": [-150, 0, 150]})"), {2e-3}, teapot(""));
}

TEST(Shadows, TheGroundUnderADiscIsAsDarkAsTheDiscsFormFactor) {
  for (const double height : {0.8, 1.5}) {
    const Picture picture =
        draw(with(R"("background": "transparent", "ground_shadow": {"height": 0, "opacity": 0.8}, "environment": 1,
      "camera": {"projection": "orthographic", "position": [0, 0.1, 0], "height": 0.01},
      "objects": [{"shape": {"type": "cylinder", "radius": 1, "height": 0.001}, "position": [0, $, 0]}])",
                  {height}));
    // Of the sky within 62 degrees of the zenith, which is all that the ground heeds.
    const double hidden = 1 / (1 + height * height) / std::pow(0.88, 2);
    EXPECT_NEAR(picture.mean().a, 0.8 * hidden, 0.02) << height;
  }
}

TEST(Shadows, LeaveTheHorizonOfAWideFloorAlone) {
  const char* scene =
      R"("camera": {"position": [4, 1.8, -2.5], "target": [0, 0.9, 0]}, "lights": [{"from": [-0.4, 0.9, 0.2], "shadows": $}],
    "objects": [{"shape": {"type": "cylinder", "radius": 6000}, "position": [0, -0.5, 0], "material": {}},
                {"shape": "cube", "material": {"opacity": "checker", "alpha_cutoff": 0.5}}])";
  const Picture plain = draw(with(scene, {"false"}), {96, 96, 4});
  EXPECT_SHOWS(draw(with(scene, {"true"}), {96, 96, 4}), {2e-3},
               [&](dvec2 uv) { return uv.y > 0.55 ? plain.at(uv) : Answer(); });
}

}  // namespace
}  // namespace texrender::testing
