// Ramps, UDIM tiles, and the passes that tell how an image is read.
#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

TEST(Ramp, PicksAmongItsColoursBetweenItsStops) {
  const Picture picture =
      draw(baked(R"({"type": "ramp", "input": "gradient", "range": [0.9, 0.1], "stops": [0, 0.25, 0.25, 1],
                                         "colors": [0.2, 0.6, 1, 0]})"));
  EXPECT_SHOWS(picture, {5e-4}, [](dvec2 uv) {
    const double t = std::clamp((0.9 - uv.x) / 0.8, 0.0, 1.0);
    return Answer(decoded(t < 0.25 ? 0.2 + 1.6 * t : (1 - t) / 0.75));
  });
  EXPECT_CONTAINS(refusal_of_scene(baked(R"({"type": "ramp", "input": 1, "stops": [0, 0.5, 1]})")), "2 colours");
  EXPECT_CONTAINS(refusal_of_scene(baked(R"({"type": "ramp", "input": 1, "stops": [1, 0]})")), "at least as large");
}

TEST(Ramp, ReadsAnImageAsDataAndHandsItsCoordinatesDown) {
  const TemporaryFolder folder;
  const std::string path = write_image(folder, "a.png", {32, 1}, [](dvec2 uv) { return dvec4(dvec3(uv.x), 0.5); });
  EXPECT_SHOWS(draw(baked(with(R"({"type": "ramp", "input": "$", "offset": [0.5, 0], "range": [0, 2]})", {path}))),
               {level}, [](dvec2 uv) { return Answer(decoded(glm::fract(uv.x + 0.5) / 2)); });
}

TEST(Ramp, AStepInAnImageIsSmoothedByTheSamples) {
  Options options{9, 1};  // The step lies in the middle of the fifth pixel.
  options.samples = 16;
  const Picture picture = draw(R"("background": {"type": "ramp",
    "stops": [0.5, 0.5], "input": {"type": "pixels", "width": 2, "height": 1, "format": "luminance", "data": [0, 255]}})",
                               options);
  EXPECT_NEAR(picture.at(3, 0).r, 0, 1e-3);
  EXPECT_NEAR(picture.at(4, 0).r, 0.5, 0.07);
  EXPECT_NEAR(picture.at(5, 0).r, 1, 1e-3);
}

class Udim : public ::testing::Test {
protected:
  static dvec4 waves(dvec2 uv) {
    return {0.5 + 0.5 * std::sin(7 * uv.x), 0.5 + 0.5 * std::sin(7 * uv.y), 0.5 + 0.5 * std::sin(9 * uv.x * uv.y),
            1};
  }

  void write_tiles(const std::string& before, const std::string& after) {
    for (const int tile : {1001, 1002, 1011, 1012})
      write_image(folder, fmt::format("{}{}{}", before, tile, after), {16, 16},
                  [&](dvec2 uv) { return waves(uv + dvec2(tile % 10 - 1, tile / 10 % 10)); });
  }

  Picture whole(int size) {
    const std::string path = write_image(other, "whole.png", {32, 32}, [](dvec2 uv) { return waves(2.0 * uv); });
    return draw(on_plane(unlit(with(R"({"path": "$", "wrap": "clamp"})", {path}))), {size, size});
  }

  TemporaryFolder folder;
  TemporaryFolder other;
};

TEST_F(Udim, TilesLookAsTheOneImageThatTheyWereCutFrom) {
  write_tiles("a.", ".png");
  const std::string keys = on_plane(unlit(with(R"({"path": "$", "scale": 2})", {folder.path("a.<UDIM>.png")})));
  for (const int size : {6, 100}) EXPECT_SHOWS(draw(keys, {size, size}), {level}, whole(size));
  EXPECT_CONTAINS(refusal_of_scene(baked('"' + folder.path("b.<UDIM>.png") + '"')),
                  "no file has a number from 1001");
}

