#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "job/pictures_of_runs.hpp"
#include "scene/transform.hpp"

namespace texrender::testing {
namespace {

class DataSets : public PicturesOfRuns {
protected:
  void SetUp() override {
    folder.write("ball.json", R"({"output": {"width": 64, "height": 48},
      "objects": [{"shape": {"type": "sphere", "segments": [192, 96]}, "position": [3, -1, 2]}]})");
  }

  static dmat4 matrix_of(const nlohmann::json& rows) {
    dmat4 matrix(1);
    for (int i = 0; i < 16; ++i) matrix[i % 4][i / 4] = rows.at(i / 4).at(i % 4);
    return matrix;
  }

  nlohmann::json json_in(const std::string& name) const { return nlohmann::json::parse(folder.read(name)); }
  static inline const dvec3 ball_center{3, -1, 2};
};

TEST_F(DataSets, DepthReprojectsFromOneViewIntoAnother) {
  ASSERT_EQ(
      run("texrender ball.json --size 120x90 --views 8 --spread hemisphere --vary output.pass=color,depth,mask "
          "--set output.depth_scale=10000 -o 'set/{pass}/{view}.png' --save-cameras set/transforms.json"),
      0)
      << log;
  const nlohmann::json file = json_in("set/transforms.json");
  ASSERT_EQ(file["frames"].size(), 8U);
  EXPECT_EQ(file["frames"][3]["file_path"], "color/3.png");
  EXPECT_EQ(file["frames"][3]["mask_file_path"], "mask/3.png");
  EXPECT_NEAR(file["camera_angle_x"], 2 * std::atan(std::tan(pi / 8) * 4 / 3), 1e-9);
  const double focal = file["fl_x"], unit = file["integer_depth_scale"];
  const dvec2 middle(double{file["cx"]}, double{file["cy"]});
  const nlohmann::json &from = file["frames"][0], &to = file["frames"][3];
  const Image first = picture("set/" + from["depth_file_path"].get<std::string>());
  const Image second = picture("set/" + to["depth_file_path"].get<std::string>());
  ASSERT_EQ(first.channels, 1);
  ASSERT_EQ(first.type, SampleType::U16);
  EXPECT_EQ(level(first, 0, 0), 0);
  const dmat4 other = matrix_of(to["transform_matrix"]);
  int seen = 0;
  for (int i = 0; i < 120 * 90; ++i) {
    const int x = i % 120, y = i / 120;
    const double depth = level(first, x, y) * 65535 * unit;
    if (depth == 0) continue;
    const dvec3 ray((x + 0.5 - middle.x) / focal, (middle.y - y - 0.5) / focal, -1);
    const dvec3 point = matrix_of(from["transform_matrix"]) * dvec4(ray * depth, 1);
    EXPECT_NEAR(glm::distance(point, ball_center), 1, 1e-3);
    if (glm::dot(point - ball_center, glm::normalize(dvec3(other[3]) - point)) < 0.8) continue;
    const dvec3 there = glm::inverse(other) * dvec4(point, 1);
    const ivec2 pixel(middle + dvec2(there.x, -there.y) * focal / -there.z);
    EXPECT_NEAR(level(second, pixel.x, pixel.y) * 65535 * unit, -there.z, 0.02);  // Half a pixel of slope.
    ++seen;
  }
  EXPECT_GT(seen, 300);
}

TEST_F(DataSets, SpreadViewsKeepOneDistanceAndLookAtTheMiddle) {
  for (const char* spread : {"sphere", "hemisphere"}) {
    for (const char* camera :
         {"{}", R"({"orbit": [30, 18], "margin": 0.1})", R"({"position": [3, 2, 6], "target": [3, -1, 2]})"}) {
      dvec3 mean(0);
      std::vector<double> distances;
      for (const auto& output :
           outputs_of(fmt::format("ball.json --size 8 --views 20 --set objects.0.shape.segments=16 "
                                  "--set output.pass=mask --spread {} --set 'camera={}'",
                                  spread, camera))) {
        const dmat4 pose = matrix_of(output["camera"]["world_from_camera"]);
        distances.push_back(glm::distance(dvec3(pose[3]), ball_center));
        EXPECT_LT(glm::distance(dvec3(pose[3]), ball_center + dvec3(pose[2]) * distances[0]), 1e-6) << camera;
        EXPECT_NEAR(pose[0].y, 0, 1e-9) << "the horizon is level";
        mean += dvec3(pose[2]) / 20.0;
      }
      EXPECT_LT(glm::distance(mean, dvec3(0, spread[0] == 'h' ? 0.5 : 0, 0)), 0.05) << spread << camera;
    }
  }
}

TEST_F(DataSets, TheDefaultLightHoldsStillOnlyForSpreadViews) {
  // A matte floor is equally bright from every side, unless its light moves.
  for (const char* material :
       {R"({"type": "phong", "specular": 0})", R"({"type": "pbr", "specular": 0, "metallic": 0, "color": 0.6})"}) {
    folder.write("floor.json",
                 fmt::format(R"({{"output": {{"width": 9, "height": 9}}, "camera": {{"position": [0, 3, 1]}},
      "objects": [{{"shape": {{"type": "plane", "size": 40}}, "rotation": [-80, 0, 0], "material": {}}}]}})",
                             material));
    const auto range_of = [&](const std::string& spread) {
      std::vector<double> levels;
      for (const auto& output : outputs_of("floor.json --views 3 --split --spread " + spread))
        levels.push_back(level(picture(output["path"]), 4, 4));
      return std::ranges::max(levels) - std::ranges::min(levels);
    };
    EXPECT_LE(range_of("hemisphere"), 1.01 / 255) << material;
    EXPECT_GT(range_of("ring"), 2.0 / 255) << material;
  }
}

