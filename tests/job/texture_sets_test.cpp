#include "format/texture_set.hpp"
#include "image/encode.hpp"
#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

using FileNames = std::vector<std::string>;

class TextureSets : public PicturesOfRuns {
protected:
  /// Each slot with its file, and each image that is passed over.
  std::string sorted(const FileNames& names) {
    const std::string set_folder = "set" + std::to_string(++count_);
    for (const std::string& name : names) folder.write(fmt::format("{}/{}", set_folder, name), "");
    FileReader files;
    const TextureSet set = find_texture_set(folder.path(set_folder), files);
    std::string text;
    for (const auto& slot : set.candidates)
      text += fmt::format("{}={} ", name_of(slot.first), set.map(slot.first)->name);
    for (const std::string& name : set.passed_over) text += fmt::format("-{} ", name);
    return text;
  }

  /// Bakes a set into "own", and the forms of its maps that vendors use into "forms".
  void make_own_set() {
    folder.write("m.json", R"({"materials": {"m": {"type": "pbr", "color": "bricks", "bump": "dots",
      "roughness": {"type": "checker", "colors": [0.2, 0.8]}, "metallic": {"type": "checker", "scale": 2, "colors": [0, 1]},
      "occlusion": {"type": "gradient", "colors": [0.5, 1]}}}})");
    folder.write("form.json", R"({"output": {"width": 64, "height": 64, "samples": 1}, "color_management": false,
      "background": {"type": "glsl", "inputs": {"n": "own/normal.png", "r": "own/roughness.png", "m": "own/metallic.png", "o": "own/occlusion.png"},
      "uniforms": {"form": 0}, "code": ["vec4 texture_color(vec3 p) { return form == 0.0 ? vec4(n(p).r, 1.0 - n(p).g, n(p).b, 1.0) :",
        "form == 1.0 ? vec4(1.0 - r(p).rgb, 1.0) : vec4(o(p).r, r(p).r, m(p).r, 1.0); }"]}})");
    ASSERT_EQ(run("texrender bake m.json -o own --size 64 && texrender form.json --vary "
                  "background.uniforms.form=0,1,2 --split -o f.png && "
                  "mv f_0000.png own/.dx && mv f_0001.png own/.gloss && mv f_0002.png own/.arm"),
              0)
        << log;
  }

private:
  int count_ = 0;
};

TEST_F(TextureSets, WordsInTheSetsOwnNameAreNotKinds) {
  EXPECT_EQ(sorted({"rough_metal_plate_diff_2k.jpg", "rough_metal_plate_nor_gl_2k.exr", "rough_metal_plate.png",
                    "a.blend"}),
            "color=rough_metal_plate_diff_2k.jpg normal=rough_metal_plate_nor_gl_2k.exr -rough_metal_plate.png ");
  EXPECT_EQ(
      sorted({"Metal032.png", "Metal032_2K-JPG_Color.jpg", "Metal032_PREVIEW.jpg", "._Metal032_2K-JPG_Color.jpg"}),
      "color=Metal032_2K-JPG_Color.jpg -Metal032.png -Metal032_PREVIEW.jpg ");
  EXPECT_EQ(sorted({"rusty_metal_roughness.png", "rusty_metal_basecolor.png", "rusty_metal_4k.png",
                    "rusty_metal_spec_4k.png"}),
            "color=rusty_metal_basecolor.png roughness=rusty_metal_roughness.png -rusty_metal_4k.png "
            "-rusty_metal_spec_4k.png ");
  EXPECT_EQ(sorted({"stone_rough_ao_1k.png", "stone_rough_col_1k.png"}),
            "color=stone_rough_col_1k.png occlusion=stone_rough_ao_1k.png ");
  EXPECT_EQ(sorted({"Hull_metallicRoughness.png", "Hull_baseColor.png", "Hull_sheenColor.png"}),
            "color=Hull_baseColor.png roughness=Hull_metallicRoughness.png metallic=Hull_metallicRoughness.png "
            "-Hull_sheenColor.png ");
  EXPECT_EQ(sorted({"textures/a_diff_1k.jpg", "a.gltf"}), "color=a_diff_1k.jpg ");
}

