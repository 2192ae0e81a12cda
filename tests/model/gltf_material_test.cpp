#include "fixture.hpp"

namespace texrender::testing {
namespace {

class GltfMaterialTest : public GltfTest {
protected:
  GltfMaterialTest() {
    set_primitive(R"("attributes":{"POSITION":0},"material":0)");
    lists["images"] = fmt::format(R"({{"bufferView":{}}})", add_view("image"));
    lists["textures"] = R"({"source":0})";
    lists["materials"] = R"({"pbrMetallicRoughness":{"baseColorTexture":{"index":0}}})";
  }

  MaterialPtr material(const std::string& text) {
    lists["materials"] = "{" + text + "}";
    return part().material;
  }
};

TEST_F(GltfTest, TheDefaultMaterialIsRoughWhiteMetal) {
  const MaterialPtr material = part().material;
  EXPECT_EQ(constant_of(material->color), vec4(1));
  EXPECT_EQ(constant_of(std::get<PbrSurface>(material->surface).metallic), vec4(1));
  EXPECT_EQ(constant_of(std::get<PbrSurface>(material->surface).roughness), vec4(1));
  EXPECT_FALSE(material->double_sided);
}

TEST_F(GltfMaterialTest, FillsEverySlot) {
  const MaterialPtr made = material(R"("doubleSided":true,"emissiveFactor":[1,0.5,0],
      "pbrMetallicRoughness":{"roughnessFactor":0.5,"metallicRoughnessTexture":{"index":0}},
      "occlusionTexture":{"index":0,"strength":0.25},"normalTexture":{"index":0,"scale":2},
      "extensions":{"KHR_materials_emissive_strength":{"emissiveStrength":8},"KHR_materials_ior":{"ior":2},
        "KHR_materials_specular":{"specularTexture":{"index":0},"specularColorFactor":[2,1,1]},
        "KHR_materials_clearcoat":{"clearcoatFactor":0.75,"clearcoatNormalTexture":{"index":0,"texCoord":1}}})");
  const auto& pbr = std::get<PbrSurface>(made->surface);
  EXPECT_TRUE(made->double_sided);
  EXPECT_EQ(pbr.metallic->channel, Channel::Blue);
  EXPECT_EQ(constant_of(factors_of(pbr.roughness)[0]), vec4(0.5, 0.5, 0.5, 1));
  EXPECT_EQ(factors_of(pbr.roughness)[1]->channel, Channel::Green);
  EXPECT_EQ(constant_of(std::get<MixTexture>(pbr.occlusion->kind).amount).r, 0.25);
  EXPECT_EQ(std::get<MixTexture>(pbr.occlusion->kind).inputs[1]->channel, Channel::Red);
  EXPECT_EQ(made->normal->strength, 2);
  EXPECT_EQ(constant_of(made->emissive), vec4(1, 0.5, 0, 1));
  EXPECT_TRUE(std::get<Color>(made->emissive->kind).linear);
  EXPECT_EQ(made->emissive_intensity, 8);
  EXPECT_EQ(pbr.ior, 2);
  EXPECT_EQ(pbr.specular->channel, Channel::Alpha);
  EXPECT_EQ(sampling_of(pbr.specular).format, PixelFormat::Rgba);
  EXPECT_EQ(constant_of(pbr.specular_color), vec4(2, 1, 1, 1));
  EXPECT_EQ(constant_of(pbr.clearcoat).r, 0.75);
  EXPECT_EQ(pbr.clearcoat_normal->map->mapping.coords, Coords::SecondUv);
  EXPECT_EQ(as_text(*file_of(pbr.metallic).embedded), "image");
  EXPECT_EQ(file_of(pbr.metallic).embedded, file_of(pbr.specular).embedded);
  EXPECT_FALSE(file_of(pbr.metallic).heeds_tags);
  EXPECT_TRUE(
      std::holds_alternative<UnlitSurface>(material(R"("extensions":{"KHR_materials_unlit":{}})")->surface));
}

TEST_F(GltfMaterialTest, AlphaModes) {
  add("VEC4", 3, packed(std::vector(3, vec4(0.5))));
  set_primitive(R"("attributes":{"POSITION":0,"COLOR_0":1},"material":0)");
  for (const auto& [mode, alpha, format, cutoff] :
       {std::tuple{"OPAQUE", 1.0F, PixelFormat::Rgb, std::optional(0.0F)},
        {"MASK", 0.25, PixelFormat::Rgba, 0.5},
        {"BLEND", 0.25, PixelFormat::Rgba, std::nullopt}}) {
    const MaterialPtr made = material(fmt::format(R"("alphaMode":"{}",
        "pbrMetallicRoughness":{{"baseColorFactor":[1,0,1,0.25],"baseColorTexture":{{"index":0}}}})",
                                                  mode));
    ASSERT_EQ(factors_of(made->color).size(), 3);
    EXPECT_EQ(constant_of(factors_of(made->color)[0]), vec4(1, 0, 1, alpha));
    EXPECT_EQ(sampling_of(factors_of(made->color)[1]).format, format);
    EXPECT_TRUE(std::holds_alternative<VertexColorTexture>(factors_of(made->color)[2]->kind));
    EXPECT_EQ(made->alpha_cutoff, cutoff);
  }
}

TEST_F(GltfMaterialTest, Samplers) {
  EXPECT_EQ(sampling_of(part().material->color).anisotropy, 8);
  lists["textures"] = R"({"source":0,"sampler":0})";
  lists["samplers"] = R"({"magFilter":9728,"minFilter":9729,"wrapS":33071,"wrapT":33648})";
  const Sampling sampling = sampling_of(part().material->color);
  EXPECT_EQ(sampling.wrap, (std::array{Wrap::Clamp, Wrap::Mirror}));
  EXPECT_EQ(sampling.mag_filter, Filter::Nearest);
  EXPECT_EQ(sampling.min_filter, Filter::Linear);
  EXPECT_EQ(sampling.anisotropy, 1);
}

TEST_F(GltfMaterialTest, ATextureTransformReachesTheSameTexel) {
  // A turn with the cosine 0.8 and the sine 0.6 takes (0.5, 0.25), scaled to (1, 0.75), to (1.25, 0).
  const Mapping mapping = material(R"("pbrMetallicRoughness":{"baseColorTexture":{"index":0,"extensions":
      {"KHR_texture_transform":{"scale":[2,3],"rotation":0.6435011088,"offset":[0.1,0.2]}}}})")
                              ->color->mapping;
  const dvec3 scaled = dvec3(0.5, 1 - 0.25, 0) * mapping.scale.value();
  expect_near(vec3(rotation_matrix(mapping.rotation.value()) * scaled + mapping.offset.value()),
              {1.35, 1 - 0.2, 0});
}

