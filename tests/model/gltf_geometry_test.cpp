#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <meshoptimizer.h>

#include <algorithm>

#include "base/text.hpp"
#include "fixture.hpp"

namespace texrender::testing {
namespace {

using Indices = std::vector<std::uint32_t>;

TEST_F(GltfTest, NodesComposeAndInstancesShareAMesh) {
  lists["nodes"] = R"({"translation":[10,0,0],"rotation":[0,0,0.70710678,0.70710678],"children":[1]},
                      {"mesh":0,"scale":[-2,3,1]},
                      {"mesh":0.0,"matrix":[1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,7,1]}, {"mesh":0})";
  lists["scenes"] = R"({"nodes":[3]},{"nodes":[0,2]})";
  members = R"(,"scene":1)";
  const Pose pose = model()->pose({}, "");
  ASSERT_EQ(pose.parts.size(), 2);
  EXPECT_EQ(pose.parts[0].mesh, pose.parts[1].mesh);
  EXPECT_TRUE(pose.parts[0].mesh->normals.empty());
  expect_near(corners_of(pose.parts[0])[1], {1, 0, 7});
  expect_near(corners_of(pose.parts[1])[1], {10, -2, 0});
  expect_near(corners_of(pose.parts[1])[2], {7, 0, 0});
}

TEST_F(GltfTest, EveryModeBecomesSeparateElements) {
  add("VEC3", 4, packed<vec3>({{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {3, 0, 0}}));
  const std::vector<std::pair<Primitive, Indices>> expected{{Primitive::Points, {0, 1, 2, 3}},
                                                            {Primitive::Lines, {0, 1, 2, 3}},
                                                            {Primitive::Lines, {0, 1, 1, 2, 2, 3, 3, 0}},
                                                            {Primitive::Lines, {0, 1, 1, 2, 2, 3}},
                                                            {Primitive::Triangles, {0, 1, 2}},
                                                            {Primitive::Triangles, {0, 1, 2, 1, 3, 2}},
                                                            {Primitive::Triangles, {1, 2, 0, 2, 3, 0}}};
  for (std::size_t mode = 0; mode < expected.size(); ++mode) {
    set_primitive(fmt::format(R"("attributes":{{"POSITION":1}},"mode":{})", mode));
    const ModelPart found = part();
    Indices order;
    for (const vec3& corner : corners_of(found)) order.push_back(corner.x);
    EXPECT_EQ(std::pair(found.mesh->primitive, order), expected[mode]) << mode;
    EXPECT_EQ(std::holds_alternative<UnlitSurface>(found.material->surface), mode < 4);
  }
}

TEST_F(GltfTest, ReadsInterleavedQuantizedAndSparseAccessors) {
  add_view(
      packed<std::int16_t>({0, 0, 32767, 0, 0, -1, /**/ -32768, 0, 0, 0, -1, 0, /**/ 0, 32767, 0, 0, 13107, 13107}),
      R"(,"byteStride":12)");
  add_accessor("VEC3", 3, 5122, R"(,"bufferView":1,"normalized":true)");
  add_accessor("VEC2", 3, 5123, R"(,"bufferView":1,"byteOffset":8,"normalized":true)");
  add_view(packed<std::uint8_t>({2}));
  add_view(packed<float>({4, 5, 6}));
  add_accessor(
      "VEC3", 3, 5126,
      R"(,"sparse":{"count":1,"indices":{"bufferView":2,"componentType":5121},"values":{"bufferView":3}})");
  add("VEC4", 3, packed(std::vector(3, vec4(1, 0, 0, -1))));
  set_primitive(R"("attributes":{"POSITION":3,"NORMAL":1,"TEXCOORD_1":2,"TANGENT":4})");
  const MeshPtr mesh = part().mesh;
  EXPECT_EQ(mesh->positions, (std::vector<vec3>{{0, 0, 0}, {0, 0, 0}, {4, 5, 6}}));
  EXPECT_EQ(mesh->normals, (std::vector<vec3>{{0, 0, 1}, {-1, 0, 0}, {0, 1, 0}}));
  EXPECT_EQ(mesh->second_uvs, (std::vector<vec2>{{0, 0}, {1, 1}, {0.2F, 0.8F}}));
  EXPECT_EQ(mesh->tangents[0], vec4(1, 0, 0, -1));
}

TEST_F(GltfTest, KeepsOnlyTheVerticesThatAreUsed) {
  add("SCALAR", 2, packed<std::uint8_t>({2, 1}), 5121);
  set_primitive(R"("attributes":{"POSITION":0},"indices":1,"mode":1)");
  EXPECT_EQ(part().mesh->positions, (std::vector{triangle[2], triangle[1]}));
}

TEST_F(GltfTest, DecodesMeshopt) {
  Bytes encoded(1024);
  encoded.resize(meshopt_encodeVertexBuffer(encoded.data(), encoded.size(), triangle.data(), 3, sizeof(vec3)));
  binary = as_text(encoded);
  const std::string view = fmt::format(R"({{"buffer":1,"byteLength":36,"extensions":{{"EXT_meshopt_compression":
      {{"buffer":0,"byteLength":{},"byteStride":12,"count":3,"mode":"ATTRIBUTES"}}}}}})",
                                       binary.size());
  lists["bufferViews"] = view;
  EXPECT_EQ(corners_of(part()), triangle);
  for (const auto& [from, to, cause] :
       {std::array{R"("count":3)", R"("count":2000000000)", "more data than the file holds"},
        {R"("count":3)", R"("count":3000)", "corrupt"},
        {R"("byteStride":12)", R"("byteStride":13)", "do not go together"}}) {
    lists["bufferViews"] = replace_all(view, from, to);
    expect_refused(cause);
  }
}

