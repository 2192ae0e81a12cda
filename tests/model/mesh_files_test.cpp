#include <algorithm>
#include <glm/geometric.hpp>

#include "base/text.hpp"
#include "fixture.hpp"

namespace texrender::testing {
namespace {

const std::string obj_vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const std::string obj_with_material = "mtllib a.mtl\n" + obj_vertices + "usemtl paint\nf 1 2 3\n";

float area_facing_z(const ModelPart& part) {
  const std::vector<vec3> corners = corners_of(part);
  float area = 0;
  for (std::size_t i = 0; i < corners.size(); i += 3) {
    area += std::max(glm::cross(corners[i + 1] - corners[i], corners[i + 2] - corners[i]).z / 2, 0.0F);
  }
  return area;
}

TEST_F(ModelTest, ObjAsExportersWriteIt) {
  const ModelPart part = only_part("My Model.OBJ",
                                   "\xEF\xBB\xBFv 0 0 0\r\n  v\t1. 0 0 # note\r\nv 0 1,0 \\\r\n 0\r\nvt .5 .25\r\n"
                                   "vn 0 0 -2\r\ng a b\r\ns off\r\nf -3/1/1 -2/-1/-1 -1/1/1");
  EXPECT_EQ(corners_of(part), triangle);
  EXPECT_EQ(part.mesh->uvs[2], vec2(0.5, 0.25));
  EXPECT_EQ(part.mesh->normals[2], vec3(0, 0, -1));
  EXPECT_EQ(constant_of(std::get<PbrSurface>(part.material->surface).metallic).r, 0);
}

TEST_F(ModelTest, ObjConcavePolygonsKeepTheirShape) {
  EXPECT_EQ(
      area_facing_z(only_part("a.obj", "v 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nf 1 2 3 4 5 6\n")),
      3);
}

TEST_F(ModelTest, ObjLinesPointsAndColors) {
  const Pose pose = load("a.obj", "v 0 0 0\nv 1 0 0 0.5 0 1\nv 0 1 0\nf 1 2 3\nl 1 2 3\np 3\n")->pose({}, "");
  std::map<Primitive, ModelPart> parts;
  for (const ModelPart& part : pose.parts) parts[part.mesh->primitive] = part;
  ASSERT_EQ(parts.size(), 3);
  EXPECT_EQ(corners_of(parts[Primitive::Lines]), (std::vector{triangle[0], triangle[1], triangle[1], triangle[2]}));
  EXPECT_EQ(corners_of(parts[Primitive::Points]), std::vector{triangle[2]});
  const Mesh& mesh = *parts[Primitive::Triangles].mesh;
  EXPECT_EQ(by_corner(mesh, mesh.colors)[0], vec4(1));
  expect_near(by_corner(mesh, mesh.colors)[1], {0.214041, 0, 1, 1});
  EXPECT_EQ(only_part("a.obj", obj_vertices).mesh->primitive, Primitive::Points);
}

TEST_F(ModelTest, NormalsAreSmoothUpToACreaseAndAcrossMaterials) {
  const auto normal_on_ridge = [&](double drop) {
    const std::string roof =
        fmt::format("v 0 0 0\nv 0 1 0\nv 1 0 {0}\nv -1 0 {0}\nf 1 3 2\nusemtl b\nf 1 2 4\n", -drop);
    const Pose pose = load("a.obj", roof)->pose({}, "");
    EXPECT_EQ(pose.parts.size(), 2);
    return by_corner(*pose.parts[0].mesh, pose.parts[0].mesh->normals)[0];
  };
  expect_near(normal_on_ridge(0.25), {0, 0, 1});
  expect_near(normal_on_ridge(0.75), {0.6, 0, 0.8});
}

TEST_F(ModelTest, MtlColorsAndOpacity) {
  const auto material = [&](const std::string& text) {
    folder.write("a.mtl", "newmtl paint \r\n" + text);
    return only_part("a.obj", obj_with_material).material;
  };
  const MaterialPtr paint = material("\tKd 1 0.5 0\nKe 0.25\nNs 30\nd 0.75\nTr 0.9");
  EXPECT_EQ(constant_of(paint->color), vec4(1, 0.5, 0, 1));
  EXPECT_FALSE(std::get<Color>(paint->color->kind).linear);
  EXPECT_EQ(constant_of(paint->emissive), vec4(0.25, 0.25, 0.25, 1));
  EXPECT_FLOAT_EQ(constant_of(std::get<PbrSurface>(paint->surface).roughness).r, 0.5);
  EXPECT_EQ(constant_of(paint->opacity).r, 0.75);
  EXPECT_EQ(constant_of(material("Tr 0.75")->opacity).r, 0.25);
  EXPECT_EQ(constant_of(material("Tr 1")->opacity).r, 1);
}

TEST_F(ModelTest, MtlMapsWithOptionsAndForeignPaths) {
  const std::string wood = folder.write("Old Wood.PNG", "");
  const std::string height = folder.write("maps/2 high.png", "");
  folder.write("wood_normal.png", "");
  folder.write("a.mtl",
               "newmtl paint\nKd 0 0 0\nmap_Kd -clamp on -s 2 3 -o 0.5 0 0 C:\\Users\\Ann\\old wood.png\n"
               "map_d C:\\Users\\Ann\\old wood.png\nbump -mm 0 1 -bm 2 MAPS\\2 high.png\n"
               "map_Bump -bm 0.5 /no/such/folder/wood_normal.png\n");
  const auto model = load("a.obj", obj_with_material, folder.path());
  const MaterialPtr paint = model->pose({}, "").parts.at(0).material;
  EXPECT_TRUE(model->missing.empty());
  EXPECT_EQ(file_of(paint->color).path, wood);
  EXPECT_EQ(sampling_of(paint->color).wrap[1], Wrap::Clamp);
  EXPECT_EQ(paint->color->mapping.scale, dvec3(2, 3, 1));
  EXPECT_EQ(paint->color->mapping.offset, dvec3(0.5, 0, 0));
  EXPECT_EQ(paint->opacity->channel, Channel::Alpha);
  EXPECT_EQ(file_of(paint->bump.value().height).path, height);
  EXPECT_FLOAT_EQ(paint->bump->strength, 2 * 0.003 * std::sqrt(2));
  EXPECT_EQ(paint->normal.value().strength, 0.5);
}

TEST_F(ModelTest, ObjNamesWhatIsMissing) {
  EXPECT_CONTAINS(join(load("a.obj", obj_with_material)->missing, " "), R"(library "a.mtl" was not found)");
  folder.write("a.mtl", "newmtl other\n");
  EXPECT_CONTAINS(load("a.obj", obj_with_material)->missing.at(0), R"(material "paint" was not found)");
  folder.write("a.mtl", "newmtl paint\nmap_Kd gone.png\n");
  const auto model = load("a.obj", obj_with_material);
  EXPECT_CONTAINS(model->missing.at(0), R"(texture "gone.png" was not found)");
  EXPECT_EQ(std::count(model->files.begin(), model->files.end(), stamp_of(folder.path("gone.png"))), 1);
}

TEST_F(ModelTest, ObjStaysInsideTheRoot) {
  folder.write("a.mtl", "newmtl paint\n");
  const std::string obj = "mtllib ../a.mtl\n" + obj_vertices + "usemtl paint\nf 1 2 3\n";
  EXPECT_TRUE(load("root/b.obj", obj)->missing.empty());
  EXPECT_CONTAINS(refusal_of([&] { load("root/b.obj", obj, folder.path("root")); }), "--root");
}

TEST_F(ModelTest, AMissingLibraryIsReportedInPlaceOfItsMaterials) {
  const auto model = load("a.obj", "mtllib gone.mtl\n" + obj_vertices + "usemtl paint\nf 1 2 3\n");
  ASSERT_EQ(model->missing.size(), 1U);
  EXPECT_CONTAINS(model->missing.front(), "gone.mtl");
}

TEST_F(ModelTest, RefusesBadObj) {
  for (const auto& [ending, cause] : {std::pair{"f 1 2 4", "vertex index 4 is out of range"},
                                      {"f 1 2 -4", "line 4: vertex index"},
                                      {"f 0 1 2", "out of range"},
                                      {"vn 0 0 1\nf 1//1 2//1 3//2", "normal index 2 is out of range"},
                                      {"v nan 0 0", "NaN"},
                                      {"v 1 2", "line 4: truncated"},
                                      {"f 1 2", "line 4: truncated"}}) {
    expect_refusal("a.obj", obj_vertices + ending, cause);
  }
  expect_refusal("a.obj", "# nothing\n", "no geometry");
}

TEST_F(ModelTest, NoOtherImporterIsUsed) {
  const std::string off = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";
  expect_refusal("a.obj", off, "no geometry");
  expect_refusal("a.stl", off, "not STL");
  expect_refusal("a.ply", off, "not PLY");
  expect_refusal("a.xyz", off, "a model must be");
  EXPECT_TRUE(is_model_path("a/B.Stl"));
  EXPECT_FALSE(is_model_path("a.obj/b.json"));
}

std::string binary_stl(std::uint32_t claimed, const std::vector<vec3>& corners) {
  std::string file = fmt::format("{:80}", "solid made by CAD") + packed<std::uint32_t>({claimed});
  for (std::size_t i = 0; i < corners.size(); i += 3) {
    file += packed<vec3>({vec3(0), corners[i], corners[i + 1], corners[i + 2]}) + std::string(2, '\0');
  }
  return file;
}

TEST_F(ModelTest, BinaryStlKeepsItsEdges) {
  const std::string file = binary_stl(2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  for (const char* padding : {"", "\r\n"}) {
    const MeshPtr mesh = only_part("a.STL", file + padding).mesh;
    EXPECT_EQ(by_corner(*mesh, mesh->normals),
              (std::vector<vec3>{{0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {1, 0, 0}, {1, 0, 0}, {1, 0, 0}}));
  }
  expect_refusal("a.stl", file.substr(0, file.size() - 1), "truncated");
  expect_refusal("a.stl", binary_stl(4'000'000'000, triangle), "claims 4000000000 triangles and holds 1");
  expect_refusal("a.stl", binary_stl(1, {vec3(0), vec3(1), vec3(NAN)}), "NaN");
  expect_refusal("a.stl", binary_stl(0, {}), "no geometry");
}

TEST_F(ModelTest, TextStl) {
  const std::string file =
      "SOLID a vertex\nFACET NORMAL 0 0 0\nOUTER LOOP\nVERTEX 0 0 0\nVERTEX 1e0 0 0\n"
      "VERTEX 0 +1 0\nENDLOOP\nENDFACET\nENDSOLID";
  EXPECT_EQ(corners_of(only_part("a.stl", file)), triangle);
  for (std::size_t size = 1; size < file.size(); ++size) expect_refusal("a.stl", file.substr(0, size), "truncated");
}

std::string ply_header(const std::string& format, const std::string& more) {
  return "ply\nformat " + format +
         " 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n" + more + "end_header\n";
}

const std::string ply_face = "element face 1\nproperty list uchar int vertex_indices\n";

TEST_F(ModelTest, BinaryPlyInEitherByteOrder) {
  // Its first byte is a line feed, which must not be taken for part of the header.
  const std::vector<vec3> corners{{std::bit_cast<float>(0x3F80000A), 0, 0}, {2, 0, 0}, {0, 1, 0}};
  for (const bool big : {false, true}) {
    const auto ordered = [&](std::string words) {
      for (auto word = words.begin(); big && word != words.end(); word += 4) std::reverse(word, word + 4);
      return words;
    };
    const std::string file = ply_header(big ? "binary_big_endian" : "binary_little_endian", ply_face) +
                             ordered(packed(corners)) + '\3' + ordered(packed<int>({0, 1, 2}));
    EXPECT_EQ(corners_of(only_part("a.PLY", file)), corners);
    for (std::size_t size = 4; size < file.size(); size += 3)
      expect_refusal("a.ply", file.substr(0, size), "truncated");
  }
}

TEST_F(ModelTest, PlyWithOnlyVerticesIsPoints) {
  const std::string header = ply_header("ascii",
                                        "property float quality\nproperty uchar red\nproperty uchar green\n"
                                        "property uchar blue\nproperty uchar alpha\n");
  const ModelPart part = only_part(
      "a.ply", replace_all(header, "\n", "\r\n") + "0 0 0 9 255 128 0 0\n\n1 0 0 9 0 0 0 0\n0 1 0 9 0 0 0 0");
  EXPECT_EQ(part.mesh->primitive, Primitive::Points);
  EXPECT_EQ(corners_of(part), triangle);
  expect_near(part.mesh->colors[0], {1, 0.2158605, 0, 1});
  EXPECT_TRUE(std::holds_alternative<VertexColorTexture>(part.material->color->kind));
}

TEST_F(ModelTest, PlyPolygonsAndTextures) {
  const std::string image = folder.write("my scan.jpg", "");
  const std::string vertices = "0 0 0\n1 0 0\n0 1 0\n";
  const std::string faces =
      "element face 2\nproperty list uchar int vertex_index\nproperty list uchar float texcoord\n";
  const ModelPart part = only_part("a.ply", ply_header("ascii", "comment TextureFile my scan.jpg\n" + faces) +
                                                vertices + "3 0 1 2 6 0 0 1 0 0 1\n3 2 1 0 6 2 3 4 5 6 7\n");
  EXPECT_EQ(by_corner(*part.mesh, part.mesh->uvs),
            (std::vector<vec2>{{0, 0}, {1, 0}, {0, 1}, {2, 3}, {4, 5}, {6, 7}}));
  EXPECT_EQ(file_of(part.material->color).path, image);
  const std::string square =
      replace_all(ply_header("ascii", ply_face), "vertex 3", "vertex 4") + vertices + "1 1 0\n4 0 1 3 2";
  EXPECT_EQ(area_facing_z(only_part("a.ply", square)), 1);
}

TEST_F(ModelTest, RefusesBadPly) {
  const std::string header = ply_header("ascii", ply_face);
  expect_refusal("a.ply", header + "0 0 0 1 0 0 0 1 0 3 0 1 3", "index 3 is out of range");
  expect_refusal("a.ply", header + "0 0 0 1 nan 0 0 1 0 3 0 1 2", "NaN");
  expect_refusal("a.ply", replace_all(header, "vertex 3", "vertex 100000000") + "0 0 0",
                 "less than its header claims");
}

/// Loads every model below `path`, and returns how many there were.
int check_models_in(const std::string& path, FileReader& files) {
  int count = 0;
  if (files.stamp(path).kind == FileStamp::Kind::Folder) {
    for (const std::string& name : files.list(path))
      count += check_models_in(fmt::format("{}/{}", path, name), files);
  }
  if (!is_model_path(path)) return count;
  SCOPED_TRACE(path);
  const auto model = load_model(path, files);
  EXPECT_EQ(join(model->missing, "\n") + join(model->warnings, "\n"), "");
  for (const ModelPart& part : model->pose(0.4, "").parts) {
    const Mesh& mesh = *part.mesh;
    EXPECT_EQ(*std::max_element(mesh.indices.begin(), mesh.indices.end()) + 1, mesh.positions.size());
    for (const std::size_t size :
         {mesh.normals.size(), mesh.tangents.size(), mesh.uvs.size(), mesh.colors.size()}) {
      EXPECT_TRUE(size == 0 || size == mesh.positions.size());
    }
    EXPECT_EQ(constant_of(part.material->opacity).r, 1);
  }
  return 1;
}

TEST(PublicModels, AllLoad) {
  SKIP_WITHOUT_TEST_DATA();
  FileReader files;
  EXPECT_GE(check_models_in(data_path("gltf"), files), 30);
  EXPECT_GE(check_models_in(data_path("meshes"), files), 7);
}

TEST(PublicModels, EveryEncodingOfTheDuckHasTheSameShape) {
  SKIP_WITHOUT_TEST_DATA();
  const auto centre = [](const std::string& encoding) {
    FileReader files;
    const auto model = load_model(data_path("gltf/Duck/" + encoding + "/Duck.gltf"), files);
    const std::vector<vec3> corners = corners_of(model->pose({}, "").parts.at(0));
    dvec3 sum(0);
    for (const dvec3 corner : corners) sum += corner;
    return sum / static_cast<double>(corners.size());
  };
  expect_near(centre("glTF-Draco"), centre("glTF"), 1e-3);
  expect_near(centre("glTF-Quantized"), centre("glTF"), 1e-3);
}

}  // namespace
}  // namespace texrender::testing
