// Which slips in a glTF file's JSON are forgiven, and where the others are said to be.
#include "base/text.hpp"
#include "fixture.hpp"

namespace texrender::testing {
namespace {

class GltfJsonTest : public GltfTest {
protected:
  vec3 second_corner(const std::string& node) {
    lists["nodes"] = R"({"mesh":0,)" + node + "}";
    return corners_of(part())[1];
  }

  MaterialPtr material(const std::string& text) {
    set_primitive(R"("attributes":{"POSITION":0},"material":0)");
    lists["materials"] = "{" + text + "}";
    return part().material;
  }
};

TEST_F(GltfJsonTest, OptionalValuesOfTheWrongTypeAreAbsent) {
  EXPECT_EQ(second_corner(R"("name":7,"skin":"0","camera":9,"children":{},"scale":2,"extensions":[])"),
            triangle[1]);
  lists["accessors"] = R"({"type":"VEC3","count":3.0,"componentType":5126,"bufferView":0,"byteOffset":-4})";
  members = R"(,"scenes":{},"scene":5,"animations":null)";
  EXPECT_EQ(corners_of(part()), triangle);
  const MaterialPtr made = material(R"("doubleSided":1,"alphaMode":0,"normalTexture":{"index":0.5},
      "pbrMetallicRoughness":{"metallicFactor":"0"},"extensions":{"KHR_materials_unlit":true})");
  EXPECT_FALSE(made->double_sided);
  EXPECT_FALSE(made->normal);
  EXPECT_EQ(constant_of(std::get<PbrSurface>(made->surface).metallic), vec4(1));
}

TEST_F(GltfJsonTest, MinusOneIsNoIndexEvenIfUnsigned) {
  EXPECT_EQ(second_corner(R"("skin":-1)"), triangle[1]);
  EXPECT_EQ(second_corner(R"("skin":4294967295)"), triangle[1]);
}

TEST_F(GltfJsonTest, ListsEndAtAnItemOfTheWrongType) {
  EXPECT_EQ(second_corner(R"("scale":[2,2,2,null])"), vec3(2, 0, 0));
  EXPECT_EQ(second_corner(R"("scale":[null,null,null],"children":[null,9])"), triangle[1]);
}

TEST_F(GltfJsonTest, AMatrixOverridesTheOtherTransforms) {
  EXPECT_EQ(second_corner(R"("scale":[2,2,2],"matrix":[1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1])"), triangle[1]);
  EXPECT_EQ(second_corner(R"("scale":[2,2,2],"matrix":[])"), triangle[1]);
  EXPECT_EQ(second_corner(R"("scale":[2,2,2],"matrix":[null])"), vec3(2, 0, 0));
}

TEST_F(GltfJsonTest, AFaultyBaseColourIsWhite) {
  for (const auto& [color, metallic] : {std::pair{"[1,0,0]", 1}, {"[1,0,0,null]", 0}}) {
    const MaterialPtr made =
        material(fmt::format(R"("pbrMetallicRoughness":{{"baseColorFactor":{},"metallicFactor":0}})", color));
    EXPECT_EQ(constant_of(made->color), vec4(1)) << color;
    EXPECT_EQ(constant_of(std::get<PbrSurface>(made->surface).metallic).r, metallic) << color;
  }
}

TEST_F(GltfJsonTest, EmptyValuesInExtensionsAreAbsent) {
  const MaterialPtr made = material(R"("extensions":{"KHR_materials_ior":{"ior":null},
      "KHR_materials_specular":{"specularTexture":[],"specularColorFactor":[2,null,1,1]}})");
  EXPECT_EQ(std::get<PbrSurface>(made->surface).ior, 1.5);
  EXPECT_EQ(constant_of(std::get<PbrSurface>(made->surface).specular_color), vec4(2, 1, 1, 1));
  members = R"(,"extensions":{"KHR_materials_variants":{"variants":[{"name":null},{"name":3},{"name":"Red"}]}})";
  EXPECT_EQ(model()->variants, (std::vector<std::string>{"", "Red"}));
}

TEST_F(GltfJsonTest, LightsAndCamerasAreForgivenToo) {
  members = R"(,"cameras":{"a":{"name":"Front"}},
      "extensions":{"KHR_lights_punctual":{"lights":[{"type":"point","intensity":"9"}]}})";
  lists["nodes"] = R"({"mesh":0,"extensions":{"KHR_lights_punctual":{"light":0}}})";
  const Pose pose = model()->pose({}, "");
  EXPECT_FLOAT_EQ(pose.lights.at(0).intensity, 1 / pi);
  EXPECT_EQ(pose.cameras.at(0).name, "Front");
}

