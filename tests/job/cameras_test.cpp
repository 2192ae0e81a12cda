#include <algorithm>
#include <glm/geometric.hpp>

#include "job/pictures_of_runs.hpp"
#include "scene/transform.hpp"

namespace texrender::testing {
namespace {

/// A triangle that rises for two seconds, and two cameras: one on +X that looks back, and one on +Z.
constexpr const char* filmed_model = R"({"asset": {"version": "2.0"}, "extensionsUsed": ["ACME_sparkle"],
  "buffers": [{"byteLength": 44, "uri": "data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAAEAAAAAAAAAAAAAAAEA="}],
  "bufferViews": [{"buffer": 0, "byteLength": 44}],
  "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
                {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 2, "type": "SCALAR"},
                {"bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 2, "type": "VEC3"}],
  "materials": [{"name": "paint"}], "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
  "cameras": [{"name": "side", "type": "perspective", "perspective": {"yfov": 0.5, "znear": 1}},
              {"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 4, "znear": 0, "zfar": 9}}],
  "nodes": [{"mesh": 0}, {"camera": 0, "translation": [5, 1, 0], "rotation": [0, 0.70710678, 0, 0.70710678]},
            {"name": "front", "camera": 1, "translation": [0, 0, 3]}],
  "animations": [{"name": "rise", "samplers": [{"input": 1, "output": 2}], "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}]})";

class Cameras : public PicturesOfRuns {
protected:
  /// The direction in the camera's own space through the middle of a pixel, at a depth of 1.
  static dvec3 ray_of(const nlohmann::json& camera, int x, int y) {
    return {(x + 0.5 - double(camera["cx"])) / double(camera["fx"]),
            (double(camera["cy"]) - y - 0.5) / double(camera["fy"]), -1};
  }

  static dvec3 to_world(const nlohmann::json& camera, const dvec4& vector) {
    dvec3 world(0);
    for (int i = 0; i < 12; ++i) world[i / 4] += double(camera["world_from_camera"][i / 4][i % 4]) * vector[i % 4];
    return world;
  }

  /// How far from the unit ball about (3, -1, 2) any pixel of the depth pass lands.
  double worst_miss(const nlohmann::json& output) const {
    const nlohmann::json& camera = output["camera"];
    const Image depths = part_of(picture(output["path"]), output);
    const double near = camera["depth_range"][0], far = camera["depth_range"][1];
    double worst = 0;
    int hits = 0;
    for (int i = 0; i < depths.width * depths.height; ++i) {
      const int at = i * depths.channels;
      const double stored =
          depths.type == SampleType::F32 ? depths.row<float>(0)[at] : depths.row<std::uint16_t>(0)[at];
      if (stored == 0) continue;
      const double depth = depths.type == SampleType::F32 ? stored : far + (stored - 1) / 65534 * (near - far);
      const dvec3 ray = ray_of(camera, i % depths.width, i / depths.width);
      const dvec3 point = camera["projection"] == "perspective" ? ray * depth : dvec3(ray.x, ray.y, -depth);
      worst = std::max(worst, std::abs(glm::distance(to_world(camera, {point, 1}), dvec3(3, -1, 2)) - 1));
      ++hits;
    }
    EXPECT_GT(hits, 200);
    return worst;
  }
};

TEST_F(Cameras, TheDepthPassLiftsBackOntoTheSurface) {
  folder.write("s.json", R"({"output": {"width": 80, "height": 60, "pass": "depth"}, "camera": {"orbit": [40, 25]},
    "objects": [{"shape": {"type": "sphere", "segments": [256, 128]}, "position": [3, -1, 2]}]})");
  for (
      const char* arguments :
      {"-o d.exr --views 3", "-o d.png --set output.bits=16 --views 2 --split",
       "-o d.exr --set camera.projection=orthographic", "-o d.exr --set 'camera.intrinsics=[90,55,31,38.5]'",
       R"(-o d.png --set output.bits=16 --set 'camera={"position": [0, 1, 5], "target": [3, -1, 2.5], "up": [1, 2, 0], "intrinsics": [70, 110, 52, 21]}')"}) {
    for (const auto& output : outputs_of(fmt::format("s.json {}", arguments)))
      EXPECT_LT(worst_miss(output), 4e-4) << arguments;
  }
  const auto camera = outputs_of("s.json --set 'camera.intrinsics=[90,55,31,38.5]'")[0]["camera"];
  for (const auto& [name, value] : {std::pair("fx", 90.0), {"fy", 55}, {"cx", 31}, {"cy", 38.5}})
    EXPECT_NEAR(camera[name], value, 1e-9);
}

TEST_F(Cameras, MovingThePrincipalPointCropsThePictureWithAllThatIsInIt) {
  folder.write(
      "s.json",
      R"({"output": {"width": 96, "height": 64}, "camera": {"position": [0, 1.5, 4], "intrinsics": [80, 60, 48, 32]},
    "environment": "sky", "objects": [{"shape": "torus", "material": {"type": "pbr", "color": "marble"}}, {"shape": {"type": "points", "positions": [[1.5, 1, 0]], "size": 6}},
    {"shape": "plane", "scale": 6, "position": [0, -1.4, 0], "rotation": [-90, 0, 0], "material": {"type": "mirror", "environment": "planar"}}]})");
  ASSERT_EQ(run("texrender s.json -o whole.exr && texrender s.json -o part.exr --size 64x48 --set "
                "'camera.intrinsics=[80,60,16,16]'"),
            0)
      << log;
  const Image wanted = cropped(picture("whole.exr"), 32, 16, 64, 48), part = picture("part.exr");
  int unlike = 0;
  for (int i = 0; i < 64 * 48 * 3; ++i)
    unlike += std::abs(wanted.row<float>(0)[i] - part.row<float>(0)[i]) > 0.01 ? 1 : 0;
  EXPECT_LT(unlike, 10);
}

TEST_F(Cameras, AModelsOwnAreFoundByNameOrIndex) {
  folder.write("m.gltf", filmed_model);
  const auto side = outputs_of("m.gltf --size 40x20 --camera side --set objects.0.scale=2")[0]["camera"];
  EXPECT_LT(glm::distance(to_world(side, {0, 0, -1, 1}), dvec3(9, 2, 0)), 1e-6);
  EXPECT_NEAR(side["fx"], 10 / std::tan(0.25), 1e-6);
  for (const char* name : {"front", "1"}) {
    const auto front = outputs_of(fmt::format("m.gltf --size 40x20 --camera {}", name))[0]["camera"];
    EXPECT_EQ(front["projection"], "orthographic");
    EXPECT_EQ(front["fy"], 2.5);
  }
  EXPECT_EQ(run("texrender check m.gltf --set camera.name=back"), 2);
  EXPECT_CONTAINS(log, R"(have 0 "side", 1 "front")");
  EXPECT_EQ(run("texrender m.gltf --size 8 --set objects.0.shape.animation=rise"), 0);
  EXPECT_CONTAINS(log, "needs a time");
  EXPECT_EQ(run("texrender check m.gltf --set objects.0.shape.animation=rise --set animation.duration=0.1"), 0);
  EXPECT_EQ(log.find("needs a time"), std::string::npos);
}

TEST_F(Cameras, InfoTellsWhatFilesHoldWithNoDriver) {
  folder.write("m.gltf", filmed_model);
  folder.write("s.json", R"({"output": {"width": 16, "height": 8, "bits": 16}})");
  ASSERT_EQ(run("texrender s.json -o wide.exr && texrender convert wide.exr -o faces --to faces --size 4"), 0);
  EXPECT_EQ(run("__EGL_VENDOR_LIBRARY_FILENAMES=/absent texrender info m.gltf wide.exr absent.png faces --json"),
            2);
  auto files = nlohmann::json::parse(out)["files"];
  files[0].erase("warnings");
  EXPECT_EQ(
      files[0],
      nlohmann::json::parse(
          R"({"input": "m.gltf", "kind": "model", "triangles": 1, "bounds": {"min": [0, 0, 0], "max": [1, 2, 0]},
    "materials": ["paint"], "animations": [{"name": "rise", "duration": 2}], "cameras": ["side", "front"], "variants": [], "nodes": ["front"], "lights": [], "unsupported": ["ACME_sparkle"]})"));
  EXPECT_EQ(
      files[1],
      nlohmann::json::parse(
          R"({"input": "wide.exr", "kind": "image", "width": 16, "height": 8, "channels": 3, "bits": 16, "layout": "equirect", "warnings": []})"));
  EXPECT_CONTAINS(files[2]["error"].get<std::string>(), "no such file");
  EXPECT_EQ(files[3]["kind"], "environment");
}

}  // namespace
}  // namespace texrender::testing
