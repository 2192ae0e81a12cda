#include <cstring>
#include <glm/matrix.hpp>

#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

class BakedModels : public PicturesOfRuns {
protected:
  /// Bakes m.glb, and reads it.
  void bake(const std::string& arguments) {
    ASSERT_EQ(run("texrender bake -o m.glb " + arguments), 0) << log;
    const std::string file = folder.read("m.glb");
    std::uint32_t length = 0;
    std::memcpy(&length, &file[12], 4);
    gltf = nlohmann::json::parse(file.substr(20, length));
    binary = file.substr(28 + length);
  }

  /// For each corner of the first primitive.
  template <class Value>
  std::vector<Value> corners(const char* attribute) const {
    const nlohmann::json& primitive = gltf["meshes"][0]["primitives"][0];
    const auto item = [&](int accessor, std::size_t index, auto value) {
      const std::size_t first =
          gltf["bufferViews"][gltf["accessors"][accessor]["bufferView"].get<int>()]["byteOffset"];
      std::memcpy(&value, &binary[first + index * sizeof value], sizeof value);
      return value;
    };
    std::vector<Value> values(gltf["accessors"][primitive["indices"].get<int>()]["count"].get<std::size_t>());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = item(primitive["attributes"][attribute], item(primitive["indices"], i, 0U), Value());
    return values;
  }

  /// Draws s.json, and then with m.glb in place of its objects.
  void draw_both(const std::string& options = "") {
    ASSERT_EQ(run(fmt::format(R"(texrender s.json -o before.png {0} &&
                                 texrender s.json -o after.png {0} --set 'objects=[{{"shape": "m.glb"}}]')",
                              options)),
              0)
        << log;
  }

  void expect_a_good_layout() {
    const std::vector<vec2> uvs = corners<vec2>("TEXCOORD_0");
    const std::vector<vec3> positions = corners<vec3>("POSITION");
    std::vector<dvec2> areas;
    dvec2 total(0);
    for (std::size_t i = 0; i < uvs.size(); i += 3) {
      total += areas.emplace_back(
          glm::determinant(glm::mat2(uvs[i + 2] - uvs[i], uvs[i + 1] - uvs[i])) / 2,
          glm::length(glm::cross(positions[i + 1] - positions[i], positions[i + 2] - positions[i])) / 2);
    }
    EXPECT_GT(total.x, 0.55);
    double uneven = 0;
    for (const dvec2& area : areas) uneven += std::abs(area.x / total.x - area.y / total.y);
    EXPECT_LT(uneven, 0.05);
    ASSERT_EQ(run("texrender bake m.glb -o again --maps id"), 0) << log;
    EXPECT_EQ(log, "") << "no islands overlap";
  }

  nlohmann::json gltf;
  std::string binary;
};

const std::string baked_view = R"("output": {"width": 200, "height": 200}, "environment": {"type": "sky"},
  "camera": {"position": [1, 1, 4.5], "target": [0, 0, 0]},)";

TEST_F(BakedModels, ASceneLooksTheSameAndKeepsItsHierarchy) {
  folder.write("s.json", "{" + baked_view + R"("objects": [{"name": "pair", "rotation": [0, 20, 10], "children": [
    {"name": "box", "shape": "cube", "position": [-0.8, 0.5, 0], "scale": [-0.8, 1, 0.6], "material": {"color": {"type": "marble", "octaves": 2}}},
    {"shape": "torus", "position": [0.7, 0.5, 0], "scale": 0.6, "material": {"type": "pbr", "clearcoat": 1,
      "color": {"type": "noise", "scale": 3, "colors": ["navy", "ivory"]}, "metallic": {"type": "noise"},
      "bump": {"height": {"type": "noise", "scale": 4}, "strength": 0.05}}}]},
    {"shape": "sphere", "position": [0, -0.8, 0], "scale": 0.5, "material": {"type": "pbr", "color": "maroon",
      "sheen_color": "pink", "sheen_roughness": 0.5, "emissive": "#100000", "ior": 1.3}}]})");
  bake("s.json --size 512");
  EXPECT_EQ(log, "");
  EXPECT_EQ(gltf["extensionsUsed"], (nlohmann::json{"KHR_materials_clearcoat", "KHR_materials_ior",
                                                    "KHR_materials_sheen", "KHR_materials_specular"}));
  const nlohmann::json& pair = gltf["nodes"][gltf["scenes"][0]["nodes"][0].get<int>()];
  EXPECT_EQ(pair["name"], "pair");
  EXPECT_EQ(gltf["nodes"][pair["children"][0].get<int>()]["name"], "box");
  EXPECT_EQ(gltf["images"].size(), 4) << "a plain slot is a factor";
  draw_both();
  EXPECT_EQ(run("texrender compare before.png after.png --flip-mean 0.015 --flip-local 0.2"), 0) << out;
}

