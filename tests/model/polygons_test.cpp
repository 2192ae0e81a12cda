// Faces of any outline, and the corners of OBJ, PLY and STL that exporters use.
#include <glm/geometric.hpp>
#include <glm/gtc/quaternion.hpp>
#include <random>

#include "fixture.hpp"
#include "model/triangulate.hpp"

namespace texrender::testing {
namespace {

/// A star round the origin, anticlockwise from +x, with radii from `least` to `most`.
std::vector<dvec3> star(std::mt19937& random, int corners, double least, double most) {
  std::vector<dvec3> outline;
  for (int i = 0; i < corners; ++i) {
    const double radius = least + (most - least) * static_cast<double>(random() % 5) / 4;
    outline.emplace_back(radius * std::cos(2 * pi * i / corners), radius * std::sin(2 * pi * i / corners), 0);
  }
  return outline;
}

/// Columns of whole heights, which put many corners in line.
std::vector<dvec3> skyline(std::mt19937& random, int columns) {
  std::vector<dvec3> outline{{0, 0, 0}, {columns, 0, 0}};
  for (int x = columns; x > 0; --x) {
    const auto height = static_cast<double>(1 + random() % 3);
    outline.insert(outline.end(), {{x, height, 0}, {x - 1, height, 0}});
  }
  return outline;
}

TEST(Triangulation, CoversTheAreaOfAnyOutlineOnce) {
  std::mt19937 random(1);
  for (int round = 0; round < 3000; ++round) {
    const int corners = 6 + static_cast<int>(random() % 30);
    std::vector<dvec3> outline = round % 3 == 0 ? skyline(random, corners) : star(random, corners, 2, 9);
    if (round % 3 == 2) {
      // A keyhole: in along one edge, round the hole the other way, and out again.
      const std::vector<dvec3> hole = star(random, 3 + static_cast<int>(random() % 9), 0.3, 1.5);
      outline.insert(outline.end(), {outline[0], hole[0]});
      outline.insert(outline.end(), hole.rbegin(), hole.rend());
    }
    std::rotate(outline.begin(), outline.begin() + static_cast<int>(random() % outline.size()), outline.end());
    double area = 0;
    for (std::size_t i = 0; i < outline.size(); ++i)
      area += glm::cross(outline[i], outline[(i + 1) % outline.size()]).z / 2;
    const glm::dquat turn(round % 2 == 0 ? dvec3(0) : dvec3(round, 2 * round, 3 * round));
    for (dvec3& corner : outline) corner = turn * corner + dvec3(100, 0, 0);

    std::vector<std::uint32_t> triangles;
    models::triangulate(outline, triangles);
    double covered = 0;
    for (std::size_t i = 0; i < triangles.size(); i += 3) {
      const dvec3& first = outline.at(triangles[i]);
      covered +=
          glm::length(glm::cross(outline.at(triangles[i + 1]) - first, outline.at(triangles[i + 2]) - first)) / 2;
    }
    ASSERT_NEAR(covered, area, 1e-6) << "round " << round;
  }
}

TEST_F(ModelTest, ObjMayBeUtf16AndHaveStrayFacesAndComments) {
  folder.write("red.png", "");
  folder.write("a.mtl", "newmtl m\nmap_Kd red.png # the paint\n");
  std::string wide = "\xFF\xFE";
  for (const char c :
       std::string_view("mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1 2\nf 1/1 2/1 3/1\n"))
    wide += {c, '\0'};
  EXPECT_EQ(corners_of(only_part("a.obj", wide)), triangle);
  EXPECT_EQ(load("a.obj", wide)->missing, std::vector<std::string>());
}

TEST_F(ModelTest, MagicsStlHasRedInTheLowBitsAndMayCountNothing) {
  std::string file = "COLOR=" + std::string(4, '\xFF');
  file.resize(84);
  const ModelPart part =
      only_part("a.stl", file + packed<vec3>({{0, 0, 1}}) + packed(triangle) + packed<std::uint16_t>({31}));
  EXPECT_EQ(corners_of(part), triangle);
  expect_near(part.mesh->colors.at(0), {1, 0, 0, 1});
}

/// The unit square's four vertices, each with a value too many, and one more element.
std::string square_ply(const std::string& element, const std::string& rows) {
  return "ply\nformat ascii 1.0\ncomment before end_header\nelement vertex 4\nproperty float x\nproperty float y\n"
         "property float z\n" +
         element + "end_header\n0 0 0 7\n1 0 0 7\n0 1 0 7\n1 1 0 7\n" + rows;
}

TEST_F(ModelTest, PlyHasFaceColorsEdgesAndStrips) {
  const ModelPart colored =
      only_part("a.ply", square_ply("element face 2\nproperty list uchar int vertex_indices\n"
                                    "property uchar red\nproperty uchar green\nproperty uchar blue\n",
                                    "3 0 1 2 255 0 0\n3 2 1 3 0 0 255\n"));
  const std::vector<vec3> square{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}};
  EXPECT_EQ(corners_of(colored), square);
  const auto colors = by_corner(*colored.mesh, colored.mesh->colors);
  expect_near(colors.at(2), {1, 0, 0, 1});
  expect_near(colors.at(3), {0, 0, 1, 1});

  const ModelPart edge =
      only_part("a.ply", square_ply("element edge 1\nproperty int vertex1\nproperty int vertex2\n", "1 2\n"));
  EXPECT_EQ(edge.mesh->primitive, Primitive::Lines);
  EXPECT_EQ(corners_of(edge), (std::vector<vec3>{{1, 0, 0}, {0, 1, 0}}));

  const std::vector<vec3> strip = corners_of(only_part(
      "a.ply", square_ply("element tristrips 1\nproperty list int int vertex_indices\n", "5 0 1 2 3 -1\n")));
  ASSERT_EQ(strip.size(), 6);
  for (const int i : {0, 3}) EXPECT_EQ(glm::cross(strip[i + 1] - strip[i], strip[i + 2] - strip[i]), vec3(0, 0, 1));
}

TEST_F(ModelTest, PlyFacesChooseAmongTextures) {
  folder.write("a.png", "");
  folder.write("b.png", "");
  const Pose pose =
      load("a.ply", square_ply("comment TextureFile a.png\ncomment TextureFile b.png\nelement face 2\n"
                               "property list uchar int vertex_indices\nproperty list uchar float texcoord\n"
                               "property int texnumber\n",
                               "3 0 1 2 6 0 0 1 0 0 1 0\n4 0 1 3 2 8 0 0 1 0 1 1 0 1 1\n"))
          ->pose({}, "");
  ASSERT_EQ(pose.parts.size(), 2);
  EXPECT_NE(pose.parts[0].material, pose.parts[1].material);
  const Mesh& quad = *pose.parts[1].mesh;
  ASSERT_EQ(quad.indices.size(), 6);
  for (const std::uint32_t index : quad.indices)
    EXPECT_EQ(vec2(quad.uvs.at(index)), vec2(quad.positions.at(index)));
}

TEST_F(GltfTest, RefusesALaterMinVersionAndNeedsNoVariant) {
  lists["extensionsUsed"] = lists["extensionsRequired"] = R"("KHR_materials_variants")";
  EXPECT_EQ(corners_of(part()), triangle);
  std::string text = json();
  expect_refusal("a.gltf", text.insert(text.find("\"version\""), R"("minVersion":"2.1",)"), "minVersion");
}

}  // namespace
}  // namespace texrender::testing
