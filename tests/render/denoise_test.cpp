// The denoisers, against pictures whose light is known.
#include <algorithm>

#include "base/error.hpp"
#include "render/pictures.hpp"
#include "trace/oidn.hpp"

namespace texrender::testing {
namespace {

Picture denoised(const std::string& keys, const Options& options = {48, 48},
                 const std::string& settings = R"("seed": 0)") {
  return draw(with(R"("trace": {$}, $)", {settings, keys}), options);
}

double rms_between(const Picture& first, const Picture& second) {
  double sum = 0;
  for (std::size_t i = 0; i < first.pixels.size(); ++i)
    sum += std::pow(glm::length(first.pixels[i] - second.pixels[i]), 2) / 3;
  return std::sqrt(sum / static_cast<double>(first.pixels.size()));
}

/// A floor under the sky, half of which a black ball above it hides unevenly. `between` stands before the camera.
std::string shaded_floor(const std::string& material, const std::string& between = R"({"name": ""})") {
  return with(
      R"("camera": {"projection": "orthographic", "position": [0, 0, 1], "height": 4}, "lights": ["ambient"], "objects": [{"shape": {"type": "plane", "size": 4},
    "material": $}, {"shape": "sphere", "position": [0, 0, 4], "scale": 2.8, "material": {"color": 0}}, $])",
      {material, between});
}

/// Its cells are two pixels wide.
const char* const fine_checker = R"({"color": {"type": "checker", "scale": 24, "colors": ["red", "cyan"]}})";

TEST(Denoiser, LeavesAFractionOfTheNoiseAndAllOfATexture) {
  const std::string scene = shaded_floor(fine_checker);
  const Picture converged = trace(scene, 1024, {48, 48});
  const Picture smooth = denoised(scene, {48, 48}, R"("samples": 16)");
  EXPECT_LT(rms_between(smooth, converged), 0.4 * rms_between(trace(scene, 16, {48, 48}), converged));
  EXPECT_COLOR(smooth.mean(), converged.mean(), {0, 0.01});
}

TEST(Denoiser, KeepsATextureSharpBehindGlassAndInAMirror) {
  const std::string behind_glass =
      shaded_floor(fine_checker, R"({"shape": {"type": "plane", "size": 4}, "position": [0, 0, 0.5],
    "material": {"type": "pbr", "color": 1, "transmission": 1, "roughness": 0}})");
  const std::string in_mirror = with(
      R"("camera": {"projection": "orthographic", "position": [0, 0, 1], "height": 4}, "lights": ["ambient"], "objects": [
    {"shape": {"type": "plane", "size": 4}, "material": {"type": "mirror", "color": 1}}, {"shape": "sphere", "position": [3, 0, 0], "material": {"color": 0}},
    {"shape": {"type": "plane", "size": 4}, "position": [0, 0, 3], "rotation": [0, 180, 0], "material": $}])",
      {fine_checker});
  for (const std::string& scene : {behind_glass, in_mirror}) {
    const Picture converged = trace(scene, 512, {48, 48});
    EXPECT_LT(rms_between(denoised(scene), converged), rms_between(trace(scene, 64, {48, 48}), converged));
  }
}

TEST(Denoiser, KeepsReliefThatIsFainterThanTheNoise) {
  const auto scene = [](double strength) {
    return with(
        R"("camera": {"projection": "orthographic", "position": [0, 0, 1], "height": 1}, "lights": [{"from": [1, 0, 1], "angular_diameter": 120}, "ambient"], "objects": [{"shape": "plane",
      "material": {"color": 1, "bump": {"height": {"type": "bands", "scale": 12, "coords": "xy"}, "strength": $}}}, {"shape": "sphere", "position": [0, 3, 4], "scale": 3, "material": {"color": 0}}])",
        {strength});
  };
  const auto ripple = [&](const auto& picture_of) {
    const Picture bumped = picture_of(scene(0.006));
    const Picture flat = picture_of(scene(0));
    return rms_between(bumped, flat);
  };
  const double converged = ripple([](const std::string& keys) { return trace(keys, 256, {48, 48}); });
  EXPECT_NEAR(ripple([](const std::string& keys) { return denoised(keys, {48, 48}, R"("samples": 16)"); }),
              converged, 0.25 * converged);
  EXPECT_GT(converged, 0.01);
}

TEST(Denoiser, KeepsAHardShadowAndAnEdgeBetweenFaces) {
  const char* scene =
      R"("camera": {"position": [2, 2, 3]}, "lights": [{"from": [-1, 1, 0.2], "intensity": 0.6}, {"type": "ambient", "intensity": 0.4}],
    "objects": [{"shape": "cube", "position": [0, 0.5, 0], "material": {"color": 0.8}}, {"shape": {"type": "plane", "size": 20}, "rotation": [-90, 0, 0], "material": {"color": 0.8}}])";
  const Picture converged = trace(scene, 1024, {48, 48});
  EXPECT_LT(rms_between(denoised(scene), converged), rms_between(trace(scene, 32, {48, 48}), converged));
}

TEST(Denoiser, LeavesNoSeamBetweenTilesAndLittleFlickerBetweenSeeds) {
  const char* scene =
      R"("camera": {"projection": "orthographic", "position": [0, 0, 1], "height": 0.01}, "lights": ["ambient"], "objects": [{"shape": {"type": "plane", "size": 4},
    "material": {"color": 1}}, {"shape": "sphere", "position": [0, 0, 40], "scale": 28, "material": {"color": 0}}])";
  const Picture wide = denoised(scene, {800, 24}, R"("samples": 16)");
  EXPECT_SHOWS(wide, {0.025}, 1 - 0.7 * 0.7);
  EXPECT_LT(rms_between(wide, denoised(scene, {800, 24}, R"("samples": 16, "seed": 1)")), 0.008);
}

TEST(Denoiser, ChangesNoPictureThatHasNoNoise) {
  const std::string scene = R"("lights": [{"from": [1, 1, 1]}], )" + on_plane(R"({"color": {"type": "gradient"}})");
  EXPECT_SHOWS(denoised(scene), {0.004}, draw(scene, {48, 48}));
}

TEST(Oidn, LeavesAFractionOfTheNoise) {
  try {
    require_oidn();
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), ExitCode::MachineFailed);
    GTEST_SKIP() << error.what();
  }
  const std::string scene =
      shaded_floor(R"({"color": {"type": "checker", "scale": 4, "colors": ["orange", "teal"]}})");
  const Picture converged = trace(scene, 256, {96, 96});
  const Picture smooth = denoised(scene, {96, 96}, R"("samples": 4, "denoise": "oidn")");
  EXPECT_LT(rms_between(smooth, converged), 0.5 * rms_between(trace(scene, 4, {96, 96}), converged));
  EXPECT_COLOR(smooth.mean(), converged.mean(), {0, 0.05});  // The network does not keep energy.
}

}  // namespace
}  // namespace texrender::testing
