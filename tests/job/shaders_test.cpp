#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

class WholeShaders : public PicturesOfRuns {
protected:
  Image drawn(const std::string& code, const std::string& options = "") {
    folder.write("a.frag", code);
    EXPECT_EQ(run("texrender a.frag --size 7x5 " + options), 0) << log;
    return picture("a.png");
  }

  /// The top right pixel.
  Bytes corner(const std::string& code, const std::string& options = "") {
    const Image image = with_alpha(drawn(code, options));
    return {image.row(0) + 24, image.row(0) + 28};
  }

  std::string refusal(const std::string& code) {
    folder.write("a.frag", code);
    EXPECT_EQ(run("texrender a.frag --size 4"), 2) << code;
    return log;
  }
};

TEST_F(WholeShaders, ShadertoysUniformsHoldTheirValues) {
  EXPECT_EQ(corner("void mainImage(out vec4 c, in vec2 p) { c = vec4(10.0 * p, iResolution.x * iResolution.y + "
                   "iMouse.x, 0.0) / 255.0; }"),
            (Bytes{65, 45, 35, 255}));
  const std::string clock =
      "float t = 10.0 * iTime;\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(t, iFrame, p == gl_FragCoord.xy && "
      "fract(p.x) == 0.5, 1) / 255.0; }";
  EXPECT_EQ(corner(clock, "--time 2"), (Bytes{20, 48, 1, 255}));
  ASSERT_EQ(run("texrender a.frag --size 2 --set animation.duration=1 --fps 10"), 0) << log;
  const Frames film = frames("a.png");
  ASSERT_EQ(film.count, 10);
  for (std::uint8_t frame = 0; frame < 10; ++frame) {
    const Image image = film.next();
    EXPECT_EQ((Bytes{image.bytes[0], image.bytes[1]}), (Bytes{frame, frame}));
  }
}

TEST_F(WholeShaders, PlainMainsRunUnedited) {
  EXPECT_EQ(
      corner("#ifdef GL_ES\nprecision mediump float;\n#endif\n#extension GL_OES_standard_derivatives : enable\n"
             "uniform highp vec2 u_resolution, u_mouse;\nuniform float u_time;\nuniform sampler2D u_unused;\n"
             "void main() { float smooth = u_time; gl_FragColor = vec4(u_resolution + u_mouse, smooth, 128.0) / "
             "255.0; }",
             "--time 9"),
      (Bytes{7, 5, 9, 128}));
  EXPECT_EQ(corner("#version 300 es\nprecision highp float;\nin vec2 v_uv;\nlayout(location = 0) out vec4 "
                   "color;\nuniform float gain;\n"
                   "void main() { color = vec4(v_uv * vec2(14, 10) / 255.0, gain, 1.0); }",
                   "--set background.uniforms.gain=7"),
            (Bytes{13, 9, 255, 255}));
  EXPECT_EQ(corner("void main() { gl_FragColor = vec4(1); if (gl_FragCoord.x > 6.0) discard; }"),
            (Bytes{0, 0, 0, 0}));
  EXPECT_EQ(corner("#define iTime u_time\nuniform float u_time;\nvoid mainImage(out vec4 c, vec2 p) { c = "
                   "vec4(iTime / 255.0, 0, 0, 1); }\n"
                   "void main() { mainImage(gl_FragColor, gl_FragCoord.xy); }",
                   "--time 3"),
            (Bytes{3, 0, 0, 255}));
}

