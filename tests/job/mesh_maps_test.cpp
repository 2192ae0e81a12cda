#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

/// Its texel (x, y) of 64 lies at (x - 31.5, 0, y - 31.5) / 16.
const std::string baked_floor =
    R"({"name": "floor", "shape": {"type": "plane", "size": 4}, "rotation": [-90, 0, 0]})";

class MeshMaps : public PicturesOfRuns {
protected:
  void bake(const std::string& objects, const std::string& options, const std::string& keys = "") {
    folder.write("s.json", fmt::format(R"({{{} "objects": [{}]}})", keys, objects));
    ASSERT_EQ(run("texrender bake s.json -o maps --size 64 --object 0 " + options), 0) << log;
  }

  static dvec3 on_floor(int texel) { return dvec3(texel % 64 - 31.5, 0, std::floor(texel / 64.0) - 31.5) / 16.0; }
  static dvec3 at(const Image& map, int texel) {
    const auto channel = [&](int c) { return level(map, texel % map.width, texel / map.width, c); };
    return {channel(0), channel(1), channel(2)};
  }
};

TEST_F(MeshMaps, ABallHidesItsFormFactorOfTheFloorsSky) {
  const dvec3 center(0.3, 0.8, -0.2);
  bake(baked_floor +
           R"(, {"shape": {"type": "sphere", "segments": 128}, "scale": 0.5, "position": [0.3, 0.8, -0.2]})",
       "--maps occlusion,bent_normal,position,world_normal");
  EXPECT_EQ(log, "");
  const Image occlusion = picture("maps/occlusion.png");
  const Image bent = picture("maps/bent_normal.png");
  const Image position = picture("maps/position.exr");
  const Image normal = picture("maps/world_normal.png");
  double error = 0;
  double bent_error = 0;
  for (int i = 0; i < 64 * 64; ++i) {
    const dvec3 way = center - on_floor(i);
    const double share = 0.25 / glm::dot(way, way);
    const dvec3 towards = glm::normalize(way);
    error += std::abs(at(occlusion, i).r - (1 - share * towards.y)) / (64 * 64);
    ASSERT_NEAR(at(occlusion, i).r, 1 - share * towards.y, 0.04) << i;
    // Our reader of pictures takes what is negative as 0.
    ASSERT_LT(glm::distance(at(position, i), glm::max(on_floor(i), 0.0)), 1e-5) << i;
    ASSERT_LT(glm::distance(at(normal, i), dvec3(0.5, 1, 0.5)), 0.005) << i;
    // The second moments of a cone of directions, along its axis and across it, over pi.
    const double cosine = std::sqrt(1 - share);
    const double along = 2 * (1 - std::pow(cosine, 3)) / 3;
    const double across = 1 - cosine - along / 2;
    const dvec3 open = dvec3(0, 2.0 / 3 - across, 0) - towards * towards.y * (along - across);
    bent_error += glm::distance(2.0 * at(bent, i) - 1.0, glm::normalize(open)) / (64 * 64);
  }
  EXPECT_LT(bent_error, 0.012) << "the plain normal is 0.05 away";
  EXPECT_LT(error, 0.005);
}

TEST_F(MeshMaps, OcclusionLooksNoFartherThanItsReachAndKeepsTheMaterialsOwn) {
  // Under a ceiling at a height of 1, the directions that stay open for a way of 2 have cosines below 0.5.
  bake(R"({"shape": "plane", "material": {"type": "pbr", "occlusion": 0.8}},
          {"shape": {"type": "plane", "size": 50}, "position": [0, 0, 1]})",
       "--maps occlusion --reach 2");
  EXPECT_NEAR(level(picture("maps/occlusion.png"), 20, 30), 0.25 * 0.8, 0.01);
}

TEST_F(MeshMaps, AFloorIsNotBlackWhereABoxStandsInIt) {
  bake(baked_floor + R"(, {"shape": {"type": "cube", "size": 1}})", "--maps occlusion");
  const Image occlusion = picture("maps/occlusion.png");
  for (int i = 0; i < 64 * 64; ++i) ASSERT_GT(at(occlusion, i).r, 0.45) << i;
  EXPECT_LT(level(occlusion, 40, 32), 0.62);
}

TEST_F(MeshMaps, ALampsLightFollowsTheCosineAndTheInverseSquare) {
  bake(R"({"shape": {"type": "plane", "size": 4}, "rotation": [-90, 0, 0], "material": {"color": "navy"}})",
       "--maps light", R"("lights": [{"type": "point", "position": [0.5, 1, 0], "intensity": 3,
                         "falloff": "inverse_square"}],)");
  const Image light = picture("maps/light.exr");
  for (int i = 0; i < 64 * 64; ++i) {
    const double expected = 3 / std::pow(glm::distance(on_floor(i), dvec3(0.5, 1, 0)), 3);
    ASSERT_NEAR(at(light, i).g, expected, 0.03 * expected) << i;
  }
}

