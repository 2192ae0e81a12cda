#include "glsl/glslang.hpp"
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
  EXPECT_CONTAINS(log, R"(under "buffers")");
  EXPECT_CONTAINS(refusal("uniform float speed;\nvoid main() { gl_FragColor = vec4(speed); }"),
                  "a.frag:2: speed has no value");
  EXPECT_CONTAINS(refusal("vec2 mainSound(int s, float t) { return vec2(0); }"), "sound");
  EXPECT_CONTAINS(refusal("float f() { return 1.0; }"), "mainImage");
}

TEST_F(WholeShaders, ThePreprocessorIsWebGls) {
  const std::string image = "\nvoid mainImage(out vec4 o, vec2 u) { o = vec4(0, G, 0, 1); }";
  for (const char* start :
       {"#if __VERSION__ == 300 && defined(GL_ES) && HW_PERFORMANCE\n#define G 1.\n#endif",
        "#define e 2.7\n#define G 1. - 1.e-3 // \\\nno code",
        "#define iTime (iTime + 1.)\n#define PICK(v, A) v.A\n#define G PICK(vec2(0, iTime), y)",
        "#if __VERSION__ < 300\nfloat round(float x) { return 0.; }\n#endif\n#define G round(.9)",
        "#define JOIN(a, b) a##b\n#if UNSET\nvoid main() {}\n#endif\n#define G JOIN(fl, oat)(1)",
        "// old Mac\r#define\xc2\xa0G\xc2\xa0iSampleRate / 44100.\r",
        ("void f(out vec4 o, vec2 u);\nvoid mainImage(out vec4 o, vec2 u) { f(o, u); }\n"
         "#define mainImage f\n#define G 1.")})
    EXPECT_EQ(corner(start + image), (Bytes{0, 255, 0, 255})) << start;
  EXPECT_EQ(corner("uniform float u_time;\n#ifdef SLOW\nfloat t = u_time;\n#else\nfloat t = u_time * 2.;\n#endif\n"
                   "void main() { gl_FragColor = vec4(__VERSION__, t, 0, 255) / 255.; }",
                   "--time 3"),
            (Bytes{100, 6, 0, 255}));
}

TEST_F(WholeShaders, StructsArraysParametersAndResultsStartAtZero) {
  EXPECT_EQ(corner(R"(const ivec2 SIZE = ivec2(2, 3);
struct Ray { vec3 from; float steps[SIZE.x * SIZE.y]; }; struct Hit { Ray ray; int packed; } last;
float dirty() { float a[6]; for (int i = 0; i < 6; i++) a[i] = 9.; return a[int(gl_FragCoord.x) % 6]; }
void add(out float s, out Hit h) { s += 1.; h.packed++; }
float unset(bool b) { if (b) return 7.; }
void mainImage(out vec4 o, vec2 u) {
  o.b = dirty();
  for (int i = 0; i < 2; i++) { const int N = 2; float Ray; Hit h, both[N + 1]; mat2x3 m; o.r += ++h.ray.steps[5] + float(++both[i].packed) + m[1].z; }
  float s = 5.; last.packed = 5; add(s, last);
  o = vec4(o.r, s + float(last.packed) + unset(false), o.b, 0) / 255.;
})"),
            (Bytes{4, 2, 9, 255}));
}

TEST_F(WholeShaders, NamesFollowTheirScopes) {
  EXPECT_EQ(corner(R"(float unused(vec2 p) { return texture(iChannel3, p).x; }
struct Light { float x, length, FRAGMENT; };
float max(vec3 v) { return max(v.x, max(v.y, v.z)); }
void mainImage(out vec4 o, vec2 u) {
  float step = step(0., 1.), sample = 2.;
  { float length = length(vec2(3, 4)); o.r = length; }
  Light l = Light(1., 2., 3.);
  o = vec4(o.r + step + sample, max(vec3(l.x, l.length, l.FRAGMENT)) + length(vec2(0, 1)), unpackHalf2x16(packHalf2x16(vec2(6))).x, 0) / 255.;
})"),
            (Bytes{8, 4, 6, 255}));
}

