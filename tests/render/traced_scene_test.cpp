// A traced scene means what it does when it is rasterised: its textures, shapes, cameras and keys.
#include <map>

#include "base/parallel.hpp"
#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

/// The mean difference between the traced and the rasterised picture, each reduced to blocks of so many pixels
/// across.
double mean_difference(const std::string& scene, Options options = {}, int block = 1) {
  const Picture traced = trace(scene, 32, options, R"("bounces": 0)");
  options.samples = 36;
  const Picture raster = draw(scene, options);
  std::map<std::pair<int, int>, dvec4> blocks;
  for (int y = 0; y < raster.height; ++y) {
    for (int x = 0; x < raster.width; ++x) blocks[{x / block, y / block}] += raster.at(x, y) - traced.at(x, y);
  }
  double sum = 0;
  for (const auto& [place, difference] : blocks) sum += glm::length(difference) / std::sqrt(3);
  return sum / static_cast<double>(raster.pixels.size());
}

std::string on_turned_cube(const std::string& material) {
  return with(
      R"("camera": {"position": [0.4, 0.3, 2.6]}, "lights": [{"from": [1, 2, 3]}], "environment": {"type": "normalization"}, "background": 0, "objects": [{"shape": "cube",
    "position": [0.1, 0, 0], "rotation": [20, 30, 0], "scale": [-1.2, 1, 0.9], "material": $}])",
      {material});
}

TEST(TracedTextures, LieWhereTheyDoInARasterPicture) {
  for (const char* coords :
       {"uv", "object", "world", "eye", "screen", "spherical", "cylindrical", "cubical", "triplanar"}) {
    EXPECT_LT(mean_difference(on_turned_cube(unlit(with(
                  R"({"type": "checker", "scale": 2.3, "offset": [0.1, 0.2, 0.3], "coords": "$"})", {coords})))),
              0.007)
        << coords;
  }
  const TemporaryFolder folder;
  const std::string image = write_image(folder, "uv.png", {16, 16}, [](dvec2 uv) { return dvec4(uv, 0, 1); });
  for (
      const std::string& texture :
      {with(R"({"path": "$", "wrap": "clamp"})", {image}), std::string(R"({"type": "environment"})"),
       std::string(R"({"type": "noise", "scale": 2, "octaves": 2})"),
       std::string(
           R"({"type": "glsl", "code": "vec4 texture_color(vec3 p) { return vec4(normalize(abs(dFdx(p.xy))), 0.0, 1.0); }"})")}) {
    EXPECT_LT(mean_difference(on_turned_cube(unlit(texture))), 0.007) << texture;
  }
}

TEST(TracedTextures, GiveTheSameRelief) {
  const TemporaryFolder folder;
  const std::string map = write_image(
      folder, "n.png", {16, 16}, [](dvec2 uv) { return dvec4(stored(glm::normalize(dvec3(uv - 0.3, 1))), 1); });
  const char* hills = R"({"height": {"type": "noise", "scale": 2, "octaves": 1}, "strength": 0.1})";
  for (const std::string& relief :
       {with(R"("normal": {"path": "$", "wrap": "clamp"})", {map}), with(R"("bump": $)", {hills})}) {
    const std::string scene = on_turned_cube(with(R"({"color": 1, $})", {relief}));
    EXPECT_LT(mean_difference(scene), 0.007) << relief;
    EXPECT_FALSE(shows(trace(scene, 4), {0.05}, trace(on_turned_cube(R"({"color": 1})"), 4))) << relief;
  }
  EXPECT_LT(mean_difference(with(R"("lights": [{"from": [0.2, 0.1, 1]}], $)",
                                 {on_ball(with(R"({"color": 1, "displacement": $})", {hills}))})),
            0.007);
}

TEST(TracedTextures, FillEverySlotAtOnce) {
  std::string slots;
  for (const char* slot :
       {"color", "emissive", "metallic", "roughness", "specular", "specular_color", "occlusion", "clearcoat",
        "clearcoat_roughness", "sheen_color", "sheen_roughness", "iridescence", "anisotropy", "transmission",
        "attenuation_color", "attenuation_distance", "dispersion", "opacity"})
    slots += with(R"("$": "half", )", {slot});
  const auto with_half = [&](const char* half) {
    return trace(with(R"("textures": {"half": $}, "environment": "studio", $)",
                      {half, on_ball(with(R"({"type": "pbr", $"thickness": 1,
      "normal": {"map": [0.6, 0.5, 1]}, "clearcoat_normal": {"map": [0.5, 0.6, 1]}})",
                                          {slots}))}),
                 64, {.width = 8, .height = 8, .managed = false});
  };
  EXPECT_COLOR(with_half(R"({"type": "checker", "colors": [0.5, 0.5]})").mean(), with_half("0.5").mean(), {0.003});
}

