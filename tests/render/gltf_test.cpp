// glTF files, drawn.
#include "model/fixture.hpp"
#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

/// A square from -0.5 to 0.5, with uvs, whose material is the first.
class DrawnGltf : public GltfTest {
protected:
  DrawnGltf() {
    add("VEC3", 4, packed<vec3>({{-0.5, -0.5, 0}, {0.5, -0.5, 0}, {-0.5, 0.5, 0}, {0.5, 0.5, 0}}));
    add("VEC2", 4, packed<vec2>({{0, 1}, {1, 1}, {0, 0}, {1, 0}}));
    set_square("");
  }

  void set_square(const std::string& more) {
    set_primitive(R"("attributes": {"POSITION": 1, "TEXCOORD_0": 2}, "mode": 5, "material": 0)" + more);
  }

  void add_texture(dvec4 color) {
    write_image(folder, "map.png", {2, 2}, [&](dvec2) { return color; });
    lists["images"] = R"({"uri": "map.png"})";
    lists["textures"] = R"({"source": 0})";
  }

  std::string shape(const std::string& keys = "") {
    return with(R"("shape": {"path": "$"$})", {folder.write("a.glb", glb()), keys});
  }

  static std::string in_front(const std::string& object) {
    return with(R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1}, "objects": [{$}])",
                {object});
  }

  /// With no sRGB curve, the scene's numbers are the file's.
  void expect_as(const std::string& extensions, const std::string& keys) {
    lists["materials"] =
        R"({"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.3, "baseColorFactor": [0.8, 0.7, 0.6, 1]}, "extensions": {)" +
        extensions + "}}";
    const auto lit = [](const std::string& object) {
      return draw(
          R"("environment": "normalization", "background": "checker", "lights": ["environment", {"from": [2, 1, 2]}], )" +
              in_front(object + R"(, "rotation": [20, 30, 0], "scale": 2)"),
          {.managed = false});
    };
    const auto plane = [&](const std::string& more) {
      return lit(R"("shape": "plane", "material": {"type": "pbr", "roughness": 0.3, "color": [0.8, 0.7, 0.6])" +
                 more + "}");
    };
    const Picture expected = plane(", " + keys);
    EXPECT_SHOWS(lit(shape()), {4e-3}, expected) << extensions;
    EXPECT_FALSE(shows(plane(""), {8e-3}, expected)) << keys;
  }
};

TEST_F(DrawnGltf, AnAdjustedValueTakesThePlaceOfTheFactorAndATextureOfBoth) {
  add_texture({0.2, 0.6, 0.8, 1});
  lists["materials"] =
      R"({"name": "cloth", "pbrMetallicRoughness": {"baseColorFactor": [0.5, 0.5, 0.5, 0.6], "baseColorTexture": {"index": 0}},
    "alphaMode": "BLEND", "emissiveTexture": {"index": 0}})";
  const auto shown = [&](const char* pass, const char* changes) {
    return draw(R"("lights": [], )" + in_front(shape(with(R"(, "adjust": {$})", {changes}))),
                {.managed = false, .pass = pass});
  };
  EXPECT_SHOWS(shown("albedo", R"("cloth": {"color": [1, 0.5, 0]})"), {1e-3}, 0.6 * dvec3(0.2, 0.3, 0));
  EXPECT_SHOWS(shown("albedo", R"("cloth": {"color": [1, 0.5, 0]}, "*": {"color": 0, "opacity": 0.5})"), {1e-3},
               0.3 * dvec3(0.2, 0.3, 0));
  EXPECT_SHOWS(shown("albedo", R"("*": {"color": {"type": "checker", "colors": ["lime", "lime"]}})"), {1e-3},
               dvec3(0, 1, 0));
  // The file's factor is 0, so without the change its map would not even be read.
  EXPECT_SHOWS(shown("color", R"("cloth": {"emissive": 0.5})"), {1e-3}, 0.3 * dvec3(0.2, 0.6, 0.8));
  EXPECT_CONTAINS(refusal_of([&] { shown("color", R"("silk": {"color": 1})"); }), "cloth");
  EXPECT_CONTAINS(refusal_of([&] { shown("color", R"("cloth": {"colour": 1})"); }), "color");
  EXPECT_CONTAINS(warnings_of(in_front(shape(R"(, "materials": {"cloth": {"color": "red"}})"))), "adjust");
  EXPECT_EQ(warnings_of(in_front(shape(R"(, "adjust": {"cloth": {"sheen_roughness": 0.5}})"))), "");
}

