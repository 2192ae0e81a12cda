// Skyboxes as people have them, cubemap files, and the layouts that ffmpeg writes.
#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "base/text.hpp"
#include "environment/face_fit.hpp"
#include "image/decode.hpp"
#include "image/encode.hpp"
#include "support/program.hpp"
#include "texels/resample.hpp"

namespace texrender::testing {
namespace {

class EnvironmentFiles : public ProgramTest {
protected:
  /// Each direction has a colour of its own: itself.
  EnvironmentFiles() {
    const Cubemap cube = bake_cubemap(32, [](const CubeTexel&, const vec3& d) { return 0.5F + 0.5F * d; });
    for (int i = 0; i < 6; ++i) faces[i] = cube.faces[i];
    write_folder("plain", "posx negx posy negy posz negz", to_text(usual_face_order));
  }

  void write_folder(const std::string& name, const std::string& stems, const std::string& order) {
    std::filesystem::create_directory(folder.path(name));
    const FaceImages stored = disarranged(faces, parse_face_order(order));
    for (int i = 0; i < 6; ++i) save(name + "/" + split(stems, ' ')[i] + ".exr", *stored[i]);
  }

  void save(const std::string& name, const Image& image) {
    folder.write(name, encode_image(image, ImageFormat::Exr));
  }
  Image read(const std::string& name) const { return decode_image(read_bytes(folder.path(name))); }
  static vec3 direction_in(const Image& image, int x, int y) {
    return 2.0F * vec3(color_at(image, true, x, y)) - 1.0F;
  }

  /// How far the input, read with these options, is from showing each direction where it belongs.
  float error_of(const std::string& input) {
    if (run("texrender convert " + input + " --to equirect --size 16 -o back.exr") != 0) return HUGE_VALF;
    const Image back = read("back.exr");
    float worst = 0;
    for (int i = 0; i < 32 * 16; ++i) {
      const ivec2 at(i % 32, i / 32);
      const dvec2 angle = (dvec2(at) + 0.5 - dvec2(16, 8)) * (pi / 16);
      const vec3 expected(std::sin(angle.x) * std::cos(angle.y), -std::sin(angle.y),
                          -std::cos(angle.x) * std::cos(angle.y));
      worst = std::max(worst, glm::distance(direction_in(back, at.x, at.y), expected));
    }
    return worst;
  }