TEST(TracedSurfaces, CoverWhatTheyDoInARasterPicture) {
  for (const char* keys : {R"("opacity": 0.4, "double_sided": true)",
                           R"("opacity": {"type": "checker", "scale": 3}, "alpha_cutoff": 0.5)",
                           R"("wireframe": true, "wire_width": 2)"})
    EXPECT_LT(mean_difference(on_turned_cube(with(R"({"type": "unlit", "color": "orange", $})", {keys}))), 0.008)
        << keys;
  EXPECT_LT(
      mean_difference(with(
          R"("camera": {"position": [0, 0, 3]}, "objects": [{"shape": {"type": "points", "positions": [[0, 0, 0], [0.5, 0.3, -1], [-0.6, -0.6, 0.5]], "size": 11, "round": true},
    "material": $}])",
          {unlit(R"({"type": "gradient"})")})),
      0.004);
  const TemporaryFolder folder;
  const std::string lines = folder.write("lines.obj", "v -1 -1 0\nv 1 0.5 -1\nv 0 1 0\nl 1 2 3\n");
  EXPECT_LT(mean_difference(with(R"("camera": {"position": [0, 0, 4]}, "objects": [{"shape": "$", "material": $}])",
                                 {lines, unlit("1")})),
            0.005);
}

TEST(TracedSurfaces, TheLaterOfTwoInOnePlaneShows) {
  const std::string scene = with(
      R"("camera": {"position": [1, 2, 3], "fov": 10}, "lights": [{}], "objects": [{"shape": {"type": "plane", "size": 50}, "material": {"color": "red"}},
    {"shape": {"type": "plane", "size": 3}, "rotation": [0, 0, 17], "material": {"color": "lime"}}])",
      {});
  EXPECT_SHOWS(trace(scene, 8), {1e-4}, dvec3(0, 1, 0));
}

TEST(TracedSurfaces, BackFacesAreUnseenButBlockLight) {
  const char* scene =
      R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1}, "lights": [{}], "objects": [
    {"shape": "plane", "material": {"color": 1, "emissive": "blue"}}, {"shape": "plane", "position": [0, 0, 1], "scale": 2, "rotation": [180, 0, 0], "material": {"color": 0}}])";
  EXPECT_SHOWS(trace(scene, 8), {1e-5}, dvec3(0, 0, 1));
}

TEST(TracedSurfaces, KeepAnOcclusionMapUnlessItIsAGltfs) {
  EXPECT_COLOR(
      trace(R"("lights": ["ambient"], )" + on_plane(R"({"type": "pbr", "color": 1, "occlusion": 0.25})"), 64)
          .mean(),
      0.25, {0.003});
  const TemporaryFolder folder;
  write_image(folder, "dark.png", {2, 2}, [](dvec2) { return dvec4(0, 0, 0, 1); });
  const std::array<float, 15> numbers{-9, -9, 0, 9, -9, 0, 0, 9, 0};
  folder.write("data.bin", ByteView(reinterpret_cast<const std::uint8_t*>(numbers.data()), sizeof numbers));
  const std::string model = folder.write(
      "shaded.gltf", R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
    "materials": [{"occlusionTexture": {"index": 0}}], "textures": [{"source": 0}], "images": [{"uri": "dark.png"}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}, {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC2"}],
    "bufferViews": [{"buffer": 0, "byteLength": 60}], "buffers": [{"uri": "data.bin", "byteLength": 60}]})");
  const std::string scene =
      with(R"("lights": ["ambient"], "camera": {"position": [0, 0, 2]}, "objects": [{"shape": "$"}])", {model});
  EXPECT_COLOR(draw(scene).mean(), 0, {1e-5});
  EXPECT_COLOR(trace(scene, 64).mean(), 1, {0.01});
}

TEST(TracedCameras, SeeWhatTheyDoInARasterPicture) {
  for (const char* camera :
       {R"("projection": "equirect")", R"("projection": "fisheye", "fov": 200)", R"("projection": "cross")",
        R"("projection": "dual_fisheye")", R"("projection": "octahedral")", R"("projection": "eac")",
        R"("projection": "paraboloid")", R"("projection": "sphere")", R"("projection": "vertical_cross")",
        R"("intrinsics": [30, 50, 20, 14])", R"("projection": "orthographic", "height": 5)"}) {
    const std::string scene = with(
        R"("camera": {"position": [0.2, 0.1, 1.6], $}, "background": "navy", "objects": [{"shape": "sphere", "material": $},
      {"shape": "cube", "position": [1, 1, 3], "material": $}])",
        {camera, unlit(R"({"type": "gradient", "coords": "xy"})"), unlit(R"("orange")")});
    // The rasteriser resamples a layout from the faces of a cube, which blurs its edges.
    EXPECT_LT(mean_difference(scene, {96, 48}, 6), 0.007) << camera;
  }
}

