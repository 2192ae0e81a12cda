#include <filesystem>

#include "base/text.hpp"
#include "reading.hpp"

// Overrides, names, nested scenes and limits.
namespace texrender::testing {
namespace {

using Overrides = SceneReading;
using Limits = SceneReading;

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

/// `count` entries of a table, in which @ stands for the entry's own number and % for the next.
std::string chain(const std::string& entry, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) {
    all += replace_all(replace_all(entry, "@", std::to_string(i)), "%", std::to_string(i + 1)) + ",";
  }
  return all;
}

TEST_F(Overrides, SetAddAndRemove) {
  const Scene scene = read(
      R"({"Output": {"width": 3}, "camera": {"fov": 10}, "objects": [{"name": "a"}, {"position": [1, 2, 3]}]})",
      {"output.width=7", "output.tonemap=aces", "objects[1].position[2]=-4", "objects.2.name=x=y", "objects.0=null",
       "camera.fov=null", "camera.up=[1, 0, 0]", "background=#00f", R"(animation={"fps": 5})"});
  EXPECT_EQ(scene.output.width, 7);
  EXPECT_EQ(scene.output.tonemap, ToneMap::Aces);
  ASSERT_EQ(scene.objects.size(), 2U);
  EXPECT_EQ(scene.objects[0].position, dvec3(1, 2, -4));
  EXPECT_EQ(scene.objects[1].name, "x=y");
  EXPECT_EQ(scene.camera.fov, std::nullopt);
  EXPECT_EQ(scene.camera.up, dvec3(1, 0, 0));
  EXPECT_EQ(color_of(scene.background), vec4(0, 0, 1, 1));
  EXPECT_EQ(scene.animation.value_or(Animation()).fps, 5);
}

TEST_F(Overrides, ReachThroughShorthands) {
  folder.write("a.png", "");
  folder.write("park/posx.png", "");
  const Scene scene = read(
      R"({"environment": "red", "environments": {"outside": "park"}, "lights": ["ambient"],
          "background": {"type": "environment", "map": "park"},
          "objects": [{"shape": "sphere", "material": "mirror"},
            {"material": {"color": "a.png", "bump": "noise", "displacement": {"type": "cells"}, "normal": "a.png",
                          "environment": "outside"}}]})",
      {"environment.intensity=2", "environments.outside.intensity=3", "lights.0.intensity=4",
       "background.map.intensity=5", "objects.0.shape.radius=6", "objects.0.material.color=blue",
       "objects.1.material.color.wrap=clamp", "objects.1.material.bump.scale=7",
       "objects.1.material.bump.strength=8", "objects.1.material.displacement.strength=9",
       "objects.1.material.normal.map.scale=10"});
  EXPECT_EQ(std::get<Color>(scene.environment->kind).rgba, vec4(1, 0, 0, 1));
  EXPECT_EQ(scene.environment->intensity, 2);
  const Material& material = *scene.objects[1].material;
  EXPECT_EQ(material.environment->intensity, 3);
  EXPECT_EQ(scene.lights.value_or(std::vector<Light>()).at(0).intensity, 4);
  EXPECT_EQ(std::get<EnvironmentTexture>(scene.background->kind).map->intensity, 5);
  EXPECT_EQ(std::get<Sphere>(scene.objects[0].shape.value_or(Cube())).radius, 6);
  EXPECT_TRUE(std::holds_alternative<MirrorSurface>(scene.objects[0].material->surface));
  EXPECT_EQ(std::get<ImageTexture>(material.color->kind).sampling.wrap[1], Wrap::Clamp);
  EXPECT_EQ(material.bump.value_or(Relief()).height->mapping.scale, dvec3(7));
  EXPECT_EQ(material.bump.value_or(Relief()).strength, 8);
  EXPECT_EQ(material.displacement.value_or(Relief()).strength, 9);
  EXPECT_EQ(material.normal.value_or(NormalMap()).map->mapping.scale, dvec3(10));
}

TEST_F(Overrides, ChangeOneUseOfANameOrAllOfThem) {
  const char* text = R"({"materials": {"gold": {"color": "red", "wireframe": true}, "alias": "gold"},
                         "objects": [{"material": "alias"}, {"material": "gold"}]})";
  const Scene one = read(text, {"objects.0.material.color=blue"});
  EXPECT_EQ(color_of(one.objects[0].material->color), vec4(0, 0, 1, 1));
  EXPECT_TRUE(one.objects[0].material->wireframe);
  EXPECT_EQ(color_of(one.objects[1].material->color), vec4(1, 0, 0, 1));
  for (const Object& object : read(text, {"materials.gold.color=blue"}).objects) {
    EXPECT_EQ(color_of(object.material->color), vec4(0, 0, 1, 1));
  }
}

TEST_F(Overrides, MistakesAreBlamedOnTheCommandLine) {
  const char* text = R"({"objects": [{"scale": 2}]})";
  EXPECT_CONTAINS(refusal(text, {"output.widht=3"}),
                  R"(on the command line: output.widht: unknown key "widht"; did)");
  EXPECT_CONTAINS(refusal(text, {"objects.2.scale=3"}),
                  R"(--set objects.2.scale=3: "2" is no index of a list of 1)");
  EXPECT_CONTAINS(refusal(text, {"objects.0.scale.x=3"}), "set the whole value");
  EXPECT_CONTAINS(refusal(text, {"camera.up=[0,1"}), "ends too soon");
  for (const char* malformed : {"output", "=1", "output..width=1"}) {
    EXPECT_CONTAINS(refusal(text, {malformed}), "expected dotted.path=VALUE");
  }
}

