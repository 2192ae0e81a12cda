// Memory grows with the job. Each test sets a scene beside a control, so that the driver's own share drops out.
#include <sys/resource.h>

#include "support/program.hpp"

namespace texrender::testing {
namespace {

class Growth : public ProgramTest {
protected:
  void SetUp() override {
#ifdef TEXRENDER_SANITIZE
    GTEST_SKIP() << "the sanitizer holds on to freed memory";
#endif
  }

  long megabytes(const std::string& scene, const std::string& options = "") {
    folder.write("scene.json", scene);
    return megabytes_of("scene.json -o out.png " + options);
  }

  long megabytes_of(const std::string& arguments) {
    int status = 0;
    rusage usage{};
    wait4(start("exec texrender " + arguments), &status, 0, &usage);
    EXPECT_EQ(status, 0) << folder.read("stderr");
    return usage.ru_maxrss / 1024;
  }
};

TEST_F(Growth, OneSharpLightEnlargesOnlyItsOwnMap) {
  const char* lamp = R"({"type": "point", "shadows": true, "shadow_softness": 4})";
  const std::string scene =
      fmt::format(R"({{"output": {{"width": 32, "height": 32}}, "lights": [{0}, {0}, {0}, {0}, {{"shadows": true}}],
    "objects": [{{"shape": "sphere", "position": [-3, 0, 0]}}, {{"shape": "sphere", "position": [3, 0, 0]}}]}})",
                  lamp);
  // That map is 27 MB, and is held three times over.
  EXPECT_LT(megabytes(scene, "--set lights.4.shadow_softness=0.25") - megabytes(scene), 100);
}

TEST_F(Growth, FramingATurntableKeepsNoVertices) {
  const std::string scene = R"({"output": {"width": 16, "height": 16, "samples": 1},
    "objects": [{"shape": {"type": "sphere", "segments": [600, 320]}, "material": "unlit"}]})";
  EXPECT_LT(megabytes(scene, "--turntable 24") - megabytes(scene, "--turntable 24 --set 'camera.position=[0,0,3]'"),
            30);
}

TEST_F(Growth, ManyProbesShareABudget) {
  const auto mirrors = [](int count) {
    std::string objects;
    for (int i = 0; i < count; ++i)
      objects += fmt::format(
          R"({}{{"shape": {{"type": "sphere", "segments": [8, 4]}}, "material": "m", "position": [{}, {}, 0]}})",
          i > 0 ? "," : "", i % 6 * 3, i / 6 * 3);
    return fmt::format(R"({{"output": {{"width": 128, "height": 128, "samples": 1}}, "environment": "sky",
      "materials": {{"m": {{"type": "mirror", "environment": "probe"}}}}, "objects": [{}]}})",
                       objects);
  };
  EXPECT_LT(megabytes(mirrors(32)) - megabytes(mirrors(4)), 60);
}

TEST_F(Growth, ACubemapIsHeldOneFaceAtATime) {
  ASSERT_EQ(run("echo {} | texrender - --size 16x8 -o sky.exr"), 0) << log;
  // A face of floats is 12 MB, and so all six are 72.
  for (const std::string output : {"cube.ktx2", "cube.dds --prefilter", "faces --to faces"}) {
    const std::string convert = "convert sky.exr -o " + output;
    EXPECT_LT(megabytes_of(convert + " --size 1024") - megabytes_of(convert + " --size 256"), 60) << output;
  }
}

}  // namespace
}  // namespace texrender::testing
