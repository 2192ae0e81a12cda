#include <cmath>

#include "job/pictures_of_runs.hpp"
#include "texels/padding.hpp"

namespace texrender::testing {
namespace {

class Bake : public PicturesOfRuns {
protected:
  void bake_material(const std::string& material, const std::string& options = "--size 32") {
    folder.write("m.json", R"({"materials": {"m": )" + material + "}}");
    ASSERT_EQ(run("texrender bake m.json --material m -o maps " + options), 0) << log;
  }

  /// The mean step from each column, or row, to the next, around the edge too.
  static std::vector<double> steps(const Image& map, bool down) {
    std::vector<double> means(map.width);
    for (int i = 0; i < map.width; ++i) {
      for (int j = 0, next = (i + 1) % map.width; j < map.width; ++j)
        means[i] +=
            std::abs(down ? level(map, j, i) - level(map, j, next) : level(map, i, j) - level(map, next, j)) /
            map.width;
    }
    return means;
  }
};

TEST_F(Bake, DataIsStoredAsItIsAndColourAsSrgb) {
  bake_material(
      R"({"type": "pbr", "color": "#4080c0", "roughness": 0.25, "metallic": {"type": "gradient", "direction": [0, 1]},
    "emissive": "white", "emissive_intensity": 0.5, "bump": {"height": {"type": "gradient", "coords": "object", "direction": [0.5, 0.25, 9]}, "strength": 2}})");
  EXPECT_EQ(log, "");
  EXPECT_EQ(list("maps"), (std::vector<std::string>{"color.png", "emissive.png", "height.png", "metallic.png",
                                                    "normal.png", "roughness.png"}));
  const Image height = picture("maps/height.png");
  const Image normal = picture("maps/normal.png");
  const Image metallic = picture("maps/metallic.png");
  ASSERT_EQ(height.type, SampleType::U16);
  for (const int x : {0, 13, 31}) {
    for (const int y : {0, 20, 31}) {
      const double v = 1 - (y + 0.5) / 32;
      EXPECT_NEAR(level(height, x, y), 0.5 * (x + 0.5) / 32 + 0.25 * v, 2e-5);
      EXPECT_NEAR(level(metallic, x, y), v, 0.002);
      // The slopes are 1 and 0.5.
      for (int c = 0; c < 3; ++c) EXPECT_NEAR(2 * level(normal, x, y, c) - 1, (dvec3(-1, -0.5, 1) / 1.5)[c], 0.005);
    }
  }
  EXPECT_EQ(picture("maps/color.png").bytes[1], 0x80);
  EXPECT_EQ(picture("maps/roughness.png").bytes[0], 64);
  EXPECT_EQ(picture("maps/emissive.png").bytes[0], 188);
}

TEST_F(Bake, AMaterialLooksTheSameWhenItsMapsAreLoadedAgain) {
  for (const char* shape : {R"("torus")", "\"" TEXRENDER_ASSETS "/mug.obj\""}) {
    folder.write(
        "s.json",
        R"({"output": {"width": 480, "height": 480}, "camera": {"orbit": [160, 30]}, "objects": [{"rotation": [10, 20, 0], "shape": )" +
            std::string(shape) +
            R"(, "material": {"type": "pbr", "color": {"type": "marble", "scale": 2, "power": 1, "colors": ["navy", "ivory"]},
      "roughness": {"type": "noise", "scale": 2, "colors": [0.3, 0.7]}, "metallic": {"type": "noise", "seed": 3},
      "bump": {"height": {"type": "noise", "scale": 3}, "strength": 0.05}}}]})");
    ASSERT_EQ(run(R"(texrender bake s.json -o maps --size 1024 && texrender s.json -o before.png &&
                     texrender s.json -o after.png --set 'objects.0.material={"maps": {"path": "maps", "anisotropy": 8}}')"),
              0)
        << log;
    EXPECT_EQ(log, "");
    EXPECT_EQ(run("texrender compare before.png after.png --flip-mean 0.015 --flip-local 0.2"), 0) << shape << out;
    ASSERT_EQ(
        run(R"(rm maps/normal.png maps/height.png && texrender s.json -o flat.png --set 'objects.0.material={"maps": {"path": "maps", "anisotropy": 8}}')"),
        0);
    EXPECT_EQ(run("texrender compare before.png flat.png --flip-mean 0.015 --flip-local 0.2"), 1) << shape << out;
  }
}

