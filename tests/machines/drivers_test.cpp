#include "base/text.hpp"
#include "support/program.hpp"

namespace texrender::testing {
namespace {

class OtherDrivers : public ProgramTest {
protected:
  int run_with(const char* habit, const std::string& arguments) {
    return run(fmt::format(
        "ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 DRIVER_HABITS={} LD_PRELOAD='{}' texrender {}", habit,
        TEXRENDER_DRIVER_MOCK, arguments));
  }

  void expect_the_usual_picture(const char* habit, const std::string& objects, const char* limits = "") {
    folder.write("s.json",
                 R"({"output": {"width": 200, "height": 150}, "environment": {"type": "studio"}, "objects": [)" +
                     objects + "]}");
    ASSERT_EQ(run_with(habit, "s.json -o other.png"), 0) << log;
    EXPECT_EQ(run(fmt::format("texrender s.json && texrender compare s.png other.png {}", limits)), 0)
        << out << log;
  }
};

TEST_F(OtherDrivers, CoarseDerivativesLeaveBumpyReflectionsAlone) {
  expect_the_usual_picture("coarse-derivatives", R"({"shape": "sphere", "material": {"type": "mirror",
    "bump": {"height": {"type": "dots", "scale": 16}, "strength": 0.02}}})");
}

TEST_F(OtherDrivers, SamplesAreDrawnOneByOneWithoutMultisampledFloats) {
  expect_the_usual_picture("no-multisampling", R"({"shape": "torus"})");
}

TEST_F(OtherDrivers, AMeshWithoutColorsDoesNotTakeThoseOfTheLast) {
  folder.write("painted.obj", "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\n");
  folder.write("bare.obj", "v 0 0 0\nv -1 0 0\nv 0 -1 0\nf 1 2 3\n");
  expect_the_usual_picture(
      "spoilt-constants",
      R"({"shape": "cube", "position": [2, 0, 0]}, {"shape": {"type": "model", "path": "painted.obj"}},
    {"shape": {"type": "model", "path": "bare.obj"}, "position": [-2, 0, 0]})",
      "--exact");
}

TEST_F(OtherDrivers, AResetIsAFailureAndNoPicture) {
  folder.write("s.json", R"({"output": {"width": 32, "height": 32}, "objects": [{"shape": "cube"}]})");
  EXPECT_EQ(run_with("reset", "s.json"), 3);
  EXPECT_CONTAINS(log, "the GPU was reset");
  EXPECT_FALSE(exists("s.png"));
}

TEST_F(OtherDrivers, ANumberThatIsNoIndexIsAName) {
  folder.write("s.json", R"({"output": {"width": 8, "height": 8}})");
  EXPECT_EQ(run_with("card", "s.json --device 7900 --json"), 0) << log;
  EXPECT_CONTAINS(out, "Imaginary Card");
  for (const char* part : {"79", "15", "900"})
    EXPECT_EQ(run_with("card", fmt::format("s.json --device {}", part)), 2) << part;
}

TEST_F(OtherDrivers, MoreSamplesMakeSmallerTilesOnAGpu) {
  folder.write("s.json", R"({"output": {"width": 600, "height": 400, "samples": 64}})");
  ASSERT_EQ(run_with("card", "s.json"), 0) << log;
  double all = 0;
  for (const std::string& line : split(log, '\n')) {
    const double pixels = line.starts_with("viewport") ? parse_number(line.substr(9)).value_or(0) : 0;
    EXPECT_LE(pixels * 64, 4.3e6);
    all += pixels;
  }
  EXPECT_EQ(all, 600 * 400);
}

}  // namespace
}  // namespace texrender::testing