TEST_F(DrawnGltf, AnAdjustedMaterialKeepsItsOtherLayers) {
  const auto velvet = [&](const char* color, const std::string& keys) {
    lists["materials"] = with(
        R"({"pbrMetallicRoughness": {"metallicFactor": 0, "baseColorFactor": $}, "extensions": {"KHR_materials_sheen": {"sheenColorFactor": [1, 1, 0], "sheenRoughnessFactor": 0.6}}})",
        {color});
    return draw(in_front(shape(keys) + R"(, "rotation": [0, 60, 0], "scale": 3)"));
  };
  EXPECT_SHOWS(velvet("[1, 0, 0, 1]", R"(, "adjust": {"*": {"color": "blue"}})"), {1e-5},
               velvet("[0, 0, 1, 1]", ""));
}

TEST_F(DrawnGltf, HiddenPartsAreNeitherDrawnNorFramedAndLampsCanBeLeftOut) {
  lists["materials"] = R"({"name": "felt", "pbrMetallicRoughness": {"metallicFactor": 0}})";
  const auto model = [&](const std::string& nodes, const std::string& keys) {
    lists["nodes"] = nodes;
    return with(R"("environment": 0, "objects": [{$}])", {shape(keys)});
  };
  lists.erase("scenes");
  members = R"(, "extensions": {"KHR_lights_punctual": {"lights": [{"type": "directional"}]}})";
  const std::string lit =
      R"({"mesh": 0, "name": "seat"}, {"name": "bulb", "extensions": {"KHR_lights_punctual": {"light": 0}}})";
  const std::string with_stand =
      lit + R"(, {"name": "stand.001", "children": [3]}, {"mesh": 0, "translation": [5, 0, 0]})";
  const Picture alone = draw(model(lit, ""));
  EXPECT_GT(alone.mean().g, 0.1);
  EXPECT_SHOWS(draw(model(with_stand, R"(, "hide": ["stand*"])")), {}, alone);
  for (const char* keys : {R"(, "lights": false)", R"(, "hide": ["bulb"])", R"(, "hide": ["felt"])"})
    EXPECT_SHOWS(draw(model(with_stand, keys)), {1e-6}, 0.0) << keys;
  EXPECT_CONTAINS(warnings_of(model(lit, R"(, "hide": ["sofa"])")), "matches no node");
}

TEST_F(DrawnGltf, PointersAnimateMaterialsLampsAndVisibility) {
  add_texture({0.2, 0.6, 0.8, 1});
  add("SCALAR", 2, packed<float>({0, 2}));
  add("VEC3", 2, packed<vec3>({vec3(0), {1, 1, 0}}));
  add("SCALAR", 2, packed<std::uint8_t>({1, 0}), 5121);
  lists["materials"] = R"({"emissiveTexture": {"index": 0}, "pbrMetallicRoughness": {"metallicFactor": 0}})";
  lists["nodes"] = R"({"children": [1], "extensions": {"KHR_lights_punctual": {"light": 0}}}, {"mesh": 0})";
  members = R"(, "extensions": {"KHR_lights_punctual": {"lights": [{"type": "directional", "intensity": 0}]}})";
  const auto animate = [&](const char* pointer, int output) {
    lists["animations"] =
        with(R"({"samplers": [{"input": 3, "output": $, "interpolation": "$"}], "channels": [{"sampler": 0,
      "target": {"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": "$"}}}}]})",
             {output, output == 5 ? "STEP" : "LINEAR", pointer});
  };
  animate("/materials/0/emissiveFactor", 4);
  EXPECT_SHOWS(Picture(Job(session(), "scene",
                           scene_text(R"("lights": [], )" + in_front(shape()), {.managed = false}), {.time = 1})
                           .render_frame(0, ImageFormat::Exr)),
               {1e-3}, dvec3(0.1, 0.3, 0));
  animate("/extensions/KHR_lights_punctual/lights/0/intensity", 3);
  EXPECT_FLOAT_EQ(model()->pose(0.5, "").lights.at(0).intensity, 0.5 / pi);
  animate("/nodes/0/translation", 4);
  EXPECT_EQ(model()->pose(2, "").parts.at(0).model_from_mesh[3], dvec4(1, 1, 0, 1));
  animate("/nodes/0/extensions/KHR_node_visibility/visible", 5);
  EXPECT_EQ(model()->pose(1.9, "").parts.size(), 1U);
  EXPECT_EQ(model()->pose(2, "").parts.size() + model()->pose(2, "").lights.size(), 0U);
  animate("/scenes/0/name", 3);
  EXPECT_CONTAINS(model()->warnings.at(0), "/scenes/0/name");
  lists["nodes"] = R"({"mesh": 0, "extensions": {"KHR_node_visibility": {"visible": false}}})";
  EXPECT_TRUE(model()->pose({}, "").parts.empty());
}

