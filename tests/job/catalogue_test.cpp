// What a shop asks for: variants, files named after them, labels, and the traced thumbnail.
#include "job/labels.hpp"
#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

class Catalogue : public PicturesOfRuns {
protected:
  void SetUp() override {
    const std::array<float, 9> corners{-1, 0, 0, 1, 0, 0, 0, 2, 0};
    folder.write("in/data.bin", ByteView(reinterpret_cast<const std::uint8_t*>(corners.data()), sizeof corners));
    folder.write(
        "in/flag.gltf",
        R"({"asset": {"version": "2.0"}, "nodes": [{"mesh": 0, "name": "cloth"}, {"name": "lamp", "extensions": {"KHR_lights_punctual": {"light": 0}}}],
      "extensions": {"KHR_materials_variants": {"variants": [{"name": "Signal Red"}, {"name": "../blue"}]}, "KHR_lights_punctual": {"lights": [{"type": "point"}]}},
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "extensions": {"KHR_materials_variants": {"mappings": [{"material": 0, "variants": [0]}, {"material": 1, "variants": [1]}]}}}]}],
      "materials": [{"doubleSided": true, "emissiveFactor": [1, 0, 0]}, {"doubleSided": true, "emissiveFactor": [0, 0, 1]}],
      "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
      "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": "data.bin", "byteLength": 36}]})");
    folder.write("in/box.obj",
                 "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\no sides\nf 1 "
                 "4 3 2\nf 5 6 7 8\nf 1 5 8 4\nf 2 3 7 6\no lid\nf 4 8 7 3\n");
  }

  using Names = std::vector<std::string>;
};

TEST_F(Catalogue, FieldsSplitAlongTheirDimensionsAndTheRestMakeASheet) {
  ASSERT_EQ(run("texrender in/flag.gltf --size 24 --variants --views 2 -o 'a/{name}_{variant}_{view}_{other}.png'"),
            0)
      << log;
  EXPECT_EQ(list("a"), (Names{"flag_Signal_Red_0_{other}.png", "flag_Signal_Red_1_{other}.png",
                              "flag_blue_0_{other}.png", "flag_blue_1_{other}.png"}));
  const auto cells = outputs_of("in/flag.gltf --size 24 --variants --views 2 -o 'b/{variant}.png'");
  EXPECT_EQ(list("b"), (Names{"Signal_Red.png", "blue.png"}));
  EXPECT_TRUE(same_pixels(part_of(picture("b/blue.png"), cells[3]), picture("a/flag_blue_1_{other}.png")));
  ASSERT_EQ(
      run("texrender in/flag.gltf --size 24 --views 2 --set objects.0.shape.variant=../blue -o 'c{view}.png'"), 0)
      << log;
  EXPECT_TRUE(same_pixels(picture("c1.png"), picture("a/flag_blue_1_{other}.png")));
  ASSERT_EQ(
      run(R"(texrender in/box.obj --size 8 --turntable 2 --vary 'background=#102030,{"label": "snow", "value": 1}' -o 'd/{background}-{frame}.png')"),
      0)
      << log;
  EXPECT_EQ(list("d"), (Names{"102030-0000.png", "102030-0001.png", "snow-0000.png", "snow-0001.png"}));
}

TEST_F(Catalogue, ABatchTakesFieldsTooAndNoFileIsWrittenTwice) {
  ASSERT_EQ(run("texrender batch in --size 8 --variants -o 'out/{name}-{variant}.webp'"), 0) << log;
  EXPECT_EQ(list("out"), (Names{"box-default.webp", "flag-Signal_Red.webp", "flag-blue.webp"}));
  EXPECT_EQ(run(R"(texrender in/box.obj --vary 'description="a b","a+b"' -o 'e/{description}.png')"), 2);
  EXPECT_CONTAINS(log, "label");
  EXPECT_FALSE(exists("e"));
}

