// Files as other programs really write them.
#include "base/process.hpp"
#include "image/encode.hpp"
#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

class Exports : public PicturesOfRuns {
protected:
  const std::string square =
      "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n";

  void write_flat(const std::string& name, const Bytes& pixel, int size = 4) {
    Image image(size, size, static_cast<int>(pixel.size()));
    for (std::size_t i = 0; i < image.bytes.size(); ++i) image.bytes[i] = pixel[i % pixel.size()];
    folder.write(name, encode_image(image, ImageFormat::Png, {}));
  }

  /// The red of each map that a bake of the material gives.
  std::map<std::string, int> maps_of(const std::string& mtl, const std::string& header = "") {
    folder.write("a.obj", header + "mtllib a.mtl\n" + square);
    folder.write("a.mtl", mtl);
    EXPECT_EQ(run("rm -rf maps && texrender bake a.obj --size 2 -o maps"), 0) << log;
    std::map<std::string, int> reds;
    for (const std::string& name : list("maps"))
      reds[name.substr(0, name.size() - 4)] = picture("maps/" + name).bytes[0];
    return reds;
  }

  std::string warnings_about(const std::string& name, const std::string& text) {
    folder.write(name, text);
    EXPECT_EQ(run("texrender check " + name), 0) << log;
    return log;
  }

  Bytes middle(const std::string& arguments) {
    EXPECT_EQ(run("texrender " + arguments + " --size 5 -o middle.png"), 0) << log;
    const Image image = with_alpha(picture("middle.png"));
    return {image.row(2) + 8, image.row(2) + 12};
  }

  using Reds = std::map<std::string, int>;
};

TEST_F(Exports, BlendersMtlHoldsItsPrincipledValues) {
  const std::string metal = "newmtl m\nNs 360\nKa 0.8 0.8 0.8\nKd 0.5 0.5 0.5\nKs 0.5 0.5 0.5\nillum 3\n";
  EXPECT_EQ(maps_of("# Blender 4.2.0 MTL File: 'None'\n" + metal),
            (Reds{{"color", 188}, {"roughness", 102}, {"metallic", 204}}));
  EXPECT_EQ(maps_of("# Blender MTL File: 'None'\nnewmtl m\nNs 324\nKa 1 1 1\nKd 1 1 1\nillum 2\n",
                    "# Blender v2.83.5 OBJ File: ''\n"),
            (Reds{{"color", 255}, {"roughness", 102}}));
  EXPECT_EQ(maps_of(metal), (Reds{{"color", 128}, {"roughness", 70}}));
  write_flat("grey.png", {90, 90, 90});
  write_flat("relief.png", {218, 128, 218});
  EXPECT_EQ(maps_of("# Blender 3.4.1 MTL File\n" + metal +
                    "map_Kd grey.png\nmap_Ns grey.png\nmap_refl grey.png\nmap_Bump -bm 1 relief.png\n"),
            (Reds{{"color", 90}, {"roughness", 90}, {"metallic", 90}, {"normal", 218}}));
}

TEST_F(Exports, NoLineIsDroppedInSilence) {
  EXPECT_EQ(maps_of("newmtl m\nKd\xc2\xa0"
                    "0.8, 0.1, 0.1\nNi 1.5\nPs 0\n")
                .at("color"),
            204);
  EXPECT_EQ(log, "");
  maps_of("newmtl m\n\nKd 0.8;0.1;0.1\nmap_Ks shine.png\nKe 1 1 1\nmap_Ke lost.png\n");
  EXPECT_CONTAINS(log, "a.mtl: line 3: \"Kd 0.8;0.1;0.1\"");
  EXPECT_CONTAINS(log, "a.mtl: line 4: ");
  EXPECT_FALSE(exists("maps/emissive.png"));
  EXPECT_CONTAINS(warnings_about("b.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\ns off\nf 1 2 3\nface 1 2 3\n"),
                  "line 6: \"face 1 2 3\"");
  const auto ply = [](const std::string& list) {
    return "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nelement face 1\n" + list +
           "\nend_header\n0 0\n1 0\n0 1\n3 0 1 2\n";
  };
  EXPECT_EQ(warnings_about("a.ply", ply("property\xc2\xa0list uchar int vertex_indices")), "");
  EXPECT_CONTAINS(warnings_about("a.ply", ply("property list uchar int vertex_indices") + "3 2 1 0\n"),
                  "line 13: ");
  EXPECT_CONTAINS(warnings_about("a.ply", ply("property list uchar int corners")), "vertex_indices");
  EXPECT_CONTAINS(
      warnings_about(
          "a.stl", "solid\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nvertx 1 1 0\nendloop\nendsolid\n"),
      "line 6: ");
}

TEST_F(Exports, MeshLabsStlHasColoursAndAFarSliverIsNotFramed) {
  const std::array<float, 12> facet{0, 0, 1, -1, -1, 0, 1, -1, 0, 0, 1, 0};
  std::string stl = "COLOR=\x7f\x7f\x7f MATERIAL=";
  stl.resize(84, '\0');
  stl[80] = 1;
  folder.write("a.stl", stl + std::string(reinterpret_cast<const char*>(facet.data()), sizeof facet) + "\x1f\x80");
  EXPECT_EQ(middle("a.stl --set output.pass=albedo"), (Bytes{255, 0, 0, 255}));
  folder.write("a.obj", square);
  folder.write("b.obj", square + "v 900 0 0\nf 5 5 5\nf 1 2 5\n");
  EXPECT_EQ(
      run("texrender a.obj --size 16 -q && texrender b.obj --size 16 -q && texrender compare --exact a.png b.png"),
      0)
      << out;
}