TEST_F(Bake, NormalsAreInTheFrameOfMirroredAndTurnedIslands) {
  // The surface rises along +x with a slope of 1. In the first island u runs along -x; in the second, v does, a
  // square away.
  for (const std::string normals : {"", R"("normals": [0,0,1, 0,0,1, 0,0,1, 0,0,1, 0,0,1, 0,0,1],)"}) {
    folder.write("s.json", R"({"objects": [{"shape": {"type": "mesh", )" + normals +
                               R"( "positions": [0,0,0, 1,0,0, 0,1,0, 0,0,0, 1,0,0, 0,1,0],
      "uvs": [0.4,0, 0,0, 0.4,0.4, 0.6,2, 0.6,1.6, 1,2]}, "material": {"type": "pbr", "bump": {"height": {"type": "gradient", "coords": "object"}, "strength": 1}}}]})");
    ASSERT_EQ(run("texrender bake s.json -o maps --size 40"), 0) << log;
    const Image normal = picture("maps/normal.png");
    const double tilt = 0.5 + std::sqrt(0.125);
    EXPECT_NEAR(level(normal, 12, 36, 0), tilt, 0.005);
    EXPECT_NEAR(level(normal, 12, 36, 1), 0.5, 0.005);
    EXPECT_NEAR(level(normal, 27, 3, 0), 0.5, 0.005);
    EXPECT_NEAR(level(normal, 27, 3, 1), tilt, 0.005);
    for (int y = 0; y < 40; ++y) EXPECT_NEAR(level(normal, 39 - y, y, 2), tilt, 0.005) << "between the islands too";
  }
}

TEST_F(Bake, PaddingIsTheNearestIslandAroundTheEdges) {
  constexpr int size = 37;
  const std::vector<ivec2> islands{{1, 2}, {20, 9}, {30, 33}, {11, 25}};
  std::vector<bool> covered(std::size_t{size} * size);
  Image map(size, size, 1);
  for (std::size_t i = 0; i < islands.size(); ++i) {
    covered[islands[i].y * size + islands[i].x] = true;
    map.row(islands[i].y)[islands[i].x] = i + 1;
  }
  Padding(covered, ivec2(size)).apply(map);
  for (int i = 0; i < size * size; ++i) {
    const auto distance = [&](ivec2 to) {
      return std::hypot(std::remainder(i % size - to.x, size), std::remainder(i / size - to.y, size));
    };
    for (const ivec2& other : islands) ASSERT_LE(distance(islands.at(map.bytes[i] - 1)), distance(other) + 0.5);
  }
}

