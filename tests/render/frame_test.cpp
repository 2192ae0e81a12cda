// What holds for a frame as a whole: its limits, its coordinates, and what stays still from one to the next.
#include <algorithm>

#include "base/error.hpp"
#include "format/format.hpp"
#include "plan/frame_plan.hpp"
#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

std::string summing_loop(int rounds) {
  return with(R"({"type": "glsl", "uniforms": {"n": $}, "code":
    "vec4 texture_color(vec3 p) { float s = 0.; for (int i = 0; i < int(n); ++i) s += 1. + 1e-9 * sin(s + p.x); return vec4(vec3(.5 * s / n), 1); }"})",
              {rounds});
}

std::string lamps(int count, const char* keys) {
  std::string list;
  for (int i = 0; i < count; ++i) list += with(R"($ {"intensity": $ $})", {i > 0 ? "," : "", 0.5 / count, keys});
  return with(R"(, "lights": [$])", {list});
}

TEST(Loops, HaveAllTheirRoundsAtEverySample) {
  EXPECT_SHOWS(draw(baked(summing_loop(2000)), {4, 4, 64}), {1e-4}, 0.5);
  EXPECT_SHOWS(draw(on_plane(unlit(summing_loop(60'000))), {4, 4, 4}), {1e-4}, 0.5);
}

TEST(Loops, ThatTheDriverCutsShortAreRefused) {
  const std::string endless = summing_loop(70'000);
  try {
    EXPECT_SHOWS(draw(baked(endless), {4, 4}), {1e-4}, 0.5);
    GTEST_SKIP() << "this driver makes all the rounds";
  } catch (const Error&) {
    // Then it must refuse them in every kind of shader.
  }
  const std::string hidden_caster = with(
      R"("camera": {"position": [0, 0, 1]}, "lights": [{"shadows": true, "shadow_softness": 16}], "objects": [{"shape": "plane"},
    {"shape": "plane", "scale": 0.1, "position": [0, 0, 2], "material": {"opacity": $}}])",
      {endless});
  const std::string displaced = with(
      R"("objects": [{"shape": {"type": "plane", "segments": 1}, "material": {"type": "unlit", "displacement": $}}], "camera": {"position": [0, 0, -1], "target": [0, 0, -2]})",
      {endless});
  for (const std::string& scene : {baked(endless), on_plane(unlit(endless)), hidden_caster, displaced})
    EXPECT_CONTAINS(refusal_of([&] { draw(scene, {4, 4}); }), "limit of 65,535 rounds");
}

TEST(Lamps, AllCountUpToTheLimit) {
  const std::string white = on_plane(R"({"color": 1})");
  EXPECT_SHOWS(draw(white + lamps(65'000, ""), {4, 4}), {2e-3}, 0.5);
  // Each shadow's edge lies on the plane, so each lamp takes all its taps.
  const std::string under_a_mesh =
      R"("camera": {"projection": "orthographic", "position": [0, 0, 0.1], "height": 0.5}, "objects": [
    {"shape": "plane", "scale": 2, "material": {"color": 1}}, {"shape": "plane", "position": [0, 0, 1], "material": {"wireframe": true}}])";
  const auto lit_by = [&](int count) {
    return draw(under_a_mesh + lamps(count, R"(, "shadows": true, "shadow_softness": 16)"), {4, 4});
  };
  EXPECT_SHOWS(lit_by(1710), {1e-3}, lit_by(100));
}

TEST(Lamps, PastTheLimitAreRefusedByCheck) {
  for (const std::string& lights : {lamps(65'001, ""), lamps(2000, R"(, "shadows": true)")}) {
    EXPECT_CONTAINS(refusal_of([&] { Job(session(), "scene", scene_text(on_plane("{}") + lights)).check(); }),
                    "limit of 65,000");
    const std::string nested = baked(with(R"({"type": "scene", "scene": {$}})", {on_plane("{}") + lights}));
    EXPECT_CONTAINS(refusal_of([&] { Job(session(), "scene", scene_text(nested)).check(); }), "limit of 65,000");
  }
}

TEST(NotANumber, IsDrawnAsZeroWithAWarning) {
  const std::string texture =
      R"({"type": "glsl", "code": "vec4 texture_color(vec3 p) { return vec4(sqrt(p.x - 0.5), 1, 0, 1); }"})";
  for (const std::string& scene : {baked(texture), on_plane(unlit(texture))}) {
    Job job(session(), "scene", scene_text(scene));
    EXPECT_SHOWS(Picture(job.render_frame(0, ImageFormat::Exr)), {1e-4},
                 [](dvec2 uv) { return dvec3(std::sqrt(std::max(uv.x - 0.5, 0.0)), 1, 0); });
    ASSERT_EQ(job.warnings.all().size(), 1U);
    EXPECT_CONTAINS(job.warnings.all()[0], "NaN");
  }
}

TEST(NotANumber, LeavesNothingInTheNextPicture) {
  const char* texture =
      R"({"type": "glsl", "code": "vec4 texture_color(vec3 p) { return vec4(sqrt(-p.x), 1.0 / (p.z * p.x), 0, 1); }"})";
  draw(on_plane(unlit(texture)));
  EXPECT_SHOWS(draw(on_plane(unlit("1")), {.samples = 4}), {2e-3}, 1.0);
}

TEST(Coordinates, AnInputWithItsOwnMakesABump) {
  for (const char* input : {R"({"type": "gradient", "coords": "uv"})", R"("gradient")"}) {
    const std::string material = with(R"({"bump": {"strength": 0.3, "height":
      {"type": "glsl", "code": "vec4 texture_color(vec3 p) { return h(p); }", "inputs": {"h": $}}}})",
                                      {input});
    EXPECT_SHOWS(draw(on_plane(material), {.pass = "normal"}), {2e-3}, stored({-0.3, 0, 1})) << input;
  }
}

TEST(Coordinates, ScreenRunsOnceAcrossALayout) {
  const std::vector<std::pair<const char*, ivec2>> layouts{
      {"equirect", {128, 64}}, {"strip", {192, 32}}, {"vertical_cross", {96, 128}}, {"fisheye", {96, 64}}};
  for (const auto& [layout, size] : layouts) {
    const Picture picture = draw(
        with(
            R"("camera": {"projection": "$"}, "objects": [{"shape": "sphere", "material": {"type": "unlit", "double_sided": true,
      "color": {"type": "glsl", "coords": "screen", "code": "vec4 texture_color(vec3 p) { return vec4(p, 1); }"}}}])",
            {layout}),
        {size.x, size.y});
    EXPECT_SHOWS(picture, {0.01}, [&](dvec2 uv) {
      return picture.at(uv).a == 1 && std::max(std::abs(uv.x - 0.5), std::abs(uv.y - 0.5)) < 0.42 ? uv : Answer();
    }) << layout;
  }
}

