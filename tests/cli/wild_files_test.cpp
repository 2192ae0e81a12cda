// Files that bend their format's rules, and what is said about those that break them.
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfStandardAttributes.h>

#include "../image/samples.hpp"
#include "support/program.hpp"

namespace texrender::testing {
namespace {

class WildFiles : public ProgramTest {
protected:
  /// Channel c of row y holds `value(c, y)`. A row has at most four pixels.
  Image exr(const std::vector<std::string>& channels, const std::function<float(int, int)>& value,
            std::vector<Imf::Header> parts = {Imf::Header(1, 1)}) {
    {
      parts[0].setName("flat");
      parts[0].setType(Imf::SCANLINEIMAGE);
      for (const std::string& name : channels) parts[0].channels().insert(name, Imf::Channel(Imf::FLOAT));
      Imf::MultiPartOutputFile file(folder.path("a.exr").c_str(), parts.data(), static_cast<int>(parts.size()));
      Imf::OutputPart part(file, 0);
      std::vector<std::array<float, 4>> row(channels.size());
      Imf::FrameBuffer buffer;
      for (std::size_t c = 0; c < row.size(); ++c)
        buffer.insert(channels[c], Imf::Slice(Imf::FLOAT, reinterpret_cast<char*>(row[c].data()), sizeof(float)));
      part.setFrameBuffer(buffer);
      for (int y = 0; y <= parts[0].dataWindow().max.y; ++y) {
        for (std::size_t c = 0; c < row.size(); ++c) row[c].fill(value(static_cast<int>(c), y));
        part.writePixels(1);
      }
    }
    return decoded(folder.read("a.exr"));
  }

  /// The middle pixel of a scene with these keys.
  Bytes middle(const std::string& keys) {
    folder.write("s.json", R"({"output": {"width": 9, "height": 9}, )" + keys + "}");
    EXPECT_EQ(run("texrender s.json"), 0) << log;
    const Image picture = decoded(folder.read("s.png"));
    const std::uint8_t* pixel = picture.row(4) + 4 * picture.pixel_bytes();
    return {pixel, pixel + 3};
  }
};

float rising(int channel, int /*row*/) {
  return channel < 3 ? static_cast<float>(channel + 1) : 0;
}

TEST_F(WildFiles, ExrChannelsHaveManyNames) {
  const std::vector<float> rgb{1, 2, 3};
  EXPECT_EQ(samples_of<float>(exr({"r", "g", "b"}, rising)), rgb);
  EXPECT_EQ(samples_of<float>(exr({"rgba.red", "rgba.green", "rgba.blue", "depth.red"}, rising)), rgb);
  EXPECT_EQ(samples_of<float>(exr({"R", "G", "B", "A"}, rising)), (std::vector<float>{1, 2, 3, 1}));
  Imf::Header deep(1, 1);
  deep.setName("deep");
  deep.setType(Imf::DEEPSCANLINE);
  deep.compression() = Imf::NO_COMPRESSION;
  deep.channels().insert("Z", Imf::Channel(Imf::FLOAT));
  EXPECT_EQ(samples_of<float>(exr({"R", "G", "B"}, rising, {Imf::Header(1, 1), deep})), rgb);
}

TEST_F(WildFiles, AnExrCubeHasItsOwnOrder) {
  Imf::Header header(4, 24);
  Imf::addEnvmap(header, Imf::ENVMAP_CUBE);
  exr({"Y"}, [](int, int y) { return y < 4 ? 1.0F : 0.0F; }, {header});
  const std::string sky =
      R"("environment": "a.exr", "background": "environment", "camera": {"position": [0, 0, 0], )";
  EXPECT_EQ(middle(sky + R"("target": [-1, 0, 0]})"), Bytes(3, 255));
  EXPECT_EQ(middle(sky + R"("target": [1, 0, 0]})"), Bytes(3, 0));
}

TEST_F(WildFiles, OnlyColoursAreConverted) {
  Imf::Header header(2, 1);
  Imf::addChromaticities(header, {{0.713F, 0.293F}, {0.165F, 0.83F}, {0.128F, 0.044F}, {0.32168F, 0.33767F}});
  exr({"R", "G", "B"}, [](int c, int) { return std::array{0.6131F, 0.0702F, 0.0206F}.at(c); }, {header});
  EXPECT_EQ(middle(R"("background": "a.exr")"), (Bytes{255, 0, 0}));
  EXPECT_EQ(middle(R"("environment": "a.exr", "background": "environment")"), (Bytes{255, 0, 0}));
  EXPECT_EQ(middle(R"("background": {"path": "a.exr", "color_space": "linear"})"), (Bytes{205, 75, 39}));
  const Bytes seen = middle(R"("background": "black", "objects": [{"shape": "plane", "material":
      {"type": "unlit", "color": "white", "opacity": {"path": "a.exr", "channel": "r"}}}])");
  EXPECT_NEAR(seen[0], 205, 1);
}

