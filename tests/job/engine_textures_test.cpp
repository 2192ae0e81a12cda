#include <cmath>

#include "image/encode.hpp"
#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

class EngineTextures : public PicturesOfRuns {
protected:
  void write_picture(ivec2 size, const std::function<ivec4(int x, int y)>& color) {
    Image image(size.x, size.y, 4);
    for (int i = 0; i < 4 * size.x * size.y; ++i) image.bytes[i] = color(i / 4 % size.x, i / 4 / size.x)[i % 4];
    folder.write("a.png", encode_image(image, ImageFormat::Png));
  }

  Image mip_level(const std::string& name, int number) const {
    return decode_mip_level(read_bytes(folder.path(name)), number, {}).value_or(Image());
  }
};

TEST_F(EngineTextures, ColourIsFilteredAsLightAndDataAsItIs) {
  write_picture({12, 4}, [](int x, int /*y*/) { return ivec4(255 * (x % 2), 0, 90, 255); });
  for (const std::string name : {"t.ktx2", "t.dds"}) {
    ASSERT_EQ(run("texrender convert a.png --to texture -o " + name), 0) << log;
    EXPECT_TRUE(same_pixels(picture(name), picture("a.png")));
    EXPECT_EQ(mip_level(name, 3).bytes, (Bytes{188, 0, 90, 255}));
    EXPECT_EQ(mip_level(name, 4).width, 0);
    ASSERT_EQ(run("texrender convert a.png --to texture --as data -o " + name), 0) << log;
    EXPECT_EQ(mip_level(name, 1).bytes[0], 128);
  }
}

TEST_F(EngineTextures, NormalsStayUnitVectors) {
  // (0.8, 0, 0.6) and (0, 0.8, 0.6).
  write_picture({2, 2},
                [](int x, int /*y*/) { return x == 0 ? ivec4(230, 128, 204, 255) : ivec4(128, 230, 204, 255); });
  ASSERT_EQ(run("texrender convert a.png --to texture --as normal -o t.ktx2"), 0) << log;
  for (int c = 0; c < 3; ++c)
    EXPECT_NEAR(2 * level(mip_level("t.ktx2", 1), 0, 0, c) - 1, (c < 2 ? 0.4 : 0.6) / std::sqrt(0.68), 0.008);
}

TEST_F(EngineTextures, ACutOutKeepsItsCoverageAndItsColour) {
  write_picture({128, 128}, [](int x, int /*y*/) { return x % 8 == 0 ? ivec4(40, 200, 0, 255) : ivec4(0); });
  ASSERT_EQ(run("texrender convert a.png --to texture -o t.dds"), 0) << log;
  for (int number = 1; number < 6; ++number) {
    const Image smaller = mip_level("t.dds", number);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < smaller.bytes.size(); i += 4) {
      kept += smaller.bytes[i + 3] / 128;
      EXPECT_TRUE(smaller.bytes[i + 3] == 0 || smaller.bytes[i + 1] == 200);
    }
    EXPECT_EQ(8 * kept, smaller.pixel_count()) << number;
  }
}

TEST_F(EngineTextures, BlocksComeBackThroughTheDriver) {
  write_picture({22, 10}, [](int x, int /*y*/) { return ivec4(10 * x, 220 - 5 * x, 60, 255); });
  folder.write("s.json", R"({"output": {"width": 22, "height": 10}, "color_management": false})");
  for (const auto& [blocks, channels] : {std::pair("bc1", 3), {"bc3", 3}, {"bc4", 1}, {"bc5", 2}}) {
    for (const char* name : {"t.ktx2", "t.dds"}) {
      ASSERT_EQ(
          run(fmt::format(
              "texrender convert a.png --to texture --blocks {0} -o {1} && texrender s.json --set background={1}",
              blocks, name)),
          0)
          << log;
      const Image drawn = picture("s.png");
      const Image wanted = picture("a.png");
      for (int i = 0; i < 22 * channels; ++i)
        ASSERT_NEAR(level(drawn, i % 22, 9, i / 22), level(wanted, i % 22, 9, i / 22), 0.025) << blocks << name;
    }
  }
}

TEST_F(EngineTextures, AFilesOwnMipLevelsAreUsedIfAskedFor) {
  // Filtered as data, black and white make 128, where light would make 188.
  write_picture({16, 16}, [](int x, int /*y*/) { return ivec4(glm::ivec3(255 * (x % 2)), 255); });
  ASSERT_EQ(run("texrender convert a.png --to texture --as data --blocks bc4 -o t.dds"), 0) << log;
  folder.write("s.json", R"({"output": {"width": 4, "height": 4}, "background": {"path": "t.dds"}})");
  ASSERT_EQ(run("texrender s.json -o made.png && texrender s.json -o own.png --set background.own_mipmaps=true"), 0)
      << log;
  EXPECT_EQ(picture("made.png").bytes[0], 188);
  EXPECT_EQ(picture("own.png").bytes[0], 128);
  ASSERT_EQ(run("texrender s.json --set background.own_mipmaps=true --set background.path=a.png"), 0);
  EXPECT_NE(log.find("it has no mip levels"), log.npos) << log;
}

TEST_F(EngineTextures, ABakeGivesEachMapItsBlocks) {
  folder.write("s.json",
               R"({"materials": {"m": {"type": "pbr", "color": "wood", "roughness": "noise", "bump": "cells"}}})");
  ASSERT_EQ(run("texrender bake s.json -o maps --size 16 --format dds --blocks auto"), 0) << log;
  for (const auto& [name, code] : {std::pair("color", "DXT1"), {"normal", "ATI2"}, {"roughness", "ATI1"}})
    EXPECT_EQ(folder.read(fmt::format("maps/{}.dds", name)).substr(84, 4), code);
  for (const char* bad :
       {"bake s.json -o maps --format png --blocks auto", "convert maps/color.dds --to texture -o b.png",
        "convert maps/color.dds --to texture --as color --blocks bc5 -o b.dds",
        "convert maps/color.dds --to texture -o maps/color.dds", "convert maps/color.dds --blocks bc1 -o b.dds"})
    EXPECT_EQ(run(std::string("texrender ") + bad), 2) << bad;
}

}  // namespace
}  // namespace texrender::testing