TEST_F(DataSets, SavedCamerasDrawTheSamePicturesAgain) {
  for (const char* views : {"--views 3 --spread sphere", "--views 3", "--turntable 3"}) {
    EXPECT_EQ(run(fmt::format("texrender ball.json {} --size 40x30 -o 'a/r_##.png' --save-cameras t.json && "
                              "texrender ball.json --cameras t.json -o 'b/r_##.png' && texrender compare a b",
                              views)),
              0)
        << views << log;
  }
}

TEST_F(DataSets, ReadsTheLensesOfOtherToolsFiles) {
  folder.write("t.json", R"({"camera_angle_x": 1, "w": 64, "h": 48, "k1": 0.1, "frames": [
    {"file_path": "./r_0", "transform_matrix": [[1, 0, 0, 3], [0, 1, 0, -1], [0, 0, 1, 7], [0, 0, 0, 1]]},
    {"w": 30.0, "h": 20, "fl_x": 25, "fl_y": 26, "cx": 14, "cy": 11, "transform_matrix": [[0, 0, 1, 8], [0, 1, 0, -1], [-1, 0, 0, 2]]}]})");
  const auto outputs = outputs_of("ball.json --cameras t.json --split");
  EXPECT_CONTAINS(log, "distortion is left out");
  EXPECT_NEAR(outputs[0]["camera"]["fy"], 32 / std::tan(0.5), 1e-9);
  EXPECT_EQ(picture(outputs[1]["path"]).width, 30);
  EXPECT_NEAR(outputs[1]["camera"]["fy"], 26, 1e-9);
  EXPECT_NEAR(outputs[1]["camera"]["world_from_camera"][2][0], -1, 1e-9);
  EXPECT_NEAR(outputs_of("ball.json --cameras t.json --split --size 60x40")[1]["camera"]["cx"], 28, 1e-9);

  folder.write(
      "t.json",
      R"({"camera_angle_x": 1, "fl_x": 9, "cx": 5, "frames": [{"transform_matrix": [[1,0,0,0],[0,1,0,0],[0,0,1,0]]}]})");
  EXPECT_NEAR(outputs_of("ball.json --cameras t.json --split --camera 3")[0]["camera"]["fx"], 32 / std::tan(0.5),
              1e-9);
  EXPECT_CONTAINS(log, "no effect beside --cameras");
}