TEST_F(WholeShaders, IncludesAreReadBesideTheFileAndNamedInErrors) {
  folder.write("lib/tint.glsl",
               "#pragma once\n#include \"../level.glsl\"\nvec4 tint() { return vec4(LEVEL, 0, 0, 255) / 255.; }");
  folder.write("level.glsl", "#define LEVEL 40");
  const std::string start = "#include \"lib/tint.glsl\"\n#include \"lib/tint.glsl\"\n";
  EXPECT_EQ(corner(start + "void main() { gl_FragColor = tint(); }"), (Bytes{40, 0, 0, 255}));
  EXPECT_CONTAINS(refusal(start + "struct Own { int a; };\nvoid main() { Own mine = 1.; }"), "a.frag:4: ");
  EXPECT_CONTAINS(log, " Own");
  folder.write("level.glsl", "#define LEVEL nonesuch");
  EXPECT_CONTAINS(refusal(start + "void main() { gl_FragColor = tint(); }"), "lib/tint.glsl:3: ");
  EXPECT_CONTAINS(refusal("\n#include \"gone.glsl\"\nvoid main() {}"), "a.frag:2: gone.glsl");
  EXPECT_CONTAINS(refusal("#include \"a.frag\"\nvoid main() {}"), "includes itself");
  EXPECT_CONTAINS(refusal("#if 1\n#error stop\n#endif\nvoid main() {}"), "a.frag:2: ");
  folder.write("lib/b.frag", "#include \"../level.glsl\"\nvoid main() {}");
  EXPECT_EQ(run("texrender lib/b.frag --root lib"), 2);
  EXPECT_CONTAINS(log, "--root");
}

TEST_F(WholeShaders, EveryLookUpReadsAsWebGlsDoes) {
  const std::string inputs =
      R"(--set 'background.inputs={"iChannel0": {"type": "pixels", "width": 2, "height": 1, "format": "rgb", "data": [0,0,255, 200,100,50]},
    "iChannel1": {"type": "environment", "map": {"type": "faces", "size": 4, "faces": ["red", "lime", "blue", "yellow", "cyan", "magenta"]}}}')";
  const auto value = [&](const std::string& call) {
    return corner(
        "void mainImage(out vec4 c, vec2 u) { vec2 p = vec2(.25, .5), z = vec2(0); const ivec2 o = ivec2(1, 0); c "
        "= " +
            call + "; }",
        inputs);
  };
  EXPECT_EQ(value("(textureOffset(iChannel0, p, o) + texelFetchOffset(iChannel0, ivec2(0), 0, o) + "
                  "textureProj(iChannel0, vec3(3, 2, 4)) + "
                  "textureProjLodOffset(iChannel0, vec4(2. * p, 9, 2), 0., o) + textureGradOffset(iChannel0, p, z, "
                  "z, o)) / 5."),
            (Bytes{200, 100, 50, 255}));
  EXPECT_EQ(value("texture(iChannel1, vec3(0, 0, 1))"), (Bytes{0, 255, 255, 255}));
  EXPECT_EQ(value("texture(iChannel1, vec3(1, 0, 0))"), (Bytes{255, 0, 0, 255}));
}

TEST_F(WholeShaders, WhatWeGenerateIsValidGlsl) {
  if (run("texrender devices | grep -q Mesa") != 0) GTEST_SKIP() << "only Mesa writes out its shaders";
  ASSERT_EQ(run("mkdir dump && export MESA_SHADER_CAPTURE_PATH=dump MESA_SHADER_CACHE_DISABLE=true && "
                "for s in bump glsl glass; do texrender " TEXRENDER_SOURCE_DIR
                "/scenes/$s.json --size 8 || exit; done && "
                "texrender " TEXRENDER_SOURCE_DIR "/scenes/bump.json --size 4 --trace --device softpipe"),
            0)
      << log;
  int count = 0;
  for (const std::string& name : list("dump")) {
    const std::string text = folder.read("dump/" + name);
    for (const std::string stage : {"[vertex shader]\n", "[fragment shader]\n"}) {
      const std::size_t start = text.find(stage);
      if (start == std::string::npos) continue;
      const std::size_t end = text.find("[fragment shader]", start + 1);
      EXPECT_EQ(glslang_errors(text.substr(start + stage.size(), end - start - stage.size()), stage[1] == 'f'), "")
          << name;
      ++count;
    }
  }
  EXPECT_GE(count, 10);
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