TEST_F(Exports, AssimpConvertsFbxColladaAnd3dsWithTheirTextures) {
  write_flat("in/paint.png", {200, 120, 40});
  folder.write("in/a.obj", "mtllib a.mtl\n" + square);
  folder.write("in/a.mtl", "newmtl m\nKd 1 1 1\nmap_Kd paint.png\n");
  folder.write("in/bad.dae", "<COLLADA");
  EXPECT_EQ(run("PATH=$(dirname $(command -v texrender)) texrender in/bad.dae"), 3);
  EXPECT_CONTAINS(log, "assimp-utils");
  EXPECT_EQ(run("texrender in/bad.dae --root in"), 2);
  EXPECT_CONTAINS(log, "--root");
  if (run("command -v assimp") != 0) GTEST_SKIP() << "assimp is not installed";
  EXPECT_EQ(run("texrender in/bad.dae"), 2);
  ASSERT_EQ(
      run("cd in && rm bad.dae && assimp export a.obj b.fbx -ffbxa && assimp export a.obj c.dae && assimp export "
          "a.obj d.3ds && touch e.step"),
      0);
  for (const std::string name : {"b.fbx", "c.dae", "d.3ds"})
    EXPECT_EQ(middle("in/" + name + " --set output.pass=albedo --set 'camera.orbit=[0,45]'"),
              (Bytes{200, 120, 40, 255}))
        << name;
  EXPECT_EQ(run("texrender batch in -o out --size 4"), 0);
  EXPECT_CONTAINS(log, "passed over: in/b.fbx, in/c.dae, in/d.3ds, in/e.step");
  EXPECT_EQ(list("out").size(), 1U);
  EXPECT_EQ(run("texrender batch in -o out --size 4 --find converted"), 0);
  EXPECT_EQ(list("out").size(), 4U);
  EXPECT_EQ(run("texrender in/e.step"), 2);
  EXPECT_CONTAINS(log, "STEP is not supported");
}

TEST(Process, IsKilledAtItsTimeLimit) {
  EXPECT_EQ(Process({"sleep", "600"}, {-1, -1, -1}, "", "").wait(0.05), std::nullopt);
  EXPECT_EQ(Process({"false"}, {-1, -1, -1}, "", "").wait(600), false);
}

TEST_F(Exports, ImagesAreReadAsTheirMakersMean) {
  folder.write("make.py", R"(import struct
from PIL import Image
Image.new('RGBX', (4, 4), (200, 120, 40, 9)).save('extra.tif')
Image.new('RGB', (4, 4), (200, 120, 40)).save('a.gif', comment='x')
gif = open('a.gif', 'rb').read()
open('a.gif', 'wb').write(gif.replace(b'x\0,', b'x\0\0,'))
header = struct.pack('<7I44x8I20x', 124, 4111, 1, 1, 1, 0, 0, 32, 0x20000, 0, 8, *[255 << 24] * 3, 0)
open('grey.dds', 'wb').write(b'DDS ' + header + bytes([180]))
)");
  ASSERT_EQ(run("/usr/bin/python3 make.py"), 0) << log;
  folder.write("s.json", "{}");
  EXPECT_EQ(middle("s.json --set background=extra.tif"), (Bytes{200, 120, 40, 255}));
  EXPECT_EQ(middle("s.json --set background=a.gif"), (Bytes{200, 120, 40, 255}));
  EXPECT_EQ(middle("s.json --set background=grey.dds"), (Bytes{180, 180, 180, 255}));
  write_flat("swizzled.png", {255, 130, 0, 191});
  EXPECT_EQ(
      middle(
          R"(s.json --set output.pass=normal --set 'objects=[{"shape": "plane", "material": {"normal": "swizzled.png"}}]')"),
      (Bytes{191, 130, 238, 255}));
}

TEST_F(Exports, SkyboxesHaveAnyNamesAndMayHoldLightInAlpha) {
  for (const char* name : {"a/Sky_0_Front+Z", "a/Sky_1_Back-Z", "a/Sky_2_Left+X", "a/Sky_3_Right-X", "a/Sky_4_Up+Y",
                           "a/Sky_5_Down-Y", "b/north", "b/south", "b/east", "b/west", "b/up", "b/down"})
    write_flat(
        name + std::string(".png"),
        {255, std::string_view(name).ends_with("+Z") || name[2] == 'n' ? std::uint8_t{51} : std::uint8_t{0}, 0, 8});
  folder.write("s.json", "{}");
  for (const std::string sky : {"a", "b"}) {
    EXPECT_EQ(middle("s.json --set environment=" + sky), (Bytes{255, 51, 0, 255}));
    EXPECT_CONTAINS(log, "\"rgbm\"");
  }
  // 16 * 8 / 255 is 0.502, and a fifth of that 0.1.
  EXPECT_EQ(middle("s.json --set environment=a --set environment.encoding=rgbm"), (Bytes{188, 89, 0, 255}));
  EXPECT_EQ(log.find("alpha"), std::string::npos);
}

TEST_F(Exports, CompareNamesWhatItDidNotCompare) {
  for (const char* name : {"a/p.png", "b/p.png", "b/.hidden/q.png"}) write_flat(name, {1, 2, 3});
  folder.write("b/hero.avif", "");
  EXPECT_EQ(run("texrender compare a b"), 0);
  EXPECT_CONTAINS(out, "not compared: b/.hidden\nnot compared: b/hero.avif\n");
  run("texrender compare a b --json");
  EXPECT_EQ(nlohmann::json::parse(out)["passed_over"].size(), 2U);
}

}  // namespace
}  // namespace texrender::testing