TEST(TracedOutput, HasTheSameToneMapsAndAlpha) {
  const std::string scene =
      R"("background": "transparent", "lights": [{"intensity": 3}], )" + on_ball(R"({"color": "coral"})");
  for (const char* tonemap : {"none", "neutral", "aces"})
    EXPECT_LT(mean_difference(scene, {.bytes = true, .tonemap = tonemap, .exposure = -0.5}), 0.012) << tonemap;
}

TEST(TracedOutput, DataPassesAreThoseOfTheRasteriser) {
  for (const char* pass : {"albedo", "normal", "uv", "depth", "mask"})
    EXPECT_SHOWS(trace(on_turned_cube("{}"), 4, {.pass = pass}), {}, draw(on_turned_cube("{}"), {.pass = pass}))
        << pass;
}

TEST(TracedOutput, ANestedSceneIsTracedUnlessItSaysOtherwise) {
  const auto showing = [](const char* keys) {
    return trace(
        baked(with(
            R"({"type": "scene", "scene": {$"output": {"width": 8, "height": 8}, "lights": [{}], "camera": {"position": [0, 0, 0.5]}, "objects": [
      {"shape": "plane", "material": {"color": 1}}, {"shape": "plane", "position": [0, 0, 1]}]}})",
            {keys})),
        1, {8, 8}, R"("bounces": 0)");
  };
  EXPECT_SHOWS(showing(""), {}, 0.0);
  EXPECT_SHOWS(showing(R"("trace": false, )"), {1e-5}, 1);
}

TEST(TracedOutput, IsTheSameOnAnyNumberOfCoresButNotWithAnotherSeed) {
  const char* scene =
      R"("environment": "studio", "ground_shadow": true, "objects": [{"shape": "teapot", "material": {"type": "pbr", "color": {"type": "noise"}}},
    {"shape": "sphere", "position": [1, 0, 1], "material": {"type": "pbr", "transmission": 1, "thickness": 1, "opacity": 0.8}}])";
  const int cores = thread_limit();
  const Picture on_all = trace(scene, 24, {96, 96});
  limit_threads(1);
  const Picture on_one = trace(scene, 24, {96, 96});
  limit_threads(cores);
  EXPECT_SHOWS(on_one, {}, on_all);
  EXPECT_FALSE(shows(trace(scene, 24, {96, 96}, R"("seed": 1)"), {0.01}, on_all));
}

TEST(CameraVisible, HidesAnObjectFromARasterCameraButNotFromLampsOrMirrors) {
  const auto scene = [](const char* material) {
    return with(
        R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 0.5}, "lights": [{"shadows": true}], "objects": [{"shape": "plane", "material": $},
      {"shape": "cube", "position": [0, 0, 2], "camera_visible": false, "material": {"type": "unlit", "color": "red"}}])",
        {material});
  };
  EXPECT_SHOWS(draw(scene(R"({"color": 1, "emissive": "blue"})")), {1e-4}, dvec3(0, 0, 1));
  EXPECT_SHOWS(draw(scene(R"({"type": "mirror", "color": 1, "environment": "planar"})")), {1e-4}, dvec3(1, 0, 0));
}

TEST(CameraVisible, LeavesAnObjectOutOfTheFraming) {
  const std::string ball = with(R"({"shape": "sphere", "material": $})", {unlit("1")});
  EXPECT_SHOWS(
      draw(with(R"("objects": [$, {"shape": "cube", "position": [9, 9, 0], "camera_visible": false}])", {ball})),
      {}, draw(with(R"("objects": [$])", {ball})));
}

TEST(TraceKeys, RefuseBadValues) {
  EXPECT_CONTAINS(refusal_of_scene(R"("trace": {"samples": 0})"), "65,536");
  EXPECT_CONTAINS(refusal_of_scene(R"("trace": {"bounces": 257})"), "limit of 256");
  EXPECT_CONTAINS(refusal_of_scene(R"("trace": {"clamp": -1})"), "from 0");
  EXPECT_CONTAINS(refusal_of_scene(R"("trace": {"denoise": "magic"})"), "none");
  EXPECT_CONTAINS(refusal_of_scene(R"("trace": {"sample": 4})"), "samples");
  EXPECT_CONTAINS(refusal_of_scene(R"("trace": 64)"), "true or false");
  EXPECT_CONTAINS(refusal_of_scene(R"("lights": [{"type": "point", "radius": -1}])"), "from 0");
  EXPECT_CONTAINS(refusal_of_scene(R"("lights": [{"angular_diameter": 200}])"), "180");
}

}  // namespace
}  // namespace texrender::testing