TEST_F(GltfMaterialTest, FindsBuffersAndImagesByUri) {
  folder.write("a+b c.bin", binary);
  const std::string image = folder.write("my image.png", "image");
  lists["images"] = R"({"uri":"my%20image.png"})";
  const auto loaded = load("a.gltf", "\xEF\xBB\xBF" + json(R"(,"uri":"a+b%20c.bin")"));
  EXPECT_EQ(corners_of(loaded->pose({}, "").parts[0]), triangle);
  EXPECT_EQ(file_of(loaded->pose({}, "").parts[0].material->color).path, image);
  EXPECT_EQ(loaded->files.size(), 3);

  lists["images"] += R"(,{"uri":"data:image/webp;base64,UklGRg=="})";
  lists["textures"] = R"({"source":0,"extensions":{"EXT_texture_webp":{"source":1}}})";
  EXPECT_EQ(as_text(*file_of(part().material->color).embedded), "RIFF");
}

TEST_F(GltfMaterialTest, DoesWithoutMissingAndRemoteImages) {
  for (const auto& [uri, note] :
       {std::pair{"gone.png", R"("gone.png" was not found)"}, {"https://example.invalid/a.png", "never fetched"}}) {
    lists["images"] = fmt::format(R"({{"uri":"{}"}})", uri);
    EXPECT_CONTAINS(model()->missing.at(0), note);
    EXPECT_EQ(constant_of(part().material->color), vec4(1));
    expect_refusal("a.gltf", json(fmt::format(R"(,"uri":"{}")", uri)), note);
  }
}

TEST_F(GltfMaterialTest, StaysInsideTheRoot) {
  const TemporaryFolder outside;
  const std::string secret = outside.write("secret", binary);
  EXPECT_CONTAINS(refusal_of([&] { load("a.gltf", json(R"(,"uri":")" + secret + '"'), folder.path()); }), "--root");
  lists["images"] = R"({"uri":"%2e%2e/secret.png"})";
  EXPECT_CONTAINS(refusal_of([&] { load("a.glb", glb(), folder.path()); }), "--root");
}

TEST_F(GltfTest, NamesUnsupportedExtensions) {
  lists["extensionsUsed"] = R"("KHR_materials_diffuse_transmission","KHR_texture_transform")";
  ASSERT_EQ(model()->warnings.size(), 1);
  EXPECT_CONTAINS(model()->warnings[0], "KHR_materials_diffuse_transmission");
  lists["extensionsRequired"] = lists["extensionsUsed"];
  expect_refused("KHR_materials_diffuse_transmission");
}

TEST_F(GltfTest, PlacesLights) {
  members = R"(,"extensions":{"KHR_lights_punctual":{"lights":[{"type":"directional","intensity":6.2831853},
      {"type":"spot","color":[1,0.5,0],"range":9,"spot":{"innerConeAngle":0.5235988,"outerConeAngle":0.7853982}}]}})";
  lists["nodes"] += R"(,{"extensions":{"KHR_lights_punctual":{"light":0}}},{"translation":[1,2,3],"scale":[5,5,5],
      "rotation":[-0.70710678,0,0,0.70710678],"extensions":{"KHR_lights_punctual":{"light":1}}})";
  const std::vector<Light> lights = model()->pose({}, "").lights;
  ASSERT_EQ(lights.size(), 2);
  EXPECT_FLOAT_EQ(lights[0].intensity, 2);
  EXPECT_EQ(lights[0].from, dvec3(0, 0, 1));
  EXPECT_EQ(lights[1].kind, LightKind::Spot);
  EXPECT_EQ(lights[1].falloff, Falloff::InverseSquare);
  EXPECT_EQ(lights[1].position, dvec3(1, 2, 3));
  EXPECT_EQ(lights[1].range, 9);
  expect_near(lights[1].direction.value(), {0, -1, 0});
  expect_near(vec2(lights[1].angle, lights[1].softness), {45, 1 / 3.0});
}

}  // namespace
}  // namespace texrender::testing