TEST(Coordinates, ABackgroundsEdgesKeepTheirColor) {
  const auto column = [](const char* keys) {
    return draw(
        baked(with(R"({"type": "pixels", "width": 1, "height": 2, "format": "luminance", "data": [0, 255] $})",
                   {keys})),
        {4, 64});
  };
  for (const char* keys : {"", R"(, "scale": [3, 1])"}) {
    EXPECT_COLOR(column(keys).at(0, 0), 0.0, {1e-4});
    EXPECT_COLOR(column(keys).at(0, 63), 1.0, {1e-4});
  }
  EXPECT_COLOR(column(R"(, "wrap": "repeat")").at(0, 63), 0.5 + 1 / 64.0, {0.005});
}

TEST(Sequences, ANestedSceneIsFramedAsItIsAlone) {
  const std::string moving = R"("output": {"width": 32, "height": 32}, "animation": {"duration": 1, "fps": 4},
    "objects": [{"shape": "sphere", "material": "unlit", "position": {"keys": [[0, [-3, 0, 0]], [1, [3, 0, 0]]]}}])";
  Job alone(session(), "scene", "{" + moving + "}");
  Job outer(session(), "scene",
            with(R"({"output": {"width": 32, "height": 32}, "animation": {"duration": 1, "fps": 4},
                                        "background": {"type": "scene", "scene": {$}}})",
                 {moving}));
  for (int frame = 0; frame < 4; ++frame)
    EXPECT_SHOWS(Picture(outer.render_frame(frame)), {level}, Picture(alone.render_frame(frame))) << frame;
}

TEST(Sequences, TheGroundStaysWhereTheObjectsComeLowest) {
  const auto bounce = [](const char* ground) {
    return Picture(
        Job(session(), "scene",
            scene_text(
                with(R"("background": 1, "ground_shadow": $, "camera": {"position": [0, 3, 9], "target": [0, 1, 0]},
      "animation": {"duration": 1, "fps": 2}, "objects": [{"shape": "sphere", "position": {"keys": [[0, [0, 0, 0]], [0.5, [0, 2.5, 0]]]}}])",
                     {ground})))
            .render_frame(1));
  };
  EXPECT_SHOWS(bounce("true"), {}, bounce(R"({"height": -1})"));
}

template <class... Passes>
const std::vector<std::size_t> kinds_of{RenderPass(Passes()).index()...};

TEST(Plan, PutsEachPassAfterWhatItReadsAndLeavesOutWhatIsNotShown) {
  const auto kinds = [](const char* pass) {
    FileReader files;
    Cache cache;
    Warnings warnings;
    Assets assets(cache, files, warnings, false);
    const Scene scene =
        read_scene(parse_document(scene_text(R"("lights": [{"shadows": true}], "ground_shadow": true, "objects": [
      {"shape": "cube", "material": {"emissive": {"type": "scene", "scene": {}}}},
      {"shape": "sphere", "material": {"type": "mirror", "environment": "probe"}}])",
                                             {.pass = pass}),
                                  "scene", ""),
                   files, {});
    std::vector<std::size_t> order;
    std::vector<RenderPass> done;
    for (const auto& [each, reads] : plan_frame(scene, assets).passes) {
      for (const RenderPass& source : reads) EXPECT_EQ(std::count(done.begin(), done.end(), source), 1);
      done.push_back(each);
      order.push_back(each.index());
    }
    return order;
  };
  EXPECT_EQ(kinds("color"),
            (kinds_of<DisplacementPass, CameraPass, DisplacementPass, CameraPass, PicturePass, GroundPass,
                      ShadowsPass, CascadesPass, ProbePass, CascadesPass, PicturePass>));
  EXPECT_EQ(kinds("depth"), (kinds_of<DisplacementPass, CameraPass, PicturePass>));
}

}  // namespace
}  // namespace texrender::testing
