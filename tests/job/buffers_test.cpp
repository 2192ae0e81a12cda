#include "base/text.hpp"
#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

class ShaderBuffers : public PicturesOfRuns {
protected:
  static nlohmann::json pass(const std::string& body, const std::vector<std::string>& reads) {
    nlohmann::json keys{{"code", "void mainImage(out vec4 c, vec2 p) { " + body + " }"}};
    for (std::size_t i = 0; i < reads.size(); ++i)
      keys["inputs"][fmt::format("iChannel{}", i)] = {{"buffer", reads[i]}};
    return keys;
  }

  void write_scene(nlohmann::json shader, const nlohmann::json& buffers) {
    shader.update({{"type", "glsl"},
                   {"buffers", buffers},
                   {"common", "#define AT(s, x) texelFetch(s, ivec2(p) + ivec2(x, 0), 0)"}});
    folder.write("s.json", nlohmann::json{{"output", {{"width", 16}, {"height", 8}, {"samples", 1}}},
                                          {"animation", {{"duration", 1}, {"fps", 10}}},
                                          {"background", shader}}
                               .dump());
  }
};

TEST_F(ShaderBuffers, RunInOrderInFloatsAndSeeTheirLastFrame) {
  // A counts down by 1000 in its alpha. B sees this frame's A, and A sees the last frame's B.
  write_scene(
      pass("c = vec4(AT(iChannel0, 0).a / -1000., AT(iChannel1, 0).r, AT(iChannel0, 0).g, 0) / 255.;", {"A", "B"}),
      {{"A", pass("c = vec4(0, AT(iChannel1, 0).r, 0, AT(iChannel0, 0).a - 1000.);", {"A", "B"})},
       {"B", pass("c = vec4(AT(iChannel0, 0).a / -100. + iTime * 10. + float(iFrame));", {"A"})}});
  ASSERT_EQ(run("texrender s.json --time 0.5 -o a.png && texrender s.json -o all.png"), 0) << log;
  EXPECT_EQ(log, "");
  const Image still = picture("a.png");
  EXPECT_EQ(Bytes(still.row(3), still.row(3) + 3), (Bytes{6, 70, 58}));
  Frames all = frames("all.png");
  for (int frame = 0; frame < 5; ++frame) EXPECT_EQ(all.next().bytes[0], frame + 1);
  EXPECT_TRUE(same_pixels(all.next(), still));
}

TEST_F(ShaderBuffers, KeepTheirPlaceExactlyAndHaveNothingBeyondTheirEdge) {
  write_scene(pass("c = texture(iChannel0, p / iResolution.xy);", {"A"}),
              {{"A", pass("c = iFrame == 0 ? vec4(p.x < 2. && p.y < 1.) : AT(iChannel0, -1);", {"A"})}});
  ASSERT_EQ(run("texrender s.json --time 0.7 -o a.png"), 0) << log;
  const Image moved = picture("a.png");
  for (int i = 0; i < 16 * 8; ++i)
    EXPECT_EQ(level(moved, i % 16, i / 16), i == 7 * 16 + 7 || i == 7 * 16 + 8 ? 1 : 0) << i;
}

TEST_F(ShaderBuffers, ServeObjectsInTracedPicturesAndBakes) {
  nlohmann::json shader = pass("c = texture(iChannel0, p / iResolution.xy);", {"A"});
  shader.update({{"type", "glsl"},
                 {"resolution", 4},
                 {"buffers", {{"A", pass("c = texelFetch(iChannel0, ivec2(p), 0) + 0.1;", {"A"})}}}});
  folder.write(
      "s.json",
      nlohmann::json{{"objects", {{{"shape", "plane"}, {"material", {{"type", "unlit"}, {"color", shader}}}}}}}
          .dump());
  ASSERT_EQ(run("texrender s.json --time 0.125 --size 16 --trace -o a.png && texrender bake s.json --time 0.125 "
                "--size 16 -o maps"),
            0)
      << log;
  for (const char* file : {"a.png", "maps/color.png"}) EXPECT_NEAR(level(picture(file), 8, 8), 0.4, 0.004) << file;
}

TEST_F(ShaderBuffers, ComeFromBothOfShadertoysFormats) {
  const std::string exported = R"({"ver": "0.1", "info": {}, "renderpass": [
    {"name": "Image", "type": "image", "outputs": [{"id": "4dfGRr"}], "code": "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel2, p); }",
     "inputs": [{"id": "XsXGR8", "type": "buffer", "channel": 2, "sampler": {"filter": "mipmap", "wrap": "clamp"}}]},
    {"name": "Buffer B", "type": "buffer", "outputs": [{"id": "XsXGR8"}],
     "code": "void mainImage(out vec4 c, vec2 p) { c = twice(texture(iChannel0, p)) + texture(iChannel1, vec2(0.1)) + texture(iChannel3, p); }",
     "inputs": [{"id": "4dXGR8", "type": "buffer", "channel": 0}, {"id": "k", "type": "keyboard", "channel": 3},
                {"id": "t", "type": "texture", "channel": 1, "filepath": "/media/a/abc.png", "sampler": {"vflip": "true"}}]},
    {"name": "Buf A", "type": "buffer", "outputs": [{"id": "4dXGR8"}], "inputs": [], "code": "void mainImage(out vec4 c, vec2 p) { c = vec4(0.1); }"},
    {"name": "Common", "type": "common", "code": "vec4 twice(vec4 v) { return 2. * v; }"}]})";
  folder.write("a.json", "[" + exported + "]");
  folder.write("b.json", R"({"Shader": )" + replace_all(exported, "filepath", "src") + "}");
  EXPECT_EQ(run("texrender a.json --size 8"), 2);
  EXPECT_NE(log.find("iChannel1 has no texture"), log.npos) << log;
  ASSERT_EQ(run("texrender a.json --size 8 -o given.png --set background.buffers.B.inputs.iChannel1=0.2"), 0)
      << log;
  EXPECT_EQ(picture("given.png").bytes[0], 102);
  folder.write("abc.json", R"({"background": "#330000"})");
  ASSERT_EQ(run("texrender abc.json --size 4 && texrender a.json --size 8 && texrender b.json --size 8"), 0) << log;
  for (const char* file : {"a.png", "b.png"}) EXPECT_EQ(picture(file).bytes[0], 102);
}

TEST_F(ShaderBuffers, FaultsAreNamed) {
  write_scene(pass("c = AT(iChannel0, 0);", {"C"}), {{"A", pass("c = vec4(1);", {})}});
  EXPECT_EQ(run("texrender s.json"), 2);
  EXPECT_NE(log.find("inputs.iChannel0.buffer: unknown choice"), log.npos) << log;
  write_scene(pass("c = AT(iChannel0, 0);", {"A"}), {{"A", pass("\n c = nonesuch;", {})}});
  EXPECT_EQ(run("texrender s.json"), 2);
  EXPECT_NE(log.find("buffers.A: code:2"), log.npos) << log;
  EXPECT_EQ(run("texrender check s.json --time 9000 --set background.resolution=4000"), 2);
  EXPECT_NE((log + out).find("90001 frames of 4000x4000"), log.npos) << log;
}

}  // namespace
}  // namespace texrender::testing