TEST_F(WildFiles, RadianceMayHoldXyz) {
  // D65's white.
  for (const float sample :
       samples_of<float>(decoded("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n" + raw({122, 128, 139, 129}))))
    EXPECT_NEAR(sample, 1, 0.015);
}

TEST_F(WildFiles, NeedNotEndProperly) {
  const std::string jpeg = encoded(test_picture(40, 24, 3), ImageFormat::Jpeg);
  const std::string open = jpeg.substr(0, jpeg.size() - 2);
  for (const std::string& file :
       {open, open + std::string(500, 'x') + "\xFF\xD9", open + "some text, and then more of it\xFF\xD9"})
    EXPECT_EQ(decoded(file).bytes, decoded(jpeg).bytes);
  EXPECT_CONTAINS(refusal(open.substr(0, open.size() - 9)), "truncated");

  std::string png = encoded(test_picture(5, 4, 3), ImageFormat::Png, {.text = {{"Title", "whole"}}});
  png[png.find("whole")] = 'W';
  EXPECT_EQ(decoded(png.substr(0, png.size() - 12)).bytes, test_picture(5, 4, 3).bytes);

  EXPECT_EQ(decoded("GIF89a" + raw({1, 0, 1, 0, 0x80, 0, 0, 9, 8, 7, 0, 0,    0, ',',
                                    0, 0, 0, 0, 1,    0, 1, 0, 0, 2, 2, 0x44, 1, 0}))
                .bytes,
            (Bytes{9, 8, 7}));
}

TEST_F(WildFiles, TgaPalettesAndAlphaAreAsDeclared) {
  const auto tga = [](int type, int first, int entries, int bits, const std::string& rest) {
    return raw({0, entries > 0 ? 1 : 0, type, first, 0, entries, 0, 24, 0, 0, 0, 0, 1, 0, 1, 0, bits,
                bits == 32 ? 8 : 0}) +
           rest;
  };
  EXPECT_EQ(decoded(tga(1, 7, 1, 8, raw({3, 2, 1, 7}))).bytes, (Bytes{1, 2, 3}));
  EXPECT_EQ(decoded(tga(2, 0, 1, 24, raw({9, 9, 9, 3, 2, 1}))).bytes, (Bytes{1, 2, 3}));
  EXPECT_EQ(decoded(tga(2, 0, 0, 32, raw({3, 2, 1, 0}))).bytes, (Bytes{1, 2, 3, 255}));
  const std::string says_no_alpha =
      std::string(495, '\0') + little_endian({22, 0}) + "TRUEVISION-XFILE." + raw({0});
  EXPECT_EQ(decoded(tga(2, 0, 0, 32, raw({3, 2, 1, 40}) + says_no_alpha)).bytes, (Bytes{1, 2, 3}));
}

TEST_F(WildFiles, AModelDoesWithoutATextureThatCannotBeDecoded) {
  folder.write("a.png", "\x89PNG");
  folder.write("a.mtl", "newmtl m\nmap_Kd a.png\n");
  folder.write("a.obj", "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
  for (const std::string command : {"texrender a.obj --size 8x8 -o out.png", "texrender check a.obj"}) {
    EXPECT_EQ(run(command), 0) << log;
    EXPECT_CONTAINS(log, "warning: a.obj: a texture cannot be decoded");
    EXPECT_EQ(run(command + " --strict"), 2);
  }
}

TEST_F(WildFiles, OtherFormatsAndEncodingsAreNamed) {
  for (const auto& [extension, name] :
       {std::pair{"wrl", "VRML"}, {"vox", "VOX"}, {"3mf", "3MF"}, {"usdz", "USD"}}) {
    EXPECT_EQ(run("texrender " + folder.write(std::string("a.") + extension, "x")), 2);
    EXPECT_CONTAINS(log, name);
    EXPECT_CONTAINS(log, "glTF");
  }
  EXPECT_EQ(run("texrender " + folder.write("s.json", "{\"background\": \"\x95\x5C\x8E\x86.png\"}")), 2);
  EXPECT_CONTAINS(log, "Shift-JIS");
}

}  // namespace
}  // namespace texrender::testing