  static constexpr float near = 0.06F;
  FaceImages faces;
};

TEST_F(EnvironmentFiles, ReadEveryKnownNamingInTheOrderThatFits) {
  const std::string ring = "posz,posx,negz,negx,";
  int count = 0;
  for (const auto& [stems, poles] : std::vector<std::pair<std::string, std::string>>{
           {"pos-z pos-x neg-z neg-x pos-y neg-y", "posy,negy"},
           {"a_zpos a_xpos a_zneg a_xneg a_ypos a_yneg", "posy,negy"},
           {"pano_f pano_r pano_b pano_l pano_u pano_d", "posy,negy"},
           {"panorama_0 panorama_1 panorama_2 panorama_3 panorama_4 panorama_5", "posy,negy"},
           {"s_fr s_rt s_bk s_lf s_up s_dn", "posy,negy"},
           {"skyft skylf skybk skyrt skyup skydn", "posy:90,negy:270"},
           {"sky_ft sky_rt sky_bk sky_lf sky_up sky_dn", "posy:90,negy:270"},
           {"Front_2K Left_2K Back_2K Right_2K Up_2K Down_2K", "posy,negy"},
           {"front right back left up down", "posy:180,negy"}}) {
    const std::string name = std::to_string(++count);
    write_folder(name, stems, ring + poles);
    save(name + "/preview.exr", *faces[0]);
    EXPECT_LT(error_of(name), near) << stems;
    EXPECT_EQ(log, "") << stems;
  }
}

TEST_F(EnvironmentFiles, KeepASettledOrderAndSuggestABetterOne) {
  write_folder("swapped", "right left top bottom front back", "negx,posx,posy,negy,posz,negz");
  EXPECT_GT(error_of("swapped"), 1);
  EXPECT_CONTAINS(log, R"(to "negx,posx,posy,negy,posz,negz")");
  EXPECT_LT(error_of("swapped --face-order negx,posx,posy,negy,posz,negz"), near);
  EXPECT_EQ(log, "");

  const std::string order = "posz,posx,negz,negx,posy:90,negy:270";
  ASSERT_EQ(run("texrender convert plain --to equirect -o pano.exr && texrender convert pano.exr --to strip -o "
                "strip.exr --face-order " +
                order),
            0)
      << log;
  EXPECT_GT(error_of("strip.exr"), 1);
  EXPECT_CONTAINS(log, order);
  EXPECT_LT(error_of("strip.exr --face-order " + order), near);
  EXPECT_EQ(run("texrender convert plain --to cross -o x.exr --face-order posx,posx,posy,negy,posz,negz"), 2);
  EXPECT_CONTAINS(log, "posx is named twice");
}

TEST_F(EnvironmentFiles, ResampleWhatIsALittleOff) {
  ASSERT_EQ(run("texrender convert plain --to equirect --size 50 -o pano.exr"), 0);
  save("pano.exr", resized(read("pano.exr"), false, 100, 49));
  EXPECT_LT(error_of("pano.exr"), near);
  ASSERT_EQ(run("texrender convert plain --to cross -o cross.exr"), 0);
  save("cross.exr", resized(read("cross.exr"), false, 127, 95));
  EXPECT_LT(error_of("cross.exr"), near);
  save("plain/negy.exr", halved(*faces[3], false));
  EXPECT_LT(error_of("plain"), near);
}

TEST_F(EnvironmentFiles, HaveFfmpegsLayouts) {
  struct Place {
    ivec2 pixel;
    vec3 direction;
  };
  const float r = std::sqrt(0.5F);
  // In a picture 128 high. An `eac`'s faces lie within margins of two pixels, and are even in angle.
  for (const auto& [layout, places] : std::vector<std::pair<std::string, std::vector<Place>>>{
           {"grid --size 64",
            {{{32, 32}, {1, 0, 0}}, {{160, 32}, {0, 1, 0}}, {{32, 96}, {0, -1, 0}}, {{96, 64}, {0, r, -r}}}},
           {"eac --size 64",
            {{{2, 32}, {-r, 0, r}}, {{96, 17}, {0, 0.383, -0.924}}, {{96, 66}, {r, 0, r}}, {{159, 96}, {0, 1, 0}}}},
           {"dual_fisheye --size 128",
            {{{64, 64}, {0, 0, 1}}, {{96, 64}, {-r, 0, r}}, {{192, 32}, {0, r, -r}}, {{224, 64}, {r, 0, -r}}}}}) {
    ASSERT_EQ(run("texrender convert plain -o out.exr --to " + layout), 0) << log;
    const Image image = read("out.exr");
    for (const Place& place : places)
      EXPECT_LT(glm::distance(direction_in(image, place.pixel.x, place.pixel.y), place.direction), 0.03) << layout;
    EXPECT_LT(error_of("out.exr --from " + split(layout, ' ')[0]), near) << layout;
    if (layout.starts_with("dual")) continue;
    EXPECT_EQ(error_of("out.exr") < near, layout.starts_with("grid")) << "only a grid is known by its edges";
  }
}

TEST_F(EnvironmentFiles, GoThroughKtx2AndDds) {
  ASSERT_EQ(run("texrender convert plain --to cross -o bytes.png"), 0);
  for (const std::string output : {"a.ktx2", "a.dds"}) {
    for (const std::string input : {"plain", "bytes.png"}) {
      ASSERT_EQ(run(fmt::format("texrender convert {} -o {}", input, output)), 0) << log;
      EXPECT_EQ(read(output).type, input == "plain" ? SampleType::F32 : SampleType::U8);
      EXPECT_LT(error_of(output), near);
    }
  }
}

TEST_F(EnvironmentFiles, PrefilterEachLevelToItsRoughness) {
  ASSERT_EQ(
      run("texrender convert plain -o a.dds --prefilter --size 16 && "
          "texrender convert plain -o half.dds --blur 0.5 --size 4 && texrender convert plain -o b.dds --size 16"),
      0)
      << log;
  const std::size_t level_2 = 128 + 8 * (256 + 64);
  EXPECT_EQ(folder.read("a.dds").substr(level_2, 128), folder.read("half.dds").substr(128, 128));
  EXPECT_NE(folder.read("a.dds").substr(level_2, 128), folder.read("b.dds").substr(level_2, 128));
  EXPECT_EQ(run("texrender convert plain -o a.exr --to cross --prefilter"), 2);
}

TEST_F(EnvironmentFiles, ConvertSeveralIntoAFolder) {
  ASSERT_EQ(run("texrender convert plain --to cross -o c.png && texrender convert plain c.png --to strip -o out"),
            0)
      << log;
  EXPECT_EQ(list("out"), (std::vector<std::string>{"c.png", "plain.exr"}));
  EXPECT_EQ(run("texrender convert missing.png c.png --format ktx2 -o more"), 2);
  EXPECT_TRUE(exists("more/c.ktx2"));
  EXPECT_EQ(run("texrender convert c.png out/c.png --to strip -o twice"), 2);
  EXPECT_CONTAINS(log, "would both be written");
}

TEST_F(EnvironmentFiles, ExpandBlocksThroughTheDriver) {
  const auto show = [&](const std::string& code, const std::string& more, const Bytes& block) {
    std::string file = "DDS |" + std::string(123, '\0');
    file[12] = file[16] = 4;
    file[80] = 4;
    file.replace(84, 4, code);
    folder.write("a.dds", file + more + std::string(as_text(block)));
    folder.write("s.json", R"({"output": {"width": 4, "height": 4}, "background": "a.dds"})");
    EXPECT_EQ(run("texrender check s.json && texrender s.json"), 0) << log;
    const Image picture = read("s.png");
    return Bytes(picture.row(0), picture.row(0) + 3);
  };
  EXPECT_EQ(show("DXT1", "", {0x00, 0xF8, 0, 0, 0, 0, 0, 0}), (Bytes{255, 0, 0}));
  EXPECT_EQ(show("DXT3", "", {255, 255, 255, 255, 255, 255, 255, 255, 0xE0, 0x07, 0, 0, 0, 0, 0, 0}),
            (Bytes{0, 255, 0}));
  EXPECT_EQ(show("DXT5", "", {255, 0, 0, 0, 0, 0, 0, 0, 0x1F, 0, 0, 0, 0, 0, 0, 0}), (Bytes{0, 0, 255}));
  EXPECT_EQ(show("ATI1", "", {77, 0, 0, 0, 0, 0, 0, 0}), (Bytes{77, 77, 77}));
  EXPECT_EQ(show("ATI2", "", {77, 0, 0, 0, 0, 0, 0, 0, 200, 0, 0, 0, 0, 0, 0, 0}), (Bytes{77, 200, 0}));
  // BC7's mode 6, with a first endpoint of (127, 0, 0, 127) and a low bit of 1.
  std::string dx10(20, '\0');
  dx10[0] = 98;
  EXPECT_EQ(show("DX10", dx10, {0xC0, 0x3F, 0, 0, 0, 0, 0xFE, 0x80, 0, 0, 0, 0, 0, 0, 0, 0}), (Bytes{255, 1, 1}));
}

}  // namespace
}  // namespace texrender::testing