TEST_F(BakedModels, ASmallObjectOutlastsSimplifying) {
  folder.write("s.json", R"({"objects": [{"shape": "sphere"}, {"shape": "cube", "position": [3, 0, 0]}]})");
  ASSERT_EQ(run("texrender bake s.json --simplify 300 --size 64 -o s.glb && texrender info s.glb --json"), 0)
      << log;
  const auto facts = nlohmann::json::parse(out)["files"][0];
  EXPECT_LE(facts["triangles"], 300);
  EXPECT_NEAR(facts["bounds"]["max"][0], 3.5, 1e-5);
}

TEST_F(BakedModels, AFineMeshFromAFileFollowsTheObjectsMatrix) {
  folder.write("fine.obj", "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nf 1 2 3\n");
  folder.write("s.json",
               R"({"objects": [{"shape": "plane", "matrix": [[0,0,1,40],[0,1,0,0],[-1,0,0,0],[0,0,0,1]]}]})");
  EXPECT_EQ(run("texrender bake s.json --object 0 --from fine.obj --size 8 -o maps"), 0);
  EXPECT_EQ(log, "");
}

TEST_F(BakedModels, ASimplifiedRockDiffersOnlyAlongItsOutline) {
  folder.write("s.json",
               "{" + baked_view + R"("objects": [{"shape": {"type": "sphere", "segments": 192}, "material": {
    "type": "pbr", "color": {"type": "noise", "scale": 2, "seed": 5, "colors": ["#554433", "tan"]},
    "displacement": {"height": {"type": "noise", "scale": 1.5, "octaves": 2}, "strength": 0.2}}}]})");
  bake("s.json --simplify 2000 --size 512");
  EXPECT_LE(corners<vec2>("TEXCOORD_0").size(), 3 * 2000);
  expect_a_good_layout();
  draw_both("--set output.pass=mask");
  const Image mask = picture("before.png");
  draw_both();
  const Image before = picture("before.png");
  const Image after = picture("after.png");
  std::vector<double> errors;
  for (int y = 8; y < 192; ++y) {
    for (int x = 8; x < 192; ++x) {
      const auto is_rock = [&](int across, int down) {
        return level(mask, across, down, 0) + level(mask, across, down, 1) + level(mask, across, down, 2) > 0;
      };
      if (is_rock(x - 8, y) && is_rock(x + 8, y) && is_rock(x, y - 8) && is_rock(x, y + 8))
        errors.push_back(255 * std::abs(level(before, x, y) - level(after, x, y)));
    }
  }
  ASSERT_GT(errors.size(), 5000);
  std::ranges::sort(errors);
  EXPECT_LT(errors[errors.size() / 2], 1.5);
  EXPECT_LT(errors[errors.size() * 99 / 100], 12);
}

TEST_F(BakedModels, TheTeapotUnwrapsEvenly) {
  folder.write("s.json", R"({"objects": [{"shape": "teapot", "material": {"type": "pbr"}}]})");
  bake("s.json --unwrap");
  expect_a_good_layout();
}

