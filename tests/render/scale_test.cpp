// Scenes that are vast, or far from the origin.
#include <algorithm>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

const dvec3 survey(512345.678, 5412345.678, 310);

TEST(Scale, AHugeFloorClipsNothingAndKeepsItsPattern) {
  const Eye eye{{0.2, 1.7, 4}, {0, 1, 0}};
  for (const char* texture : {R"("coords": "xy", "scale": 1)", R"("scale": 1e7)"}) {
    const std::string scene = with(
        R"($, "objects": [{"shape": {"type": "plane", "size": 1e7}, "rotation": [-90, 0, 0], "material": {"type": "unlit",
      "color": {"type": "checker", "colors": [0, 1], $}}}, {"shape": "sphere", "position": [0, 1, 0], "material": {"type": "unlit", "color": "red"}}])",
        {eye.key(), texture});
    EXPECT_SHOWS(draw(scene, {64, 64}), {1e-4}, [&](dvec2 uv) -> Answer {
      const dvec3 ray = eye.ray(uv);
      const double miss = glm::length(glm::cross(dvec3(0, 1, 0) - eye.position, ray));
      if (miss < 1.01) return miss < 0.99 ? dvec3(1, 0, 0) : Answer();
      const dvec3 point = eye.position - ray * eye.position.y / ray.y;
      const dvec2 cell(point.x, -point.z);
      const dvec2 to_border = glm::abs(cell - glm::round(cell));
      if (ray.y > -0.02 || std::min(to_border.x, to_border.y) < 0.002) return {};
      return std::abs(std::fmod(std::floor(cell.x) + std::floor(cell.y), 2));
    }) << texture;
  }
}

/// A pyramid a centimetre across, with its corners at `origin`, in each format that can hold it there.
std::vector<std::string> pyramids(const TemporaryFolder& folder, const dvec3& origin) {
  const std::vector<dvec3> corners{{0, 0, 0},    {0.01, 0, 0},      {0.004, 0.002, 0.003},
                                   {0.01, 0, 0}, {0.005, 0.009, 0}, {0.004, 0.002, 0.003}};
  std::string obj;
  std::string stl = "solid a\n";
  std::string ply =
      "ply\nformat ascii 1.0\nelement vertex 6\nproperty double x\nproperty double y\nproperty double z\n"
      "element face 2\nproperty list uchar int vertex_indices\nend_header\n";
  std::string listed;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const dvec3 corner = origin + corners[i];
    const std::string numbers = with("$ $ $\n", {corner.x, corner.y, corner.z});
    obj += "v " + numbers;
    stl += (i % 3 == 0 ? "facet normal 0 0 0\nouter loop\nvertex " : "vertex ") + numbers +
           (i % 3 == 2 ? "endloop\nendfacet\n" : "");
    ply += numbers;
    listed += with(i == 0 ? "$" : ", $", {corner});
  }
  const auto file = [&](const char* name, const std::string& text) { return '"' + folder.write(name, text) + '"'; };
  // Three corners of floats, (0, 0, 0), (1, 0, 0) and (0, 1, 0), in two nodes.
  const std::string gltf =
      with(R"({"asset": {"version": "2.0"}, "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}],
    "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"}],
    "nodes": [{"mesh": 0, "translation": $, "scale": [0.01, 0.01, 0.01]}, {"mesh": 0, "translation": $, "scale": [0.004, 0.004, 0.004]}]})",
           {origin, origin + dvec3(0.001, 0.001, 0.001)});
  return {file("a.obj", obj + "f 1 2 3\nf 4 5 6\n"), file("a.stl", stl + "endsolid a\n"),
          file("a.ply", ply + "3 0 1 2\n3 3 4 5\n"), file("a.gltf", gltf),
          with(R"({"type": "mesh", "positions": [$]})", {listed})};
}