TEST_F(MeshMaps, ALightMapHoldsAllBounces) {
  // Inside a glowing ball the light is its glow over 1 less its albedo. The small plane hardly disturbs that.
  bake(R"({"shape": {"type": "plane", "size": 0.02}},
          {"shape": "sphere", "material": {"color": [0.5, 0.5, 0.5], "emissive": [0.25, 0.25, 0.25], "double_sided": true}})",
       "--maps light --size 16", R"("color_management": false, "lights": [],)");
  EXPECT_NEAR(level(picture("maps/light.exr"), 8, 8), 0.5, 0.015);
}

TEST_F(MeshMaps, IslandsThatTouchInTheMapShareNoLight) {
  bake(R"({"shape": {"type": "mesh", "positions": [0,0,0, 1,0,0, 1,1,0, 0,1,0, 9,0,0, 10,0,0, 10,1,0, 9,1,0],
           "uvs": [0,0, 0.499,0, 0.499,1, 0,1, 0.501,0, 1,0, 1,1, 0.501,1], "indices": [0,1,2, 0,2,3, 4,5,6, 4,6,7]}},
          {"shape": {"type": "plane", "size": 6}, "position": [9.5, 0.5, 2]})",
       "--maps occlusion --reach 4");
  const Image occlusion = picture("maps/occlusion.png");
  for (int y = 0; y < 64; ++y) {
    EXPECT_EQ(level(occlusion, 31, y), 1);
    EXPECT_LT(level(occlusion, 32, y), 0.4);
  }
}

TEST_F(MeshMaps, ASphereHasOneCurvatureAndOneThickness) {
  bake(R"({"shape": {"type": "sphere", "segments": 96}, "scale": 3})", "--maps curvature,thickness");
  const Image curvature = picture("maps/curvature.png");
  const Image thickness = picture("maps/thickness.png");
  for (int i = 0; i < 64 * 64; ++i) {
    ASSERT_NEAR(at(curvature, i).r, 0.6, 0.015) << i;
    // The mean of the chords, weighted by their cosines, is two thirds of the diameter.
    ASSERT_NEAR(at(thickness, i).r, 2.0 / 3, 0.02) << i;
  }
  bake(baked_floor, "--maps curvature");
  EXPECT_NEAR(level(picture("maps/curvature.png"), 9, 9), 0.5, 0.003);
}

TEST_F(MeshMaps, ADomeBecomesNormalsHeightAndColour) {
  bake(R"({"shape": {"type": "plane", "size": 4}},
          {"name": "high", "children": [{"shape": {"type": "plane", "size": 4}},
            {"shape": {"type": "sphere", "segments": 256}, "position": [0, 0, -0.5], "material": {"color": "red"}}]})",
       "--from high --cage 1");
  const Image normal = picture("maps/normal.png");
  const Image height = picture("maps/height.png");
  const Image color = picture("maps/color.png");
  for (int i = 0; i < 64 * 64; ++i) {
    const dvec2 place(on_floor(i).x, -on_floor(i).z);
    if (std::abs(glm::length(place) - std::sqrt(0.75)) < 0.06) continue;
    const bool is_dome = glm::dot(place, place) < 0.75;
    const dvec3 expected = is_dome ? dvec3(place, std::sqrt(1 - glm::dot(place, place))) : dvec3(0, 0, 1);
    ASSERT_LT(glm::distance(2.0 * at(normal, i) - 1.0, expected), 0.012) << i;
    ASSERT_NEAR(at(height, i).r, is_dome ? 0.5 + (expected.z - 0.5) / 2 : 0.5, 0.002) << i;
    ASSERT_EQ(at(color, i).g == 0, is_dome) << i;
  }
}

TEST_F(MeshMaps, TheCageLeavesNoGapAtAHardEdgeAndMissesAreCounted) {
  folder.write("s.json", R"({"objects": [{"shape": {"type": "cube", "size": 1}},
                                         {"shape": {"type": "sphere", "segments": 128}, "material": {"type": "pbr"}}]})");
  ASSERT_EQ(run("texrender bake s.json -o box.glb --object 0 --from 1 --size 128"), 0) << log;
  EXPECT_EQ(log, "");
  ASSERT_EQ(run("texrender bake s.json -o box.glb --object 0 --from 1 --size 128 --cage 0.4"), 0) << log;
  EXPECT_NE(log.find("found no surface within 0.4, and show the mesh's own; give a larger --cage"), log.npos)
      << log;
}