TEST_F(GltfTest, DecodesDraco) {
  draco::TriangleSoupMeshBuilder builder;
  builder.Start(1);
  const int attribute = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
  builder.SetAttributeValuesForFace(attribute, draco::FaceIndex(0), &triangle[0], &triangle[1], &triangle[2]);
  draco::EncoderBuffer encoded;
  ASSERT_TRUE(draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &encoded).ok());
  const std::size_t start = binary.size();
  add_view({encoded.data(), encoded.size()});
  add_accessor("VEC3", 3, 5126);
  add_accessor("SCALAR", 3, 5123);
  set_primitive(R"("attributes":{"POSITION":1},"indices":2,
                   "extensions":{"KHR_draco_mesh_compression":{"bufferView":1,"attributes":{"POSITION":0}}})");
  std::vector<vec3> corners = corners_of(part());
  std::rotate(corners.begin(), std::find(corners.begin(), corners.end(), triangle[0]), corners.end());
  EXPECT_EQ(corners, triangle);
  const std::string meshes = lists["meshes"];
  lists["meshes"].insert(meshes.find("\"indices"), R"("mode":5,)");
  EXPECT_EQ(corners_of(part()).size(), 3) << "a strip";
  lists["meshes"] = meshes;
  binary[start + 13] = 100;  // The count of faces.
  expect_refused("more triangles than its accessors say");
}

class GltfAnimationTest : public GltfTest {
protected:
  GltfAnimationTest() { add("SCALAR", 2, packed<float>({1, 3})); }

  void animate(const std::string& path, const std::string& interpolation, int node = 0) {
    lists["animations"] = fmt::format(R"({{"name":"Walk","samplers":[{{"input":1,"output":2,"interpolation":"{}"}}],
        "channels":[{{"sampler":0,"target":{{"node":{},"path":"{}"}}}}]}})",
                                      interpolation, node, path);
  }
};