TEST_F(Limits, TheLargestValuesPassAndTheNextAreRefusedByName) {
  EXPECT_EQ(read(R"({"output": {"width": 32768}})").output.width, 32768);
  EXPECT_CONTAINS(refusal(R"({"output": {"width": 32769}})"), "limit of 32,768");
  EXPECT_TRUE(read(R"({"animation": {"duration": 10000, "fps": 10}})").animation);
  EXPECT_CONTAINS(refusal(R"({"animation": {"duration": 10000.1, "fps": 10}})"), "limit of 100,000");
  EXPECT_CONTAINS(refusal(R"({"environments": {"a": {"type": "probe", "bounces": 9}}})"), "limit of 8");
  EXPECT_NO_THROW(parse_document(repeated("[", 100) + repeated("]", 100), "", ""));
  EXPECT_CONTAINS(refusal(repeated("[", 101)), "1:101: nested deeper than the limit of 100");
}

TEST_F(Limits, ObjectsAreCountedWithTheirChildrenBeforeParsing) {
  const std::string full = R"({"objects": [{"children": [)" + repeated("{},", 99'999) + "]}";
  EXPECT_EQ(read(full + "]}").objects.at(0).children.size(), 99'999U);
  EXPECT_CONTAINS(refusal(full + ", {} and no more JSON"), "more objects than the limit of 100,000");
}

TEST_F(Limits, CyclesAreNamed) {
  EXPECT_CONTAINS(refusal(R"({"textures": {"a": {"type": "mix", "inputs": [0, "b"]}, "b": "a"}})"),
                  R"(a cycle of names: "a" -> "b" -> "a")");
  EXPECT_CONTAINS(refusal(R"({"materials": {"a": "a"}})"), "a cycle");
  EXPECT_CONTAINS(refusal(R"({"textures": {"t": {"type": "environment", "map": "e"}},
                              "environments": {"e": {"type": "faces", "faces": [0, 0, 0, 0, 0, "t"]}}})"),
                  "a cycle");
  folder.write("a.json", R"({"background": {"type": "scene", "scene": "sub/../a.json"}})");
  folder.write("sub/keep", "");
  EXPECT_CONTAINS(refusal(folder.read("a.json")), "a cycle of scene files");
}

TEST_F(Limits, ANameMayRefineTheTypeThatItHides) {
  const Scene scene =
      read(R"({"textures": {"noise": {"type": "add", "inputs": ["noise", 0]}}, "background": "noise"})");
  EXPECT_TRUE(std::holds_alternative<NoiseTexture>(inputs_of(*scene.background).at(0)->kind));
}

TEST_F(Limits, DoublingTreesAndLongChainsAreRefused) {
  const auto textures = [](const char* entry, int count) {
    return fmt::format(R"({{"textures": {{{} "t{}": 1}}}})", chain(entry, count), count);
  };
  EXPECT_CONTAINS(refusal(textures(R"("t@": {"type": "add", "inputs": ["t%", "t%"]})", 60)),
                  "limit of 1,000 textures");
  EXPECT_CONTAINS(refusal(textures(R"("t@": {"type": "add", "coords": "triplanar", "inputs": ["t%", 0]})", 60)),
                  "limit of 1,000 textures");
  EXPECT_CONTAINS(refusal(textures(R"("t@": "t%")", 5000)), "limit of 100");
}

TEST_F(Limits, ScenesNestEightDeepAndEachFileIsReadOnce) {
  for (int level = 0; level < 9; ++level) {
    const std::string next = fmt::format(R"({{"type": "scene", "scene": "{}.json"}},)", level + 1);
    folder.write(fmt::format("{}.json", level),
                 R"({"background": {"type": "add", "inputs": [)" + repeated(next, 50) + "]}}");
  }
  folder.write("9.json", "{}");
  const auto inputs = inputs_of(*read(folder.read("1.json")).background);
  const auto scene_of = [](const TexturePtr& texture) {
    return std::get<ScenePicture>(std::get<ImageTexture>(texture->kind).source).scene;
  };
  EXPECT_EQ(scene_of(inputs.front()), scene_of(inputs.back()));
  EXPECT_CONTAINS(refusal(folder.read("0.json")), "scenes are nested deeper than the limit of 8");
}

TEST_F(Limits, ALinkToASceneFindsFilesFromItsOwnFolder) {
  folder.write("a/inner.json", R"({"background": "picture.png"})");
  folder.write("a/picture.png", "");
  folder.write("b/keep", "");
  std::filesystem::create_symlink("../a/inner.json", folder.path("b/inner.json"));
  EXPECT_CONTAINS(refusal(R"({"textures": {"a": {"type": "scene", "scene": "a/inner.json"},
                                           "b": {"type": "scene", "scene": "b/inner.json"}}})"),
                  "b/picture.png: no such file");
}

}  // namespace
}  // namespace texrender::testing
