#include <glm/geometric.hpp>

#include "fixture.hpp"

namespace texrender::testing {
namespace {

const dvec3 site(512345.678, 5412346.679, -310.001);
const std::vector<dvec3> speck{site, site + dvec3(0.001, 0, 0), site + dvec3(0, 0.002, 0.001)};

std::string lines_of(const std::string& keyword, const std::vector<dvec3>& positions) {
  std::string text;
  for (const dvec3& at : positions) text += fmt::format("{} {:.3f} {:.3f} {:.3f}\n", keyword, at.x, at.y, at.z);
  return text;
}

void expect_corners(const ModelPart& part, const std::vector<dvec3>& expected) {
  const std::vector<vec3> corners = by_corner(*part.mesh, part.mesh->positions);
  ASSERT_EQ(corners.size(), expected.size());
  for (std::size_t i = 0; i < corners.size(); ++i)
    expect_near(dvec3(part.model_from_mesh * dvec4(corners[i], 1)), expected[i], 1e-6);
}

std::string ply_start(const std::string& format, const std::string& type, int vertices,
                      const std::string& more = {}) {
  return fmt::format(
      "ply\nformat {0} 1.0\nelement vertex {2}\nproperty {1} x\nproperty {1} y\nproperty {1} z\n{3}end_header\n",
      format, type, vertices, more);
}

const std::string one_ply_face = "element face 1\nproperty list uchar uchar vertex_indices\n";

TEST_F(ModelTest, FarObjKeepsMillimetres) {
  const std::string vertices = lines_of("v", speck);
  expect_corners(only_part("a.obj", vertices + "f 1 2 3\n"), speck);
  expect_corners(only_part("a.obj", "v 0 0 0\n" + vertices + "f 2 3 -1\n"), speck);
  expect_corners(only_part("a.obj", "f 1 2 3\n" + vertices + "v 0 0 0\n"), speck);
  expect_corners(only_part("a.obj", vertices + "v 0 0 0\nl 1 3\n"), {speck[0], speck[2]});
  expect_corners(only_part("a.obj", vertices), speck);
  expect_corners(only_part("a.obj", "v 512345,678 5412346,679 -310,001"), {site});
}

TEST_F(ModelTest, FarObjHasTheNormalsAndBumpsOfANearOne) {
  folder.write("height.png", "");
  folder.write("a.mtl", "newmtl paint\nbump height.png\n");
  const std::vector<dvec3> roof{site, site + dvec3(0, 0.004, 0), site + dvec3(0.004, 0, -0.001),
                                site + dvec3(-0.004, 0, -0.001)};
  const ModelPart part =
      only_part("a.obj", "mtllib a.mtl\nv 0 0 0\n" + lines_of("v", roof) + "usemtl paint\nf 2 4 3\nf 2 3 5\n");
  const std::vector<vec3> normals = by_corner(*part.mesh, part.mesh->normals);
  expect_near(normals[0], {0, 0, 1});
  expect_near(normals[1], glm::normalize(vec3(1, 0, 4)));
  EXPECT_NEAR(part.material->bump.value().strength, 0.003 * 0.009, 1e-10);
}

TEST_F(ModelTest, FarTextStlKeepsMillimetres) {
  const ModelPart part = only_part("a.stl", "solid\n" + lines_of("vertex", speck) + "endsolid\n");
  expect_corners(part, speck);
  expect_near(part.mesh->normals[0], glm::normalize(vec3(0, -1, 2)));
}

TEST_F(ModelTest, FarTextPlyKeepsMillimetres) {
  expect_corners(only_part("a.ply", ply_start("ascii", "float", 3) + lines_of("", speck)), speck);
  expect_corners(only_part("a.ply", ply_start("ascii", "double", 4, one_ply_face) + "0 0 0\n" +
                                        lines_of("", speck) + "3 1 2 3"),
                 speck);
  expect_corners(
      only_part("a.ply", "ply\nformat ascii 1.0\n" + one_ply_face +
                             "element vertex 4\nproperty float quality\nproperty float y\nproperty float "
                             "nx\nproperty float x\nend_header\n"
                             "3 0 1 2\n9 5000000,001 1 7\n9 5000000,002 1 7\n9 5000000,001 1 7,001\n9 0 1 0\n"),
      {{7, 5000000.001, 0}, {7, 5000000.002, 0}, {7.001, 5000000.001, 0}});
}

TEST_F(ModelTest, FarBinaryPlyKeepsDoublesAndIntegers) {
  const auto file = [](const std::string& type, const std::string& vertices) {
    return ply_start("binary_little_endian", type, 3, one_ply_face) + vertices + packed<std::uint8_t>({3, 0, 1, 2});
  };
  expect_corners(only_part("a.ply", file("double", packed(speck))), speck);
  const std::vector<glm::ivec3> whole{{2'000'000'001, -7, 0}, {2'000'000'002, -7, 0}, {2'000'000'001, -6, 0}};
  expect_corners(only_part("a.ply", file("int", packed(whole))), {whole.begin(), whole.end()});
  expect_refusal("a.ply", file("double", packed(std::vector(3, dvec3(1e100)))), "infinite");
  expect_refusal("a.ply", file("double", packed<dvec3>({site, dvec3(NAN), site})), "NaN");
}

TEST_F(ModelTest, NearModelsKeepTheirCoordinates) {
  const std::vector<dvec3> corners{{10, 0, 0}, {11, 0, 0}, {10, 1, 0}};
  for (const ModelPart& part : {only_part("a.obj", lines_of("v", corners) + "v 5e6 0 0\nf 1 2 3"),
                                only_part("a.stl", "solid\n" + lines_of("vertex", corners) + "endsolid"),
                                only_part("a.ply", ply_start("ascii", "double", 3) + lines_of("", corners))}) {
    EXPECT_EQ(part.model_from_mesh, dmat4(1));
    EXPECT_EQ(by_corner(*part.mesh, part.mesh->positions), std::vector<vec3>(corners.begin(), corners.end()));
  }
}

TEST_F(GltfTest, FarNodesKeepMillimetres) {
  for (const std::string root : {R"("translation":[512345.678,5412346.679,-310.001])",
                                 R"("matrix":[1,0,0,0,0,1,0,0,0,0,1,0,512345.678,5412346.679,-310.001,1])"}) {
    lists["nodes"] =
        R"({"mesh":0,"translation":[0,0,0.001],"scale":[0.001,0.002,1]},{"children":[0],)" + root + "}";
    expect_corners(part(),
                   {site + dvec3(0, 0, 0.001), site + dvec3(0.001, 0, 0.001), site + dvec3(0, 0.002, 0.001)});
  }
}

TEST_F(GltfTest, SkinsUnderAFarRootKeepMillimetres) {
  add("VEC4", 3, packed<std::uint8_t>({0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0}), 5121);
  add("VEC4", 3, packed<float>({1, 0, 0, 0, 0.3, 0.3, 0, 0, 1, 0, 0, 0}));
  set_primitive(R"("attributes":{"POSITION":0,"JOINTS_0":1,"WEIGHTS_0":2},"targets":[{"POSITION":0}])");
  lists["skins"] = R"({"joints":[2,3]})";
  const std::string nodes = R"({"mesh":0,"skin":0},{"mesh":0,"skin":0,"weights":[1]},
      {"children":[3],"scale":[0.001,0.001,0.001]},{"translation":[0,0,2]})";
  lists["nodes"] = nodes;
  EXPECT_EQ(model()->pose({}, "").parts.at(0).model_from_mesh, dmat4(1));

  lists["nodes"] = nodes + R"(,{"children":[0,1,2],"translation":[512345.678,5412346.679,-310.001]})";
  const Pose pose = model()->pose({}, "");
  expect_corners(pose.parts.at(0), {site, site + dvec3(0.001, 0, 0.001), site + dvec3(0, 0.001, 0.002)});
  expect_corners(pose.parts.at(1), {site, site + dvec3(0.002, 0, 0.001), site + dvec3(0, 0.002, 0.002)});
  EXPECT_EQ(pose.parts[0].model_from_mesh, pose.parts[1].model_from_mesh);
}

}  // namespace
}  // namespace texrender::testing