TEST_F(Catalogue, ATitleStandsAboveAnUnchangedSheet) {
  const auto plain = outputs_of("in/box.obj --size 60 --views 2 -o plain.png");
  const auto titled = outputs_of("in/box.obj --size 60 --views 2 --title Boxes -o titled.png");
  const Image whole = picture("titled.png");
  const int band = titled[0]["area"]["y"].get<int>() - plain[0]["area"]["y"].get<int>();
  EXPECT_TRUE(same_pixels(cropped(whole, 0, band, whole.width, whole.height - band), picture("plain.png")));
  EXPECT_LT(std::ranges::min(cropped(whole, 0, 0, whole.width, band).bytes), 60);
  EXPECT_EQ(run("texrender in/box.obj --size 8 --title Boxes"), 0);
  EXPECT_CONTAINS(log, "no effect");
}

TEST_F(Catalogue, AMarginWarnsWhereTheCameraDoesNotFrame) {
  ASSERT_EQ(run("texrender in/box.obj --size 8 --set 'camera.position=[0,0,5]' --set camera.margin=0.1"), 0);
  EXPECT_CONTAINS(log, "margin: has no effect");
}

TEST(Labels, NameWhatDiffersBetweenObjects) {
  const auto labels = [](const char* text) { return axes_of({parse_variation(text)}, {}).front().values; };
  EXPECT_EQ(
      labels(
          R"(m={"type": "pbr", "color": "gold", "roughness": 0.2, "metallic": 1},{"type": "pbr", "color": "teal", "roughness": 0.7, "metallic": 1})"),
      (std::vector<std::string>{"gold, roughness 0.2", "teal, roughness 0.7"}));
  EXPECT_EQ(labels(R"(m={"type": "pbr"},mirror,{"label": "Oak", "value": {"color": "wood"}})"),
            (std::vector<std::string>{"pbr", "mirror", "Oak"}));
  EXPECT_CONTAINS(refusal_of([&] { labels(R"(m={"label": "Oak"})"); }), "value");
}

TEST_F(Catalogue, InfoListsTheNamesThatHideTakes) {
  ASSERT_EQ(run("texrender info in/flag.gltf in/box.obj --json"), 0) << log;
  const auto files = nlohmann::json::parse(out).at("files");
  EXPECT_EQ(files[0]["nodes"], Names({"cloth", "lamp"}));
  EXPECT_EQ(files[0]["lights"], Names{"lamp"});
  EXPECT_EQ(files[1]["nodes"], Names({"lid", "sides"}));
  const auto top = [&](const char* hidden) {
    EXPECT_EQ(
        run(fmt::format(
            R"(texrender in/box.obj --size 9 --set 'camera.orbit=[0,90]' --set output.pass=mask --set 'objects.0.shape.hide=[{}]')",
            hidden)),
        0)
        << log;
    return level(picture("box.png"), 4, 4);
  };
  EXPECT_GT(top(""), 0);
  EXPECT_EQ(top(R"("lid")"), 0);
}

TEST_F(Catalogue, ATracedThumbnailSuitsAWhitePage) {
  const std::string trace =
      "texrender in/box.obj --size 80 --trace --set trace.samples=16 --set trace.denoise=none ";
  for (const char* material : {R"({"color": 1})", R"({"color": 1, "emissive": 1, "emissive_intensity": 20})",
                               R"({"color": "red", "opacity": 0.4})"}) {
    const std::string command = trace + fmt::format("--set 'objects.0.material={}' ", material);
    ASSERT_EQ(run(fmt::format("{0} -o white.png && {0} --set background=transparent -o clear.png", command)), 0)
        << log;
    const Image white = picture("white.png");
    const Image clear = picture("clear.png");
    EXPECT_LT(level(white, 40, 40, 1), 245 / 255.0) << material;
    double worst = 0;
    for (int i = 0; i < 80 * 80; ++i) {
      const double alpha = level(clear, i % 80, i / 80, 3);
      worst = std::max(
          worst, std::abs(level(clear, i % 80, i / 80, 1) * alpha + 1 - alpha - level(white, i % 80, i / 80, 1)));
    }
    EXPECT_LT(worst, 4 / 255.0) << material;
    for (int i = 0; i < 80; ++i)
      EXPECT_GE(std::min({level(white, i, 79), level(white, 0, i), level(white, 79, i)}), 254 / 255.0) << material;
  }
}

}  // namespace
}  // namespace texrender::testing