TEST_F(DrawnGltf, ACameraShowsOnlyWhatLiesBetweenItsClipPlanes) {
  lists.erase("scenes");
  lists["materials"] =
      R"({"extensions": {"KHR_materials_unlit": {}}, "alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.5]}})";
  lists["nodes"] =
      R"({"camera": 0}, {"mesh": 0, "translation": [0, 0, -1]}, {"mesh": 0, "translation": [0, 0, -2]}, {"mesh": 0, "translation": [0, 0, -3]})";
  for (const char* lens : {R"("type": "perspective", "perspective": {"yfov": 0.1)",
                           R"("type": "orthographic", "orthographic": {"ymag": 0.2)"}) {
    for (const auto& [planes, layers] : {std::pair(R"("znear": 0.5, "zfar": 9)", 3),
                                         {R"("znear": 1.5, "zfar": 9)", 2},
                                         {R"("znear": 1.5, "zfar": 2.5)", 1}}) {
      lists["cameras"] = with("{$, $}}", {lens, planes});
      const std::string scene = with(R"("camera": {"name": 0}, "background": 0, "objects": [{$}])", {shape()});
      EXPECT_SHOWS(draw(scene), {1e-3}, 1 - std::pow(0.5, layers)) << lens << planes;
      EXPECT_COLOR(trace(scene, 16).mean(), 1 - std::pow(0.5, layers), {0.01}) << lens << planes;
    }
  }
}

TEST_F(DrawnGltf, ALostEmissiveMapDoesNotGlowAndAClearBoxIsNotFramed) {
  lists["images"] = R"({"uri": "lost.png"})";
  lists["textures"] = R"({"source": 0})";
  lists["materials"] =
      R"({"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0}}, {"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0]}})";
  EXPECT_SHOWS(draw(R"("lights": [], )" + in_front(shape())), {}, 0.0);
  const Picture alone = draw(with(R"("objects": [{$}])", {shape()}), {.pass = "mask"});
  lists.erase("scenes");
  lists["meshes"] += R"(, {"primitives": [{"attributes": {"POSITION": 1}, "mode": 5, "material": 1}]})";
  lists["nodes"] = R"({"mesh": 0}, {"mesh": 1, "scale": [90, 90, 90]})";
  EXPECT_SHOWS(draw(with(R"("objects": [{$}])", {shape()}), {.pass = "mask"}), {}, alone);
}