TEST_F(TextureSets, WhatTheNamesShareIsTheSetsAndWhatDiffersIsTheSlot) {
  const std::map<FileNames, std::string> sets{
      {{"S4_COL_1K_METALNESS.png", "S4_METALNESS_1K_METALNESS.png", "S4_NRM_1K_METALNESS.png"},
       "color=S4_COL_1K_METALNESS.png normal=S4_NRM_1K_METALNESS.png metallic=S4_METALNESS_1K_METALNESS.png "},
      {{"C_COL_VAR1_1K.png", "C_COL_VAR2_1K.png", "C_DISP_1K.jpg", "C_DISP16_1K.tif"},
       "color=C_COL_VAR1_1K.png height=C_DISP16_1K.tif -C_COL_VAR2_1K.png -C_DISP_1K.jpg "},
      {{"albedo_old_wall.png", "normal_old_wall.png"}, "color=albedo_old_wall.png normal=normal_old_wall.png "},
      {{"clay.png", "clay_ao.png"}, "color=clay.png occlusion=clay_ao.png "},
      {{"gun_A.png", "gun_M.png", "gun_N.png", "gun_R.png"},
       "color=gun_A.png normal=gun_N.png roughness=gun_R.png metallic=gun_M.png "},
      {{"icon_a.png", "icon_b.png"}, "-icon_a.png -icon_b.png "},
      {{"s_n.png", "s_s.png", "s_e.png", "s_w.png"}, "-s_e.png -s_n.png -s_s.png -s_w.png "},
      {{"q_4K_Albedo.png", "q_4K_NormalBump.png", "q_4K_Normal_LOD0.png", "q_4K_Normal_LOD1.png"},
       "color=q_4K_Albedo.png normal=q_4K_Normal_LOD0.png -q_4K_NormalBump.png -q_4K_Normal_LOD1.png "},
      {{"w_diff_1k.png", "w_rough_1k.png", "w_rough_ao_1k.png"},
       "color=w_diff_1k.png roughness=w_rough_1k.png -w_rough_ao_1k.png "},
      {{"tile_albedo.png", "tile_heightmap.png"}, "color=tile_albedo.png height=tile_heightmap.png "}};
  for (const auto& [names, expected] : sets) EXPECT_EQ(sorted(names), expected);
}

TEST_F(TextureSets, PackedMapsAreReadByTheirEnginesRules) {
  Image packed(1, 1, 4);
  packed.bytes = {250, 120, 30, 60};
  const std::map<std::string, std::array<int, 3>> metal_rough_occlusion{{"MaskMap", {250, 195, 120}},
                                                                        {"MetallicSmoothness", {250, 195, -1}},
                                                                        {"RMA", {120, 250, 30}},
                                                                        {"ORDp", {-1, 120, 250}}};
  for (const auto& [kind, expected] : metal_rough_occlusion) {
    folder.write(fmt::format("{0}/a_{0}.png", kind), encode_image(packed, ImageFormat::Png, {}));
    folder.write(kind + "/a_picture.png", encode_image(packed, ImageFormat::Png, {}));
    ASSERT_EQ(run(fmt::format("texrender bake {0} --size 4 -o {0}/out", kind)), 0) << log;
    EXPECT_CONTAINS(log, "a_picture.png is passed over");
    for (int i = 0; i < 3; ++i) {
      const std::string map =
          fmt::format("{}/out/{}.png", kind, std::array{"metallic", "roughness", "occlusion"}[i]);
      EXPECT_EQ(exists(map) ? picture(map).bytes[0] : -1, expected[i]) << map;
    }
  }
}

TEST_F(TextureSets, StatedRulesPickAndOtherDoublesAreRefused) {
  EXPECT_EQ(sorted({"a_NormalDX.png", "a_NormalGL.png", "a_gloss.png", "a_arm.png", "a_rough.png", "a_bump.png",
                    "a_disp.png"}),
            "normal=a_NormalGL.png height=a_disp.png roughness=a_rough.png metallic=a_arm.png occlusion=a_arm.png "
            "-a_NormalDX.png -a_bump.png -a_gloss.png ");
  make_own_set();
  EXPECT_EQ(run("cp own/color.png own/albedo.png && texrender own --size 16"), 2);
  EXPECT_CONTAINS(log, "albedo.png and color.png");
  EXPECT_EQ(run("texrender own --size 16 --set objects.0.material.color=red"), 0) << log;
  EXPECT_EQ(run("mkdir empty && texrender empty"), 2);
  EXPECT_CONTAINS(log, "wall_color.png");
}