TEST(Scale, ModelsInSurveyCoordinatesDrawAsAtTheOrigin) {
  const TemporaryFolder near_folder;
  const TemporaryFolder far_folder;
  const std::vector<std::string> near = pyramids(near_folder, dvec3(0));
  const std::vector<std::string> far = pyramids(far_folder, survey);
  const auto picture = [](const std::string& shape) {
    return draw(with(R"("camera": {"orbit": [25, 20]}, "background": 1, "ground_shadow": true,
      "lights": [{"from": [1, 1, 1], "shadows": true}], "objects": [{"shape": $, "material": {}}])",
                     {shape}),
                {48, 48});
  };
  for (std::size_t i = 0; i < near.size(); ++i) EXPECT_SHOWS(picture(far[i]), {0.01}, picture(near[i])) << near[i];
}

TEST(Scale, PatternsFarFromTheOriginAreThoseOfTheirCoordinates) {
  // An offset takes the far plane's coordinates back to those of a plane at the origin.
  for (const char* type : {R"("checker")", R"("noise", "octaves": 3)", R"("marble")", R"("wood")", R"("cells")",
                           R"("bricks")", R"("dots")", R"("gradient")"}) {
    const auto picture = [&](const dvec3& place) {
      return draw(with(R"("objects": [{"shape": "plane", "position": $, "material": {"type": "unlit",
        "color": {"type": $, "coords": "world", "scale": 3, "offset": $}}}])",
                       {place, type, dvec3(0.3, 0.2, 0.1) - 3.0 * place}),
                  {.samples = 4});
    };
    EXPECT_SHOWS(picture(survey), {2e-3}, picture(dvec3(0))) << type;
  }
}

TEST(Scale, FarPatternsDoNotDependOnWhereTheCameraStands) {
  // Each camera measures from its own place, so this shows whether what is taken off leaves a pattern as it was.
  for (
      const char* type :
      {R"("checker", "scale": 5)", R"("noise", "scale": 3, "octaves": 4)", R"("noise", "scale": 3, "tile": true)",
       R"("marble", "scale": 2)", R"("wood")", R"("cells")", R"("bricks")",
       R"("dots", "stagger": 0.5, "warp": {"frequency": 0.37})",
       R"("pixels", "width": 2, "height": 1, "format": "luminance", "data": [0, 255], "wrap": "mirror", "rotation": 20)"}) {
    for (const dvec3& place : {survey, dvec3(40, 50, 3)}) {
      const auto picture = [&](double shift) {
        const dvec3 target = place + dvec3(shift, shift, 0);
        return draw(
            with(
                R"("camera": {"projection": "orthographic", "position": $, "target": $, "height": 2}, "objects": [{"shape": "plane",
          "scale": 8, "position": $, "material": {"type": "unlit", "color": {"type": $, "coords": "world"}}}])",
                {target + dvec3(0, 0, 1 + 4 * shift), target, place + dvec3(0, 0, 0.13), type}),
            {64, 64, 4});
      };
      const Picture first = picture(0);
      EXPECT_SHOWS(picture(0.75), {0.01},
                   [&](dvec2 uv) { return std::max(uv.x, uv.y) < 0.6 ? first.at(uv + 0.375) : Answer(); })
          << type << place.x;
    }
  }
}

TEST(Scale, TrianglesFinerThanTheSamplesLeaveNoHole) {
  for (const int samples : {1, 4, 9}) {
    const Picture ball =
        draw(R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 2}, "background": "black",
        "objects": [{"shape": {"type": "sphere", "segments": 400}, "rotation": [20, 30, 40], "material": {"type": "unlit", "color": "white"}}])",
             {64, 64, samples});
    EXPECT_SHOWS(ball, {1e-5}, [](dvec2 uv) { return ball_point(uv) ? Answer(1.0) : Answer(); });
  }
}

TEST(Scale, ShadowsDoNotDependOnHowFarParallelRaysHaveCome) {
  const auto from = [](double distance) {
    return draw(
        with(
            R"("camera": {"projection": "orthographic", "position": $, "height": 4}, "lights": [{"from": [1, 2, 0.6], "shadows": true}],
      "objects": [{"shape": {"type": "plane", "size": 40}, "rotation": [-90, 0, 0], "position": [0, -0.5, 0], "material": {}},
                  {"shape": "cube", "material": {"opacity": 0.7}}])",
            {distance * toward(30, 20)}),
        {48, 48});
  };
  EXPECT_SHOWS(from(1e6), {0.01}, from(30));
}

}  // namespace
}  // namespace texrender::testing