TEST_F(GltfAnimationTest, LinearAndStepHoldTheirEnds) {
  add("VEC3", 2, packed<float>({2, 0, 0, 10, 0, 0}));
  animate("translation", "LINEAR");
  for (const auto& [time, x] : {std::pair{0.0, 2}, {1.5, 4}, {3, 10}, {99, 10}})
    EXPECT_EQ(corners_at(time)[0].x, x);
  animate("translation", "STEP");
  for (const auto& [time, x] : {std::pair{2.9, 2}, {3, 10}}) EXPECT_EQ(corners_at(time)[0].x, x);

  const auto loaded = model();
  EXPECT_EQ(corners_of(loaded->pose({}, "").parts[0]), triangle);
  EXPECT_EQ(corners_of(loaded->pose(3, "Walk").parts[0])[0].x, 10);
  EXPECT_EQ(loaded->pose(3, "0").parts[0].mesh, loaded->pose({}, "").parts[0].mesh);
  EXPECT_CONTAINS(refusal_of([&] { loaded->pose(0, "Run"); }), R"(no animation "Run"; it has 0 "Walk")");
}

TEST_F(GltfAnimationTest, SplinesFollowTheirTangents) {
  // x = t^3 has the values 1 and 27 and the slopes 3 and 27 at the keys.
  add("VEC3", 6, packed<vec3>({{9, 9, 9}, {1, 0, 0}, {3, 0, 0}, {27, 0, 0}, {27, 0, 0}, {9, 9, 9}}));
  animate("translation", "CUBICSPLINE");
  expect_near(corners_at(1.5)[0], {3.375, 0, 0});
  expect_near(corners_at(4)[0], {27, 0, 0});
}

TEST_F(GltfAnimationTest, RotationsGoTheShortWayAtAnEvenSpeed) {
  add("VEC4", 2, packed<float>({0, 0, 0, 1, 0, 0, -0.8660254, -0.5}));  // To 120 degrees.
  animate("rotation", "LINEAR");
  expect_near(corners_at(1.5)[1], {0.8660254, 0.5, 0});
}

TEST_F(GltfAnimationTest, MorphTargetsAddUp) {
  add("SCALAR", 4, packed<float>({0, 0, 1, 0.5}));
  add("VEC3", 3, packed(std::vector(3, vec3(0, 0, 4))));
  lists["meshes"] = R"({"weights":[0.25,0],
      "primitives":[{"attributes":{"POSITION":0},"targets":[{"POSITION":3},{"POSITION":0}]}]})";
  animate("weights", "LINEAR");
  expect_near(corners_of(part())[1], {1, 0, 1});
  expect_near(corners_at(2)[1], {1.25, 0, 2});
}

TEST_F(GltfAnimationTest, SkinsBlendJointsAndIgnoreTheirOwnNode) {
  add("VEC4", 2, packed<float>({0, 0, 0, 1, 0, 0.70710678, 0, 0.70710678}));  // To 90 degrees about Y.
  add("VEC4", 3, packed<std::uint8_t>({0, 1, 9, 9, 1, 0, 0, 0, 0, 0, 0, 0}), 5121);
  add("VEC4", 3, packed<float>({0.5, 0.5, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0}));
  add("VEC3", 3, packed(std::vector(3, vec3(0, 0, 1))));
  glm::mat4 unbind(1);
  unbind[3].x = -2;
  add("MAT4", 2, packed<glm::mat4>({glm::mat4(1), unbind}));
  set_primitive(R"("attributes":{"POSITION":0,"JOINTS_0":3,"WEIGHTS_0":4,"NORMAL":5})");
  lists["nodes"] = R"({"mesh":0,"skin":0,"translation":[50,0,0]},{"children":[2]},{"translation":[2,0,0]})";
  lists["skins"] = R"({"joints":[1,2],"inverseBindMatrices":6})";
  animate("rotation", "LINEAR", 2);
  EXPECT_EQ(corners_of(part()), triangle);
  expect_near(corners_at(3)[0], {1, 0, 1});
  expect_near(corners_at(3)[1], {2, 0, 1});
  expect_near(model()->pose(3, "").parts[0].mesh->normals[1], {1, 0, 0});

  lists["nodes"] = R"({"mesh":0,"skin":0},{"children":[2],"scale":[-1,1,1]},{"translation":[2,0,0]})";
  EXPECT_EQ(corners_of(part()), (std::vector<vec3>{{0, 0, 0}, {0, 1, 0}, {-1, 0, 0}})) << "still faces +Z";
  lists["skins"] = R"({"joints":[1]})";
  expect_refused("joint 1 is out of range");
}