TEST_F(TextureSets, OneSetUnderEachVendorsNamesGivesOnePicture) {
  make_own_set();
  const std::map<std::string, FileNames> vendors{
      {"ambientcg",
       {"color.png M7_1K-PNG_Color", "normal.png M7_1K-PNG_NormalGL", ".dx M7_1K-PNG_NormalDX",
        "roughness.png M7_1K-PNG_Roughness", "metallic.png M7_1K-PNG_Metalness",
        "occlusion.png M7_1K-PNG_AmbientOcclusion", "height.png M7_1K-PNG_Displacement", ".arm M7"}},
      {"polyhaven", {"color.png rough_metal_diff_1k", ".dx rough_metal_nor_dx_1k", ".arm rough_metal_arm_1k"}},
      {"substance",
       {"color.png Wall_Base_Color", "normal.png Wall_Normal_OpenGL", ".gloss Wall_Glossiness",
        "metallic.png Wall_Metallic", "occlusion.png Wall_Mixed_AO"}},
      {"unreal", {"color.png Wall_BaseColor", ".dx Wall_Normal_DirectX", ".arm Wall_OcclusionRoughnessMetallic"}},
      {"blender",
       {"color.png 'Wall Base Color'", "normal.png 'Wall Normal'", "roughness.png 'Wall Roughness'",
        "metallic.png 'Wall Metallic'", "occlusion.png 'Wall AO'"}}};
  for (const auto& [vendor, copies] : vendors) {
    for (const std::string& copy : copies)
      ASSERT_EQ(run(fmt::format("mkdir -p lib/{0} && cd lib/{0} && cp ../../own/{1}.png", vendor, copy)), 0);
  }
  ASSERT_EQ(run("texrender own/ --size 96 && texrender batch lib --find maps -o out --size 96 --sheet all.png"), 0)
      << log;
  const Image expected = picture("own.png");
  for (const auto& vendor : vendors) {
    const Image actual = picture("out/" + vendor.first + ".png");
    for (std::size_t i = 0; i < expected.bytes.size(); ++i)
      ASSERT_NEAR(actual.bytes[i], expected.bytes[i], 2) << vendor.first;
  }
  EXPECT_EQ(run("texrender batch lib -o out"), 2);
  EXPECT_CONTAINS(log, "--find");
  ASSERT_EQ(run("texrender info lib/polyhaven --json"), 0);
  const auto facts = nlohmann::json::parse(out)["files"][0];
  EXPECT_EQ(facts["kind"], "maps");
  EXPECT_EQ(facts["maps"]["roughness"], "rough_metal_arm_1k.png");
  EXPECT_EQ(facts["read_as"]["roughness"], "channel g");
}

TEST_F(TextureSets, MapsAreTheKeysThatOneWouldType) {
  make_own_set();
  const auto drawn = [&](const std::string& material) {
    folder.write("s.json",
                 R"({"output": {"width": 48, "height": 48}, "objects": [{"shape": "torus", "material": )" +
                     material + "}]}");
    EXPECT_EQ(run("texrender s.json"), 0) << log;
    return picture("s.png").bytes;
  };
  const std::string rest =
      R"("type": "pbr", "color": "own/color.png", "metallic": "own/metallic.png", "occlusion": "own/occlusion.png", "roughness": 0.3)";
  EXPECT_EQ(drawn(R"({"maps": "own", "roughness": 0.3})"), drawn("{" + rest + R"(, "normal": "own/normal.png"})"));
  EXPECT_EQ(
      drawn(R"({"maps": {"path": "own", "height_as": "displacement", "height_strength": 0.1}, "roughness": 0.3})"),
      drawn("{" + rest +
            R"(, "normal": "own/normal.png", "displacement": {"height": "own/height.png", "strength": 0.1}})"));
  ASSERT_EQ(run("rm own/normal.png"), 0);
  EXPECT_EQ(drawn(R"({"maps": "own", "roughness": 0.3})"), drawn("{" + rest + R"(, "bump": "own/height.png"})"));
}

TEST_F(TextureSets, SquareUvsAreSquareOnEachShape) {
  // Red and green are how fast each coordinate grows across the picture, in its middle.
  folder.write("s.json", R"({"output": {"width": 65, "height": 65, "samples": 1}, "color_management": false,
    "camera": {"projection": "orthographic", "height": 1}, "objects": [{"shape": "sphere", "material": {"type": "unlit", "color":
    {"type": "glsl", "coords": "square_uv", "code": "vec4 texture_color(vec3 p) { return vec4(32.5 * abs(dFdx(p.x)), 32.5 * abs(dFdy(p.y)), 0, 1); }"}}}]})");
  for (const char* shape : {"sphere", "cube", "cylinder", "cylinder --set objects.0.rotation=[90,0,0]",
                            "plane --set objects.0.shape.size=[3,1]"}) {
    ASSERT_EQ(run(std::string("set -f; texrender s.json --set objects.0.shape=") + shape), 0) << log;
    const Image rates = picture("s.png");
    EXPECT_NEAR(level(rates, 32, 32, 0) / level(rates, 32, 32, 1), 1, 0.06) << shape;
  }
}

}  // namespace
}  // namespace texrender::testing