TEST_F(DataSets, MatricesGoInAsTheyComeOut) {
  folder.write("s.json", R"({"output": {"width": 60, "height": 40, "pass": "mask"}, "camera": {"orbit": [50, 20]},
    "objects": [{"position": [1, 2, 3], "rotation": [10, 20, 30], "scale": [1, 2, -1],
                 "children": [{"name": "box", "shape": "cube", "rotation": [0, 0, 40]}]}]})");
  const auto output = outputs_of("s.json")[0];
  folder.write("m.json", fmt::format(R"({{"output": {{"width": 60, "height": 40, "pass": "mask"}},
    "camera": {{"world_from_camera": {}}}, "objects": [{{"shape": "cube", "matrix": {}}}]}})",
                                     output["camera"]["world_from_camera"].dump(),
                                     output["objects"][0]["world_from_object"].dump()));
  EXPECT_EQ(run("texrender m.json && texrender compare s.png m.png --exact"), 0) << log;
  EXPECT_EQ(log, "");
  EXPECT_EQ(run("texrender bake m.json --size 8 -o m.glb"), 2);
  EXPECT_CONTAINS(log, "shears");
  EXPECT_EQ(run("texrender bake m.json --size 8 -o m.glb --set "
                "'objects.0.matrix=[[0,2,0,5],[1,0,0,0],[0,0,3,0],[0,0,0,1]]' && "
                "texrender info m.glb"),
            0)
      << log;
  EXPECT_CONTAINS(out, "(4, -0.5, -1.5) to (6, 0.5, 1.5)");
}

TEST_F(DataSets, AMaskComesWithEachObjectsColourAndBox) {
  folder.write("s.json", R"({"output": {"width": 40, "height": 20, "pass": "mask"},
    "camera": {"projection": "orthographic", "position": [0, 0, 9], "height": 20},
    "objects": [{"name": "left", "shape": {"type": "plane", "size": [6, 4]}, "position": [-10, 5, 0]},
                {"children": [{"name": "unseen", "shape": "cube", "position": [99, 0, 0]}]}]})");
  for (const char* output : {"m.png", "m.exr", "m.png --set output.bits=16"}) {
    const auto objects = outputs_of(fmt::format("s.json -o {}", output))[0]["objects"];
    ASSERT_EQ(objects.size(), 2U);
    EXPECT_EQ(objects[0]["name"], "left");
    EXPECT_EQ(objects[0]["mask_color"].dump(), "[158,55,121]");
    EXPECT_EQ(objects[0]["box"].dump(), R"({"height":4,"width":6,"x":7,"y":3})");
    EXPECT_TRUE(objects[1]["box"].is_null());
  }
  EXPECT_FALSE(outputs_of("s.json --set output.pass=depth")[0].contains("objects"));
  ASSERT_EQ(run("texrender batch s.json -o all --json"), 0);
  EXPECT_EQ(nlohmann::json::parse(out)["scenes"][0]["outputs"][0]["objects"][0]["box"]["x"], 7);
}

TEST_F(DataSets, NormalsInCameraSpaceAreTheWorldsTurned) {
  const auto outputs = outputs_of(
      "ball.json --set output.pass=normal --set 'camera.orbit=[70,35]' -o n.exr --split "
      "--vary output.normal_space=world,camera");
  const dmat3 axes = matrix_of(outputs[0]["camera"]["world_from_camera"]);
  const auto normal = [&](int index) {
    const Image image = picture(outputs[index]["path"]);
    return dvec3(level(image, 40, 15, 0), level(image, 40, 15, 1), level(image, 40, 15, 2)) * 2.0 - 1.0;
  };
  EXPECT_LT(glm::distance(axes * normal(1), normal(0)), 1e-4);
  EXPECT_GT(std::min({normal(1).x, normal(1).y, normal(1).z}), 0.2);
}

TEST_F(DataSets, SayWhatCannotBeDone) {
  folder.write("lensless.json", R"({"frames": [{"transform_matrix": [[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]]}]})");
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"--spread sphere", 2, "give --views"},
      {"--views 2 --save-cameras t.json", 2, "a file for each picture"},
      {"--save-cameras ball.json", 2, "also an input"},
      {"--save-cameras t.json --set camera.projection=orthographic", 2, "only perspective"},
      {"--cameras ball.json", 2, "list of \"frames\""},
      {"--cameras lensless.json", 2, "lensless.json:1:13: the frame has no lens"},
      {"--set 'camera.world_from_camera=[[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,5,1]]'", 2, "by rows"},
      {"--set 'camera.world_from_camera=[[1,0,0,0],[0,1,0,0],[0,0,-1,0],[0,0,0,1]]'", 2, "not mirrored"},
      {"--set output.pass=depth --set output.depth_scale=1e6", 0, "do not fit 16 bits"},
      {"--set output.pass=depth --set output.depth_scale=10 --views 2", 0, "no effect in a sheet"}};
  for (const auto& [arguments, code, message] : cases) {
    EXPECT_EQ(run("texrender ball.json " + arguments), code) << arguments;
    EXPECT_CONTAINS(log, message);
    EXPECT_FALSE(exists("t.json"));
  }
}

}  // namespace
}  // namespace texrender::testing