TEST_F(Bake, ATileLaidThreeByThreeIsThePatternItself) {
  for (const std::string pattern :
       {R"("cells", "scale": 3.4)", R"("cells", "scale": 2, "value": "flat", "coords": "uv")",
        R"("cells", "rotation": 30, "offset": [7.3, 1])",
        R"("bands", "scale": 5, "distortion": 1, "direction": [2, 1])", R"("bands", "wave": "saw", "scale": 2.5)",
        R"("marble", "octaves": 3)", R"("wood")", R"("wood", "rotation": 90, "scale": 1.3)",
        R"("bricks", "size": [0.3, 0.15])", R"("bricks", "rotation": 45, "offset": [0.013, 0.007])",
        R"("dots", "scale": 5, "stagger": 0.5)", R"("checker", "scale": 5, "warp": {"frequency": 0.4})",
        R"("noise", "scale": 2.5)", R"("gradient")", R"("gradient", "shape": "radial", "center": [0.2, 0.3])"}) {
    const std::string texture = R"({"tile": true, "type": )" + pattern + "}";
    bake_material(R"({"type": "pbr", "color": )" + texture + "}", "--size 48");
    folder.write("wide.json",
                 R"({"output": {"width": 144, "height": 144}, "camera": {"projection": "orthographic", "height": 3},
      "objects": [{"shape": {"type": "mesh", "positions": [-1,-1,0, 2,-1,0, 2,2,0, -1,2,0], "uvs": [-1,-1, 2,-1, 2,2, -1,2], "indices": [0,1,2, 0,2,3]},
                   "material": {"type": "unlit", "color": )" +
                     texture + "}}]}");
    ASSERT_EQ(run("texrender wide.json"), 0) << log;
    const Image tile = picture("maps/color.png");
    const Image wide = picture("wide.png");
    int differing = 0;
    for (int i = 0; i < 144 * 144; ++i)
      differing += std::abs(level(wide, i % 144, i / 144) - level(tile, i % 48, i / 144 % 48)) > 0.02 ? 1 : 0;
    EXPECT_LE(differing, 20) << pattern;
    // A pattern that merely began again would pass that, but would jump at the edge.
    double liveliest = 0;
    for (const bool down : {false, true}) {
      const std::vector<double> means = steps(tile, down);
      const double inner = *std::max_element(means.begin(), means.end() - 1);
      liveliest = std::max(liveliest, inner);
      if (!pattern.contains("saw")) {
        EXPECT_LE(means.back(), 1.3 * inner + 0.002) << pattern;
      }
    }
    EXPECT_GT(liveliest, 0.01) << pattern;
  }
}

TEST_F(Bake, SaysWhatMapsCannotHold) {
  bake_material(
      R"({"type": "pbr", "clearcoat": 1, "metallic": 1, "emissive": "red", "emissive_intensity": 3, "displacement": {"height": "noise", "strength": 0.25}})");
  for (const char* words :
       {R"(no map holds "clearcoat")", "emissive.png holds 0 to 1", R"("height_strength": 0.25)"})
    EXPECT_CONTAINS(log, words);
  bake_material(R"({"type": "pbr", "opacity": "gradient", "alpha_cutoff": 0.25})");
  EXPECT_EQ(list("maps"), (std::vector<std::string>{"color.png", "opacity.png"})) << "those of the first are gone";
  EXPECT_EQ(level(picture("maps/opacity.png"), 7, 0), 0);
  EXPECT_EQ(level(picture("maps/opacity.png"), 8, 0), 1);

  folder.write(
      "s.json",
      R"({"objects": [{"shape": "cube"}, {"children": [{"name": "bare", "shape": {"type": "mesh", "positions": [0,0,0, 1,0,0, 0,1,0]}}]}]})");
  EXPECT_EQ(run("texrender bake s.json -o cube --size 8 --object 0"), 0);
  EXPECT_CONTAINS(log, "overlap on 100%");
  for (const auto& [options, words] : std::map<std::string, std::string>{{"", "2 objects"},
                                                                         {"--object bare", "no uvs"},
                                                                         {"--object 1", "no uvs"},
                                                                         {"--object 2", "no object"},
                                                                         {"--material x", "no material"}}) {
    EXPECT_EQ(run("texrender bake s.json -o none " + options), 2);
    EXPECT_CONTAINS(log, words);
  }
  EXPECT_FALSE(exists("none"));
  folder.write("again.json", R"({"materials": {"m": {"maps": "maps"}}})");
  EXPECT_EQ(run("texrender bake again.json -o maps"), 2);
  EXPECT_CONTAINS(log, "also an input");
}

}  // namespace
}  // namespace texrender::testing