TEST_F(DrawnGltf, MaterialExtensionsMeanWhatTheKeysDo) {
  add_texture({0.2, 0.6, 0.8, 0.4});
  expect_as(
      R"("KHR_materials_transmission": {"transmissionFactor": 0.9, "transmissionTexture": {"index": 0}},
               "KHR_materials_volume": {"thicknessFactor": 0.2, "thicknessTexture": {"index": 0}, "attenuationColor": [1, 0.5, 0.2], "attenuationDistance": 0.3},
               "KHR_materials_dispersion": {"dispersion": 5})",
      R"("transmission": 0.18, "thickness": 0.12, "attenuation_color": [1, 0.5, 0.2], "attenuation_distance": 0.3, "dispersion": 5)");
  expect_as(
      R"("KHR_materials_sheen": {"sheenColorFactor": [1, 0.5, 1], "sheenColorTexture": {"index": 0}, "sheenRoughnessFactor": 1, "sheenRoughnessTexture": {"index": 0}})",
      R"("sheen_color": [0.2, 0.3, 0.8], "sheen_roughness": 0.4)");
  expect_as(
      R"("KHR_materials_iridescence": {"iridescenceFactor": 1, "iridescenceIor": 2, "iridescenceThicknessTexture": {"index": 0}})",
      R"("iridescence": 1, "iridescence_ior": 2, "iridescence_thickness": 280)");
  expect_as(
      R"("KHR_materials_anisotropy": {"anisotropyStrength": 1, "anisotropyRotation": 0.5, "anisotropyTexture": {"index": 0}})",
      with(R"("anisotropy": 0.8, "anisotropy_rotation": $)", {(0.5 + std::atan2(0.2, -0.6)) * 180 / pi}));
}

TEST_F(DrawnGltf, SpecularGlossinessReplacesTheMetallicMaterial) {
  add_texture({1, 0.6, 0.2, 1});
  lists["materials"] = R"({"extensions": {"KHR_materials_pbrSpecularGlossiness": {
      "diffuseFactor": [0, 0.2, 1, 1], "specularFactor": [0.5, 0.5, 0.5], "specularGlossinessTexture": {"index": 0}}}})";
  EXPECT_SHOWS(draw(R"("environment": 1, )" + in_front(shape()), {.managed = false}), {2e-3},
               dvec3(0.5, 0.3, 0.1) + 0.5 * dvec3(0, 0.2, 1));
}

TEST_F(DrawnGltf, VariantsAndNamedMaterialsReplaceTheFilesOwn) {
  const char* painted =
      R"({"name": "$", "pbrMetallicRoughness": {"baseColorFactor": $}, "extensions": {"KHR_materials_unlit": {}}})";
  lists["materials"] = with(painted, {"Paint", "[1, 0, 0, 1]"}) + "," + with(painted, {"Moss", "[0, 1, 0, 1]"});
  members =
      R"(, "extensionsRequired": ["KHR_materials_variants"], "extensions": {"KHR_materials_variants": {"variants": [{"name": "Plain"}, {"name": "Forest"}]}})";
  set_square(R"(, "extensions": {"KHR_materials_variants": {"mappings": [{"material": 1, "variants": [1]}]}})");
  const auto seen = [&](const std::string& keys) { return draw(in_front(shape(keys))); };
  EXPECT_SHOWS(seen(""), {1e-5}, dvec3(1, 0, 0));
  EXPECT_SHOWS(seen(R"(, "variant": "Plain")"), {1e-5}, dvec3(1, 0, 0));
  EXPECT_SHOWS(seen(R"(, "variant": "Forest")"), {1e-5}, dvec3(0, 1, 0));
  EXPECT_SHOWS(seen(R"(, "materials": {"Paint": {"type": "unlit", "color": "blue"}})"), {1e-5}, dvec3(0, 0, 1));
  EXPECT_SHOWS(seen(R"(, "variant": "Forest", "materials": {"Paint": "unlit"})"), {1e-5}, dvec3(0, 1, 0));
  EXPECT_CONTAINS(refusal_of_scene(in_front(shape(R"(, "variant": "Sea")"))),
                  R"(no variant "Sea"; it has "Plain", "Forest")");
  EXPECT_CONTAINS(refusal_of_scene(in_front(shape(R"(, "materials": {"Rust": "unlit"})"))),
                  R"(no material "Rust"; it has "Paint", "Moss")");
}