TEST_F(BakedModels, NoImageHoldsBothAColorAndData) {
  folder.write("s.json",
               "{" + baked_view + R"("objects": [{"shape": "torus", "material": {"type": "pbr", "color": "navy",
    "sheen_color": {"type": "noise", "colors": ["red", "gray"]}, "sheen_roughness": {"type": "noise", "scale": 2},
    "specular_color": {"type": "noise", "colors": ["lime", "gray"]}, "specular": {"type": "noise", "scale": 2}}}]})");
  bake("s.json --size 128");
  EXPECT_EQ(gltf["images"].size(), 4);
  draw_both();
  EXPECT_EQ(run("texrender compare before.png after.png --flip-mean 0.015 --flip-local 0.2"), 0) << out;
}

TEST_F(BakedModels, AMeshThatIsNoManifoldUnwraps) {
  // Three fins on one edge, a face that is there twice, one that touches at a point, and one with no area.
  folder.write("m.obj",
               "v 0 0 0\nv 0 1 0\nv 1 0 0\nv 0 0 1\nv -1 0 -1\nv 1 2 0\nv -1 2 0\n"
               "f 1 2 3\nf 1 2 4\nf 1 2 5\nf 2 1 3\nf 2 6 7\nf 1 1 2\n");
  bake("m.obj --unwrap --size 64");
  for (const vec2& uv : corners<vec2>("TEXCOORD_0")) EXPECT_EQ(uv, glm::clamp(uv, 0.0F, 1.0F));
  ASSERT_EQ(run("texrender bake m.glb -o again --maps id"), 0) << log;
  EXPECT_EQ(log, "");
}

TEST_F(BakedModels, TangentsAreMikkTSpaces) {
  // Around the origin: a right angle with u along x; half of one with u along x + y; a face whose uvs have no area;
  // and a mirrored face.
  folder.write("s.json", R"({"objects": [{"material": {"type": "pbr"}, "shape": {"type": "mesh",
    "positions": [0,0,0, 1,0,0, 0,1,0, -1,1,0, -1,0,0, 0,-1,0], "normals": [0,0,1, 0,0,1, 0,0,1, 0,0,1, 0,0,1, 0,0,1],
    "uvs": [0,0, 1,0, 0,1, -1,2, -1,2, 0,1], "indices": [0,1,2, 0,2,3, 0,3,4, 0,5,1]}}]})");
  bake("s.json");
  const std::vector<vec4> tangents = corners<vec4>("TANGENT");
  const vec4 shared(glm::normalize(vec3(2, 0, 0) + glm::normalize(vec3(1, 1, 0))), 1);
  for (const int corner : {0, 3, 6}) EXPECT_LT(glm::distance(tangents[corner], shared), 1e-6) << corner;
  EXPECT_EQ(tangents[1], vec4(1, 0, 0, 1));
  EXPECT_EQ(tangents[9], vec4(1, 0, 0, -1));
}