TEST_F(GltfAnimationTest, RefusesTooFewValues) {
  add("VEC3", 2, packed(std::vector(2, vec3(1))));
  animate("scale", "CUBICSPLINE");
  expect_refused("its keys need 18");
}

TEST_F(GltfTest, RefusesEveryTruncation) {
  const std::string whole = glb();
  for (std::size_t size = 4; size < whole.size(); size += 7)
    expect_refusal("a.glb", whole.substr(0, size), "truncated");
  expect_refusal("a.gltf", json().substr(0, 90), "truncated");
  folder.write("a.bin", binary.substr(1));
  expect_refusal("a.gltf", json(R"(,"uri":"a.bin")"), "buffer 0 is truncated");
}

TEST_F(GltfTest, RefusesBadStructure) {
  add("SCALAR", 3, packed<std::uint16_t>({0, 1, 3}), 5123);
  add("VEC3", 3, packed<vec3>({{0, 0, 0}, {NAN, 0, 0}, {0, 1, 0}}));
  add("VEC3", 4, packed(triangle));
  add_accessor("VEC3", 150'000'003, 5126);
  add_accessor("VEC3", 90'000'000, 5126);
  add("VEC3", 3, packed(triangle), 5126, R"(,"byteOffset":18446744073709551612)");
  for (const auto& [primitive, cause] : std::vector<std::array<std::string, 2>>{
           {R"("attributes":{"POSITION":0},"indices":1)", "index 3 is out of range"},
           {R"("attributes":{"POSITION":2})", "vertex 1 is NaN"},
           {R"("attributes":{"POSITION":3})", "accessor 3: runs past the end of its buffer view"},
           {R"("attributes":{"POSITION":4})", "than the limit of 150,000,000"},
           {R"("attributes":{"POSITION":5},"mode":5)", "more triangles than the limit of 50,000,000"},
           {R"("attributes":{"POSITION":5})", "more data than the file holds"},
           {R"("attributes":{"POSITION":6})", "runs past the end"},
           {R"("attributes":{"POSITION":7})", "accessor 7 is out of range"},
           {R"("attributes":{"POSITION":1})", "POSITION needs 3 components"},
           {R"("attributes":{"POSITION":0},"material":0)", "material 0 is out of range"},
           {R"("attributes":{"NORMAL":0})", "no geometry"}}) {
    set_primitive(primitive);
    expect_refused(cause);
  }
  for (const auto& [nodes, cause] :
       std::vector<std::array<std::string, 2>>{{R"({"children":[0]})", "cycle"},
                                               {R"({"children":[1]},{"children":[2]},{"children":[1]})", "cycle"},
                                               {R"({"children":[5]})", "node 5 is out of range"},
                                               {R"({"mesh":1})", "mesh 1 is out of range"},
                                               {R"({"scale":[1,1]})", "scale needs 3 numbers"},
                                               {"{}", "no geometry"}}) {
    lists["nodes"] = nodes;
    expect_refused(cause);
  }
  expect_refusal("a.gltf", R"({"asset":{"version":"1.0"}})", "export it as glTF 2.0");
  expect_refusal("a.glb", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull");
}

TEST_F(GltfTest, DepthCostsNoStack) {
  constexpr int depth = 20'000;
  lists["nodes"].clear();
  for (int node = 1; node <= depth; ++node) lists["nodes"] += fmt::format(R"({{"children":[{}]}},)", node);
  lists["nodes"] += R"({"mesh":0})";
  EXPECT_EQ(corners_of(part()), triangle);
  members = R"(,"extras":)" + std::string(1'000'000, '[') + std::string(1'000'000, ']');
  expect_refused("deeper than the limit of 100");
}

}  // namespace
}  // namespace texrender::testing
