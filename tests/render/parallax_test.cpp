#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

/// Unlit, so that a pixel tells which point it shows.
const std::string by_place = R"("type": "unlit", "color": {"type": "glsl", "coords": "object",
  "code": "vec4 texture_color(vec3 p) { return vec4(p.xy * 0.1 + 0.5, 0, 1); }"})";

double mean_difference(const Picture& a, const Picture& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.pixels.size(); ++i) sum += glm::distance(a.pixels[i], b.pixels[i]);
  return sum / static_cast<double>(a.pixels.size());
}

TEST(Parallax, ShowsWhereTheRayMeetsASlopeAtAnyAngle) {
  // The relief lies at z = -0.4 (0.5 - 0.1 x).
  for (const Eye& eye : {Eye{{1, 1, 4}, dvec3(0), 20}, Eye{{6, 1, 1}, dvec3(0), 3}}) {
    const std::string keys =
        with(R"($, "objects": [{"shape": {"type": "plane", "size": 10}, "material": {$, "parallax": {
      "strength": 0.4, "height": {"type": "gradient", "coords": "object", "direction": [0.1, 0], "offset": [5, 0, 0]}}}}])",
             {eye.key(), by_place});
    const auto answer = [&](dvec2 uv) {
      const dvec3 ray = eye.ray(uv);
      const double way = (eye.position.z + 0.2 - 0.04 * eye.position.x) / (0.04 * ray.x - ray.z);
      return Answer(dvec2(eye.position + ray * way) * 0.1 + 0.5);
    };
    EXPECT_SHOWS(draw(keys), {2e-4}, answer);
    EXPECT_SHOWS(trace(keys, 16, {32, 32}), {2e-3}, answer);
  }
}

TEST(Parallax, LooksAsTheSameReliefDisplacedDoesWithItsShadows) {
  const auto scene = [](const char* key, double lowered, bool shadows) {
    return with(R"("camera": {"position": [0, -1.6, 1.2], "target": [0, 0, 0], "fov": 18},
      "lights": [{"type": "ambient", "intensity": 0.1}, {"from": [1, 0.2, 0.35], "shadows": $, "shadow_softness": 0.25}],
      "objects": [{"shape": {"type": "plane", "size": 2, "segments": 400}, "position": [0, 0, $], "material": {
        "color": {"type": "noise", "coords": "uv", "scale": 9, "seed": 1},
        "$": {"height": {"type": "noise", "scale": 3}, "strength": 0.15}}}])",
                {shadows ? "true" : "false", -lowered, key});
  };
  for (const bool is_traced : {false, true}) {
    const auto picture = [&](const std::string& keys) {
      return is_traced ? trace(keys, 16, {64, 64}, R"("bounces": 0)") : draw(keys, {64, 64, 4});
    };
    const Picture truth = picture(scene("displacement", 0.15, true));
    const double error = mean_difference(picture(scene("parallax", 0, true)), truth);
    EXPECT_LT(error, mean_difference(picture(scene("bump", 0, true)), truth) / 8) << is_traced;
    EXPECT_LT(error, mean_difference(picture(scene("parallax", 0, false)), truth) / 2) << is_traced;
  }
}

TEST(Parallax, FollowsTheCurveOfASphere) {
  // All of the relief lies at a radius of 0.9, and is read from straight above.
  const Picture picture = draw(with(R"("camera": {"projection": "orthographic", "height": 2, "position": [0, 0, 5]},
    "objects": [{"shape": {"type": "sphere", "segments": 256}, "material": {$, "parallax": {"height": 0, "strength": 0.1}}}])",
                                    {by_place}));
  EXPECT_SHOWS(picture, {1e-3}, [](dvec2 uv) {
    return glm::distance(uv, dvec2(0.5)) < 0.3 ? Answer((2.0 * uv - 1.0) / 0.9 * 0.1 + 0.5) : Answer();
  });
}

TEST(Parallax, MovesCutOutsToo) {
  // At 45 degrees, a floor 0.25 below the plane is seen that far to the side.
  const Picture picture =
      draw(R"("camera": {"projection": "orthographic", "height": 1, "position": [5, 0, 5], "target": [0, 0, 0]},
    "background": 0, "objects": [{"shape": {"type": "plane", "size": 4}, "material": {"type": "unlit", "alpha_cutoff": 0.5,
      "opacity": {"type": "gradient", "offset": [0, 0]}, "parallax": {"height": 0, "strength": 0.25}}}])");
  EXPECT_SHOWS(picture, {}, [](dvec2 uv) {
    const double x = (uv.x - 0.5) * std::sqrt(2.0) - 0.25;
    return std::abs(x) < 0.05 ? Answer() : Answer(x > 0 ? 1.0 : 0.0);
  });
}

}  // namespace
}  // namespace texrender::testing