TEST_F(Udim, ASetAndAnMtlFileFindTheirTiles) {
  write_tiles("Crate_", "_BaseColor.png");
  Options albedo{20, 20};
  albedo.pass = "albedo";
  EXPECT_SHOWS(draw(on_plane(with(R"({"maps": {"path": "$", "scale": 2}})", {folder.path()})), albedo), {level},
               whole(20));
  folder.write("m.mtl", "newmtl a\nmap_Kd C:\\work\\Crate_<UDIM>_BaseColor.png\n");
  const std::string model = folder.write("m.obj",
                                         "mtllib m.mtl\nusemtl a\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n"
                                         "vt 0 0\nvt 2 0\nvt 2 2\nvt 0 2\nf 1/1 2/2 3/3 4/4\n");
  const std::string keys = with(R"("camera": {"projection": "orthographic", "height": 2, "position": [0, 0, 5]},
                                   "objects": [{"shape": "$"}])",
                                {model});
  EXPECT_SHOWS(draw(keys, albedo), {level}, whole(20));
  std::remove(folder.path("Crate_1011_BaseColor.png").c_str());
  EXPECT_CONTAINS(warnings_of(keys), "there is no file for tile 1011");
}

TEST_F(Udim, TilesMayDifferInSizeAndLeaveGaps) {
  write_image(folder, "a.1002.png", {8, 8}, [](dvec2) { return dvec4(1, 0, 0, 1); });
  write_image(folder, "a.1004.png", {2, 2}, [](dvec2) { return dvec4(0, 0, 0.4, 1); });
  const Picture picture =
      draw(baked(with(R"({"path": "$", "scale": [4, 1]})", {folder.path("a.<UDIM>.png")})), {128, 4});
  EXPECT_SHOWS(picture, {level}, [](dvec2 uv) {
    return uv.x > 0.75                 ? Answer(dvec3(0, 0, decoded(0.4)))
           : uv.x > 0.25 && uv.x < 0.5 ? Answer(dvec3(1, 0, 0))
                                       : Answer();
  });
}

TEST(ImagePasses, TellTheMipLevelAndTheTexelDensity) {
  const TemporaryFolder folder;
  const std::string path = write_image(folder, "a.png", {128, 128}, [](dvec2) { return dvec4(1); });
  const auto pass = [&](const char* name, const std::string& keys, bool bytes = false) {
    Options options{.bytes = bytes, .pass = name};
    return draw(
        on_plane(with(R"({"color": {"type": "multiply", "scale": [3, 1], "inputs": ["red", {"path": "$"$}]}})",
                      {path, keys})),
        options);
  };
  // A pixel covers 12 by 4 texels, and the plane is one unit wide.
  EXPECT_SHOWS(pass("mip", ""), {1e-3}, std::log2(12));
  EXPECT_SHOWS(pass("mip", R"(, "anisotropy": 2, "lod_bias": -1)"), {1e-3}, std::log2(3));
  EXPECT_SHOWS(pass("mip", R"(, "anisotropy": 16)"), {1e-3}, 2.0);
  EXPECT_SHOWS(pass("mip", R"(, "min_filter": "linear_mipmap_nearest")"), {}, 4.0);
  EXPECT_SHOWS(pass("mip", R"(, "filter": "linear")"), {}, 0.0);
  EXPECT_SHOWS(pass("mip", R"(, "scale": 100)"), {}, 7.0);
  EXPECT_SHOWS(pass("texel_density", ""), {0, 1e-3}, 128 * std::sqrt(3.0));
  EXPECT_SHOWS(pass("mip", R"(, "anisotropy": 16)", true), {level}, dvec3(0, 0.8, 0));
  EXPECT_SHOWS(draw(on_plane(R"({"color": "wood"})"), {.bytes = true, .pass = "mip"}), {level}, 0.5);
}

}  // namespace
}  // namespace texrender::testing