TEST_F(WholeShaders, OurNamesAreFreeAndVariablesStartAtZero) {
  const std::string code = R"(#define PI 3.
struct Point { float Field, here; };
const float numbers = 2., result = 1.;
float glow, luminance = 5.;
#if 0
float unit(vec2 v) {
#else
float unit(float v) {
#endif
  return v; }
float constant(float FRAGMENT) { float HAS_UVS = 1.E0, Kernel; return FRAGMENT + HAS_UVS + Kernel; }
void mainImage(out vec4 O, vec2 U) {
  for (float i, t0; i++ < 4.; t0++) O.r += t0;
  glow += luminance++;
  Point picture_size = Point(PI, numbers);
  O = (O + vec4(0, picture_size.Field * picture_size.here + unit(result) + constant(2.), glow, 0)) / 255.;
})";
  EXPECT_EQ(corner(code), (Bytes{6, 10, 5, 255}));
  // Each call starts afresh, also where one fragment makes several.
  folder.write("inner.frag", code);
  EXPECT_EQ(corner("void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); c += texture(iChannel0, p); }",
                   R"(--set 'background.inputs.iChannel0={"type": "glsl", "path": "inner.frag"}')"),
            (Bytes{12, 20, 10, 255}));
}

TEST_F(WholeShaders, ChannelsAreSamplersOfStoredNumbers) {
  const std::string input = R"(--set 'background.inputs={"iChannel1": {"type": "pixels", "width": 2, "height": 2,
    "data": [0,0,0,0, 200,0,0,255, 0,100,0,255, 0,0,40,0]}, "iChannel2": {"type": "environment", "map": "#102030"}}')";
  const auto value = [&](const std::string& expression) {
    return corner(
        "vec4 read(sampler2D s, vec2 uv) { return texture2D(s, uv); }\nvoid mainImage(out vec4 c, vec2 p) { c = " +
            expression + "; }",
        input);
  };
  EXPECT_EQ(value("read(iChannel1, vec2(0.5, 0.25))"), (Bytes{100, 0, 0, 255}));
  EXPECT_EQ(value("texelFetch(iChannel1, ivec2(1, 1), 0)"), (Bytes{0, 0, 40, 255}));
  EXPECT_EQ(value("textureLod(iChannel1, vec2(0.25), 1.0)"), (Bytes{50, 25, 10, 255}));
  EXPECT_EQ(value("vec4(textureSize(iChannel1, 0), iChannelResolution[1].x, 0) / 255.0"), (Bytes{2, 2, 2, 255}));
  EXPECT_EQ(value("texture(iChannel2, vec3(1, 0, 0))"), (Bytes{0x10, 0x20, 0x30, 255}));
}

TEST_F(WholeShaders, ErrorsNameTheLineAndWhatIsLacking) {
  EXPECT_CONTAINS(
      refusal("precision highp float;\n/* a\n b */ void mainImage(out vec4 c, vec2 p) {\n  c = nonesuch;\n}"),
      "texrender: a.frag:4: ");
  EXPECT_CONTAINS(refusal("void mainImage(out vec4 c, vec2 p) {\n c = texture(iChannel0, p); }"),
                  "a.frag:2: iChannel0 has no texture");
  EXPECT_CONTAINS(log, "buffer passes");
  EXPECT_CONTAINS(refusal("uniform float speed;\nvoid main() { gl_FragColor = vec4(speed); }"),
                  "a.frag:2: speed has no value");
  EXPECT_CONTAINS(refusal("vec2 mainSound(int s, float t) { return vec2(0); }"), "sound");
  EXPECT_CONTAINS(refusal("float f() { return 1.0; }"), "mainImage");
}

TEST_F(WholeShaders, TheSameCodeIsATextureAndAGolden) {
  folder.write("s/a.frag", "void mainImage(out vec4 c, vec2 p) { c = vec4(p / iResolution.xy, 0, 0); }");
  folder.write("t.json", R"({"output": {"width": 48, "height": 48, "samples": 1},
    "objects": [{"shape": "torus", "material": {"type": "unlit", "color": {"type": "glsl", "path": "s/a.frag"}}}]})");
  EXPECT_EQ(
      run("texrender t.json && texrender t.json --set output.pass=uv -o uv.png && texrender compare uv.png t.png"),
      0)
      << log << out;
  EXPECT_EQ(run("texrender test s --find shaders --golden g --size 8 --update && texrender test s/a.frag --golden "
                "g --size 8"),
            0)
      << log;
  EXPECT_EQ(run("texrender check s --find scenes,shader"), 2);
}

}  // namespace
}  // namespace texrender::testing