TEST_F(GltfJsonTest, IncompletePrimitivesTargetsAndChannelsAreLeftOut) {
  lists["meshes"] = R"({"weights":[1],"primitives":[{"attributes":{"POSITION":0,"NORMAL":null}},
      {"attributes":{"POSITION":0},"targets":[null,{"POSITION":0,"NORMAL":"0"}]}]})";
  lists["animations"] =
      R"({"channels":[{"target":{"node":0,"path":"scale"}},{"sampler":9,"target":{"path":"scale"}}]})";
  EXPECT_EQ(corners_of(part())[1], vec3(2, 0, 0));
  EXPECT_EQ(model()->animations().at(0).duration, 0);
}

TEST_F(GltfJsonTest, FaultsInWhatNothingUsesDoNoHarm) {
  for (const char* list : {"accessors", "bufferViews", "meshes", "textures"}) extend(lists[list], "{},null");
  EXPECT_EQ(corners_of(part()), triangle);
}

TEST_F(GltfJsonTest, ForgivesLooseVersionsAndPadding) {
  members = R"(,"extensionsUsed":"ACME_paint")";
  EXPECT_EQ(load("a.glb", replace_all(glb(), R"("2.0")", "2    "))->unsupported.at(0), "ACME_paint");
  while (json().size() % 4 != 1) members += ' ';
  const std::string padded_with_zeros = glb().replace(20 + json().size(), 3, 3, '\0');
  EXPECT_EQ(corners_of(only_part("a.glb", padded_with_zeros + "tail")), triangle);
}

TEST_F(GltfJsonTest, ErrorsGiveTheirPath) {
  set_primitive(R"("attributes":{"POSITION":0},"material":0)");
  lists["materials"] = "{}";
  const auto sound = lists;
  for (const auto& [list, entries, cause] : std::vector<std::array<std::string, 3>>{
           {"nodes", R"({"mesh":0},null)", "nodes[1] must be an object"},
           {"nodes", R"({"children":[1,7]},{})", "nodes[0].children[1]: node 7 is out of range: there are 2"},
           {"nodes", R"({"scale":[1,"1",1]})", "nodes[0].scale needs 3 numbers, not 1"},
           {"nodes", R"({"scale":[1,1,1e39]})", "nodes[0].scale is too large"},
           {"nodes", R"({"matrix":[1]})", "nodes[0].matrix needs 16 numbers"},
           {"skins", "{}", "skins[0].joints must be a list of nodes"},
           {"meshes", R"({"primitives":[{}]})", "meshes[0].primitives[0].attributes must be an object"},
           {"accessors", R"({"type":"VEC3","count":-3})", "accessors[0].count must be a whole number"},
           {"accessors", R"({"type":"VEC5"})", "accessors[0].type must be SCALAR"},
           {"accessors", R"({"type":"VEC3","count":3,"componentType":5126,"sparse":{"count":1}})",
            "accessors[0].sparse.values.bufferView must be a whole number"},
           {"bufferViews", R"({"buffer":0})", "bufferViews[0].byteLength must be a whole number"},
           {"bufferViews", R"({"buffer":0,"byteLength":36,"byteStride":9223372036854775808})",
            "bufferViews[0].byteStride must be a multiple of 4, up to 252"},
           {"materials", R"({"extensions":{"KHR_materials_ior":{"ior":"2"}}})",
            "materials[0].extensions.KHR_materials_ior.ior must be a number"},
           {"materials", R"({"extensions":{"KHR_materials_specular":{"specularTexture":0}}})",
            "KHR_materials_specular.specularTexture must be an object"},
           {"animations", R"({"samplers":[{}],"channels":[{"sampler":0,"target":{"node":0,"path":"scale"}}]})",
            "animations[0].samplers[0].input must be a whole number"}}) {
    lists = sound;
    lists[list] = entries;
    expect_refused(cause);
  }
}

}  // namespace
}  // namespace texrender::testing