TEST_F(DrawnGltf, SuppliedTangentsHoldForASecondUvSet) {
  add("VEC2", 4, packed<vec2>({{0, 0}, {0, 1}, {1, 0}, {1, 1}}));
  add("VEC3", 4, packed(std::vector<vec3>(4, {0, 0, 1})));
  add("VEC4", 4, packed(std::vector<vec4>(4, {1, 0, 0, 1})));
  set_primitive(
      R"("attributes": {"POSITION": 1, "TEXCOORD_0": 2, "TEXCOORD_1": 3, "NORMAL": 4, "TANGENT": 5}, "mode": 5, "material": 0)");
  const dvec3 leaning = stored(glm::normalize(dvec3(1, 0, 1)));
  add_texture({leaning, 1});
  lists["materials"] = R"({"normalTexture": {"index": 0, "texCoord": 1}})";
  EXPECT_COLOR(draw(in_front(shape()), {.bytes = true, .pass = "normal"}).at(16, 16), leaning, {2 * level});
}

TEST_F(DrawnGltf, LinesWithoutNormalsAddTheirEmission) {
  set_primitive(R"("attributes": {"POSITION": 1}, "mode": 3, "material": 0)");
  lists["materials"] =
      R"({"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1]}, "emissiveFactor": [1, 0, 0]})";
  const dvec4 mean = draw(R"("background": "black", )" + in_front(shape())).mean();
  EXPECT_GT(mean.r, 0.01);
  EXPECT_NEAR(mean.r, mean.b, 1e-4);
}

TEST_F(DrawnGltf, ANodeOfNoSizeTakesNoPartInTheFraming) {
  lists["materials"] = "{}";
  const Picture alone = draw(with(R"("objects": [{$}])", {shape()}));
  lists["nodes"] += R"(, {"mesh": 0, "translation": [50, 0, 0], "scale": [0, 0, 0]})";
  EXPECT_SHOWS(draw(with(R"("objects": [{$}])", {shape()})), {1e-5}, alone);
}

TEST_F(DrawnGltf, AModelThatShowsOnlyItsBackIsWarnedOf) {
  lists["materials"] = "{}";
  for (const int degrees : {0, 180}) {
    Job job(session(), "scene", scene_text(in_front(shape() + with(R"(, "rotation": [0, $, 0])", {degrees}))));
    job.render_frame(0);
    ASSERT_EQ(job.warnings.all().size(), degrees / 180);
    for (const std::string& warning : job.warnings.all()) EXPECT_CONTAINS(warning, "double_sided");
  }
}

TEST_F(DrawnGltf, InstancesLieInTheirNodesSpace) {
  lists["materials"] = R"({"extensions": {"KHR_materials_unlit": {}}})";
  add("VEC3", 2, packed<vec3>({{-0.5, -0.5, 0}, {0.5, 0.5, 0}}));
  add("VEC3", 2, packed<vec3>({{1, 1, 1}, {1, 0.5, 1}}));
  add("VEC4", 2, packed<vec4>({{0, 0, 0, 1}, {0, 0, std::sqrt(0.5), std::sqrt(0.5)}}));
  const char* node =
      R"({"mesh": 0, "scale": [0.5, 0.5, 0.5], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": $, "SCALE": 4, "ROTATION": 5}}}})";
  lists["nodes"] = with(node, {3});
  EXPECT_SHOWS(draw(in_front(shape())), {1e-5}, [](dvec2 uv) {
    return (uv.x < 0.5 && uv.y < 0.5) || (std::abs(uv.x - 0.75) < 0.125 && uv.y > 0.5) ? 1.0 : 0.0;
  });
  lists["nodes"] = with(node, {1});
  expect_refused("differ in length");
}

TEST_F(DrawnGltf, ABasisTextureUsesItsFallbackOrSaysHowToConvertIt) {
  add_texture({0, 0, 1, 1});
  members = R"(, "extensionsUsed": ["KHR_texture_basisu"])";
  lists["materials"] =
      R"({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, "extensions": {"KHR_materials_unlit": {}}})";
  lists["images"] += R"(, {"uri": "map.ktx2"})";
  lists["textures"] = R"({"source": 0, "extensions": {"KHR_texture_basisu": {"source": 1}}})";
  EXPECT_SHOWS(draw(in_front(shape())), {1e-5}, dvec3(0, 0, 1));
  EXPECT_EQ(warnings_of(in_front(shape())), "");
  lists["textures"] = R"({"extensions": {"KHR_texture_basisu": {"source": 1}}})";
  expect_refused("ktxdecompress");
}

}  // namespace
}  // namespace texrender::testing