TEST_F(BakedModels, AMapFromAFineMeshIsRightWithMikkTSpace) {
  // Its normals lean outwards and its uvs are skewed. The map must undo both, and give the plane's normal.
  folder.write("s.json", R"({"output": {"width": 32, "height": 32, "pass": "normal"},
    "camera": {"projection": "orthographic", "height": 1.6, "position": [0, 0, 5]},
    "objects": [{"shape": {"type": "mesh", "positions": [-1,-1,0, 1,-1,0, 1,1,0, -1,1,0], "indices": [0,1,2, 0,2,3],
      "normals": [-1,-1,2, 1,-1,2, 1,1,2, -1,1,2], "uvs": [0,0, 0.9,0.3, 1,1, 0.1,0.5], "tangents": "mikktspace"}},
      {"shape": {"type": "plane", "size": 3}}]})");
  ASSERT_EQ(run(R"(texrender bake s.json --object 0 --from 1 -o maps --size 256 &&
    texrender s.json -o a.png --set objects.1.position=[9,0,0] --set objects.0.material.normal=maps/normal.png)"),
            0)
      << log;
  const Image normals = picture("a.png");
  for (int i = 0; i < 2 * 32 * 32; ++i) ASSERT_NEAR(level(normals, i / 2 % 32, i / 64, i % 2), 0.5, 0.01) << i;
  // A model of it is lit as the plane is, by either renderer.
  bake("s.json --object 0 --from 1 --size 256");
  for (const char* trace : {"false", "true"}) {
    ASSERT_EQ(run(fmt::format(
                  R"(texrender s.json -o b.png --set output.pass=color --set trace={} --set color_management=false \
      --set 'objects=[{{"shape": "m.glb", "scale": 2}}]' --set 'lights=[{{"from": [3, 0, 4]}}]')",
                  trace)),
              0)
        << log;
    const Image lit = picture("b.png");
    for (int i = 0; i < 32 * 32; ++i) ASSERT_NEAR(level(lit, i % 32, i / 32), level(lit, 16, 16), 0.01) << trace;
  }
}

TEST_F(BakedModels, GlassKeepsItsThicknessInAScaledNode) {
  folder.write("s.json", R"({"objects": [{"shape": "cube", "scale": 3,
                                          "material": {"type": "pbr", "transmission": 1, "thickness": 0.5}}]})");
  const auto thickness = [&] {
    return gltf["materials"][0]["extensions"]["KHR_materials_volume"]["thicknessFactor"];
  };
  bake("s.json");
  EXPECT_EQ(thickness(), 0.5);
  ASSERT_EQ(run("mv m.glb first.glb"), 0);
  bake("first.glb");
  EXPECT_EQ(thickness(), 1.5) << "the node's scale is now in the mesh";
}

TEST_F(BakedModels, AModelIsBakedByMaterialAndByItsSecondUvs) {
  folder.write("m.mtl", "newmtl seat\nKd 1 0 0\nnewmtl legs/oak\nKd 0 0 1\n");
  folder.write("m.obj",
               "mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nvt 0 0\nvt 1 0\nvt 0 1\n"
               "usemtl seat\nf 1/1 2/2 3/3\nusemtl legs/oak\nf 2/1 4/2 3/3\n");
  ASSERT_EQ(run("texrender bake m.obj -o all --per-material --size 8 && texrender bake m.obj -o one --material "
                "seat --size 8"),
            0)
      << log;
  EXPECT_EQ(log.find("overlap"), log.npos) << log;
  ASSERT_EQ(list("all"), (std::vector<std::string>{"legs_oak", "seat"}));
  EXPECT_EQ(level(picture("all/legs_oak/color.png"), 1, 6, 2), 1);
  EXPECT_EQ(level(picture("one/color.png"), 1, 6, 0), 1);
  EXPECT_EQ(run("texrender bake m.obj -o one --material back"), 2);
  EXPECT_NE(log.find(R"("legs/oak", "seat")"), log.npos) << log;

  // The second set is the first, mirrored.
  const std::array<float, 21> data{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1, 1, 0, 1, 1, 0};
  folder.write("two.bin", std::string(reinterpret_cast<const char*>(data.data()), sizeof data));
  folder.write("two.gltf", R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 2}}]}],
    "buffers": [{"uri": "two.bin", "byteLength": 84}], "bufferViews": [{"buffer": 0, "byteLength": 84}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
      {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC2"},
      {"bufferView": 0, "byteOffset": 60, "componentType": 5126, "count": 3, "type": "VEC2"}]})");
  ASSERT_EQ(
      run(R"(texrender bake two.gltf -o two --uv 2 --size 10 --set 'objects.0.material={"type": "pbr", "roughness": "gradient"}')"),
      0)
      << log;
  EXPECT_NEAR(level(picture("two/roughness.png"), 7, 8), 0.25, 0.005);
}

}  // namespace
}  // namespace texrender::testing