TEST_F(MeshMaps, IdsDifferAndTheLayoutShowsTheEdges) {
  bake(R"({"children": [
         {"shape": {"type": "mesh", "positions": [0,0,0, 1,0,0, 0,1,0], "uvs": [0.1,0.1, 0.4,0.1, 0.1,0.9]}},
         {"shape": {"type": "mesh", "positions": [0,0,1, 1,0,1, 0,1,1], "uvs": [0.6,0.1, 0.9,0.1, 0.6,0.9]}}]})",
       "--maps id,layout");
  EXPECT_EQ(list("maps"), (std::vector<std::string>{"id.png", "layout.png"}));
  const Image id = picture("maps/id.png");
  EXPECT_GT(glm::distance(at(id, 50 * 64 + 10), at(id, 50 * 64 + 42)), 0.5);
  EXPECT_EQ(at(id, 50 * 64 + 10), at(id, 30 * 64 + 8));
  EXPECT_LT(level(picture("maps/layout.png"), 6, 30), 0.2);
  EXPECT_EQ(level(picture("maps/layout.png"), 11, 50), 1);
}

TEST_F(MeshMaps, EachUdimTileGetsItsOwnMaps) {
  bake(R"({"children": [
    {"shape": {"type": "mesh", "positions": [0,0,0, 1,0,0, 0,1,0], "uvs": [0,0, 1,0, 0,1]}, "material": {"type": "pbr", "color": "red"}},
    {"shape": {"type": "mesh", "positions": [2,0,0, 3,0,0, 2,1,0], "uvs": [1,1, 2,1, 1,2]}, "material": {"type": "pbr", "color": "blue"}}]})",
       "--maps material,occlusion");
  EXPECT_EQ(log, "");
  EXPECT_EQ(list("maps"),
            (std::vector<std::string>{"color.1012.png", "color.png", "occlusion.1012.png", "occlusion.png"}));
  EXPECT_EQ(at(picture("maps/color.png"), 50 * 64 + 10), dvec3(1, 0, 0));
  EXPECT_EQ(at(picture("maps/color.1012.png"), 50 * 64 + 10), dvec3(0, 0, 1));
}

TEST_F(MeshMaps, CanBePackedFlippedAndOfAnyShapeAndFormat) {
  bake(R"({"shape": {"type": "plane", "size": 1}, "material": {"type": "pbr", "roughness": 0.2, "metallic": 0.6,
           "bump": {"height": {"type": "gradient", "direction": [0, 1]}, "strength": 1}}})",
       "--pack orm --normals directx --size 48x16 --format webp");
  EXPECT_EQ(list("maps"), (std::vector<std::string>{"color.webp", "height.webp", "normal_dx.webp", "orm.webp"}));
  const Image orm = picture("maps/orm.webp");
  EXPECT_EQ(ivec2(orm.width, orm.height), ivec2(48, 16));
  EXPECT_LT(glm::distance(at(orm, 100), dvec3(1, 0.2, 0.6)), 0.004);
  EXPECT_NEAR(level(picture("maps/normal_dx.webp"), 20, 8, 1), 0.5 + std::sqrt(0.125), 0.005);
}

TEST_F(MeshMaps, BadRequestsAreRefusedAndLoseNothing) {
  folder.write("s.json", R"({"objects": [{"shape": "torus", "material": {"type": "pbr", "color": "wood"}},
    {"shape": "sphere", "position": [90, 0, 0]}, {"shape": {"type": "mesh", "positions": [0,0,0, 1,0,0, 0,1,0]}}]})");
  folder.write("old.glb", "kept");
  for (const auto& [options, message] : std::vector<std::pair<std::string, std::string>>{
           {"-o maps --object 2 --maps occlusion", "has no uvs"},
           {"-o old.glb --object 0 --from 1", "the two meshes lie apart"},
           {"-o old.glb --object 0 --from rock", "no object \"rock\""},
           {"-o maps --object 0 --uv 2", "no second set of uvs"},
           {"-o maps --object 0 --simplify 50", "needs -o FILE.glb"},
           {"-o maps --object 0 --maps shine", "shine"},
           {"-o old.glb --format exr", "holds png or jpg"}}) {
    EXPECT_EQ(run("texrender bake s.json --size 32 " + options), 2) << options;
    EXPECT_NE(log.find(message), log.npos) << log;
  }
  EXPECT_EQ(run("ulimit -f 8 && texrender bake s.json --size 64 -o old.glb"), 3) << log;
  EXPECT_EQ(folder.read("old.glb"), "kept");
  EXPECT_EQ(list(""), (std::vector<std::string>{"old.glb", "s.json", "stderr", "stdout"}));
  EXPECT_EQ(run("texrender bake s.json --size 8 --object 0 -o new.gltf"), 0) << log;
  EXPECT_NE(log.find("new.gltf becomes a folder of maps"), log.npos) << log;
}

}  // namespace
}  // namespace texrender::testing
