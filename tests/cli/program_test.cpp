#include "support/program.hpp"

#include <fcntl.h>
#include <pty.h>

#include "base/text.hpp"
#include "format/json.hpp"
#include "glsl/user_code.hpp"
#include "image/decode.hpp"

// The commands that work on one scene or on none, through the program itself.
namespace texrender::testing {
namespace {

#ifdef TEXRENDER_SANITIZE
constexpr const char* within_4_gb = "";  // The sanitizer reserves terabytes.
#else
constexpr const char* within_4_gb = "ulimit -v 4000000; ";
#endif

class Program : public ProgramTest {
protected:
  Program() {
    folder.write("in/red.json", R"({"output": {"width": 4, "height": 2}, "background": "red"})");
    folder.write("fade.json", R"({"output": {"width": 4, "height": 2}, "animation": {"duration": 1.5, "fps": 2},
                                  "background": {"keys": [[0, "#000"], [1, "#c80000"]]}})");
  }

  Image picture(const std::string& name) const { return decode_image(read_bytes(folder.path(name))); }

  static Bytes pixel(const Image& image, int x = 0, int y = 0) {
    return {image.row(y) + x * image.channels, image.row(y) + (x + 1) * image.channels};
  }

  std::vector<Bytes> first_pixels_of_frames(const std::string& name) const {
    const Bytes file = read_bytes(folder.path(name));
    const Frames frames = frames_of({file.begin(), file.end()}, "");
    std::vector<Bytes> pixels(frames.count);
    for (Bytes& each : pixels) each = pixel(frames.next());
    return pixels;
  }

  void expect_failure(const std::string& command, int code, const std::string& message) {
    EXPECT_EQ(run(command), code) << command << "\n" << log;
    EXPECT_CONTAINS(log, message);
  }

  /// Waits until a running command has said `words` so many times.
  void await(const std::string& words, std::size_t count) const {
    for (int waits = 0; waits < 6000; ++waits, usleep(10'000)) {
      if (exists("stderr") && split(replace_all(folder.read("stderr"), words, "\1"), '\1').size() > count) return;
    }
    ADD_FAILURE() << "never said: " << words;
  }

  const Bytes red{255, 0, 0};
  const std::vector<Bytes> fade{{0, 0, 0}, {100, 0, 0}, {200, 0, 0}};
};

TEST_F(Program, RendersSilentlyToTheScenesStemEvenWithNoHome) {
  for (const char* home : {"HOME=/no/such/folder", "-u HOME", "HOME=in/red.json LC_ALL=de_DE.UTF-8"}) {
    EXPECT_EQ(run(fmt::format("env -u XDG_CACHE_HOME -u MESA_SHADER_CACHE_DIR {} texrender in/red.json", home)), 0);
    EXPECT_EQ(out + log, "") << home;
  }
  EXPECT_EQ(pixel(picture("red.png")), red);
}

TEST_F(Program, StreamsCarryTheSameBytesAndJsonMovesAside) {
  ASSERT_EQ(run("texrender in/red.json --size 3x5 -o new/folder/a.png --json --stats"), 0);
  EXPECT_EQ(picture("new/folder/a.png").height, 5);
  EXPECT_EQ(parse_document(out, "", "").root.member("status")->value.describe(), "\"rendered\"");
  EXPECT_CONTAINS(log, "encode");
  for (const char* command :
       {"cat in/red.json | texrender - -o -", "texrender <(cat in/red.json) -o /dev/stdout"}) {
    ASSERT_EQ(run(std::string(command) + " --size 3x5 --json"), 0) << log;
    EXPECT_EQ(out, folder.read("new/folder/a.png"));
    EXPECT_EQ(parse_document(log, "", "").root.member("output")->value.describe(), "\"-\"");
  }
}

TEST_F(Program, BadUsageIsExplained) {
  folder.write("model.xyz", "; FBX 7.4.0 project file");
  for (const auto& [arguments, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "name a scene or a command"},
           {"chek in", "did you mean `texrender check`?"},
           {"fade.json --sise 3", "did you mean --size?"},
           {"fade.json out.png", "the output goes after -o"},
           {"fade.json --size 3by4", "WIDTHxHEIGHT"},
           {"fade.json --root ''", "--root: the value is empty"},
           {"fade.json -o a.avif", "use one of .png, .jpg, .webp"},
           {"fade.json -o new/", "such as new/out.png"},
           {"fade.json -o a.jpg", "hold an animation; number the frames"},
           {"fade.json --device nonesuch", "texrender: --device nonesuch: there is no such device"},
           {"in", "texrender batch"},
           {"model.xyz", "a .gltf, .glb, .obj, .stl or .ply model"},
           {"- <fade.json", "give -o"},
           {"convert a.png -o b.png --to crosss", R"(did you mean "cross"?)"},
           {"convert a.png -o b.png --to faces", "-o names a folder"},
           {"convert a.png -o b --to faces --format avif", "--format avif"},
           {"convert a.png -o b.png --to cross --format exr", "--format is for --to faces"},
           {"convert a.png -o b.png --to cross --size 8193", "the most for cross is 8,192"},
           {"convert a.png -o b.png --to cross --blur 0.5 --irradiance", "not both"},
       }) {
    expect_failure("texrender " + arguments, 2, message);
  }
}

TEST_F(Program, AnAnimationIsOnePngOrNumberedFramesOrAMoment) {
  ASSERT_EQ(run("texrender fade.json && texrender fade.json -o 'f/f_###.png' && texrender fade.json --time 0.25 -o "
                "t.png"),
            0);
  EXPECT_EQ(first_pixels_of_frames("fade.png"), fade);
  ASSERT_EQ(run("cp fade.json 'take#2.json' && texrender 'take#2.json'"), 0);
  EXPECT_EQ(folder.read("take#2.png"), folder.read("fade.png"));
  EXPECT_EQ(list("f"), (std::vector<std::string>{"f_000.png", "f_001.png", "f_002.png"}));
  EXPECT_EQ(pixel(picture("f/f_001.png")), fade[1]);
  EXPECT_EQ(first_pixels_of_frames("t.png"), (std::vector<Bytes>{{50, 0, 0}}));
}

TEST_F(Program, AnAnimationThatTurnsTransparentKeepsItsAlpha) {
  const std::string command = R"(texrender fade.json --set 'background.keys=[[0, "#f00"], [1, "#ff000033"]]' -o )";
  ASSERT_EQ(run(command + "a.png && " + command + "- >b.png"), 0) << log;
  EXPECT_EQ(folder.read("a.png"), folder.read("b.png"));
  EXPECT_EQ(first_pixels_of_frames("a.png").back(), (Bytes{255, 0, 0, 51}));
}

TEST_F(Program, ATurntableShowsEachSideOnce) {
  folder.write("box.json",
               R"({"output": {"width": 9, "height": 9, "pass": "normal"}, "objects": [{"shape": "cube"}]})");
  ASSERT_EQ(run("texrender box.json --turntable 4 -o '#.png'"), 0) << log;
  const std::vector<Bytes> normals{{128, 128, 255}, {255, 128, 128}, {128, 128, 0}, {0, 128, 128}};
  for (int frame = 0; frame < 4; ++frame) {
    const Bytes found = pixel(picture(fmt::format("{}.png", frame)), 4, 4);
    for (int c = 0; c < 3; ++c) EXPECT_NEAR(found[c], normals[frame][c], 1) << frame;
  }
  EXPECT_FALSE(exists("4.png"));
}

TEST_F(Program, TheProgressBarShowsOnATerminalUnlessQuiet) {
  const auto shown_by = [&](const std::string& arguments) {
    int master = 0;
    int terminal = 0;
    EXPECT_EQ(openpty(&master, &terminal, nullptr, nullptr, nullptr), 0);
    EXPECT_EQ(finish(start("TERM=xterm texrender " + arguments, terminal)), 0);
    close(terminal);
    std::string shown(4096, '\0');
    shown.resize(std::max<ssize_t>(0, ::read(master, shown.data(), shown.size())));
    close(master);
    return shown;
  };
  EXPECT_CONTAINS(shown_by("fade.json"), "1/3 pictures");
  EXPECT_EQ(shown_by("fade.json -q"), "");
  folder.write("ball.json",
               R"({"objects": [{"shape": "sphere", "material": {"color": "marble"}}], "trace": {"samples": 1}})");
  EXPECT_CONTAINS(shown_by("ball.json --size 128"), " left");
}

TEST_F(Program, TraceKeepsTheScenesOwnSettingsAndLoadsEmbreeOnlyThen) {
  const auto scene = [](const char* keys) {
    return fmt::format(
        R"({{{}"output": {{"width": 16, "height": 16}}, "environment": "studio", "objects": [{{"shape": "torus"}}]}})",
        keys);
  };
  folder.write("own.json", scene(R"("trace": {"samples": 3}, )"));
  folder.write("off.json", scene(R"("trace": false, )"));
  EXPECT_EQ(run("texrender own.json -o a.png && texrender own.json --trace -o b.png && cmp a.png b.png && "
                "texrender batch off.json --trace --set trace.samples=3 -o out && cmp a.png out/off.png"),
            0)
      << log;
  folder.write("quoted.json", scene(R"("trace": "False", )"));
  EXPECT_EQ(run("texrender quoted.json --trace --set trace.samples=3 && cmp a.png quoted.png && "
                "texrender quoted.json --set trace.samples=3 && cmp a.png quoted.png"),
            0)
      << log;
  for (const bool is_traced : {false, true}) {
    EXPECT_EQ(run(fmt::format("LD_DEBUG=files texrender off.json {}", is_traced ? "--trace" : "")), 0);
    EXPECT_EQ(log.contains("libembree"), is_traced);
  }
}

TEST_F(Program, ConvertKeepsFacesInTheirPlaces) {
  folder.write("cube.json", R"({"output": {"width": 48, "height": 8}, "camera": {"projection": "strip"},
    "environment": {"type": "faces", "size": 8, "faces": ["red", "lime", "blue", "yellow", "cyan", "white"]}})");
  ASSERT_EQ(run("texrender cube.json && texrender convert cube.png -o faces --to faces && "
                "texrender convert faces -o flat.png --to equirect --size 32 && "
                "texrender convert faces -o eye.hdr --to fisheye --fov 360 && "
                "texrender convert eye.hdr -o back --from fisheye --fov 360 --to faces --size 2"),
            0)
      << log;
  EXPECT_EQ(out + log, "");
  EXPECT_EQ(picture("faces/posx.png").width, 8);
  EXPECT_EQ(pixel(picture("faces/negy.png"), 4, 4), (Bytes{255, 255, 0}));
  const Image flat = picture("flat.png");
  EXPECT_EQ(flat.width, 64);
  EXPECT_EQ(pixel(flat, 32, 16), (Bytes{0, 255, 255}));
  EXPECT_EQ(pixel(flat, 48, 16), red);
  EXPECT_EQ(pixel(flat, 32, 1), (Bytes{0, 0, 255}));
  EXPECT_EQ(picture("back/posx.exr").width, 2);
  expect_failure("texrender convert eye.hdr -o a.png --to cross", 2, "--from");
  expect_failure("texrender convert faces -o faces --to faces", 2, "the output is also an input");
}

TEST_F(Program, WithoutEglOnlyDrawingFails) {
  const std::string no_vendor = "__EGL_VENDOR_LIBRARY_FILENAMES=/none texrender ";
  EXPECT_EQ(run(no_vendor + "check in fade.json && " + no_vendor + "check - <fade.json"), 0) << log;
  for (const char* arguments : {"fade.json", "devices"}) {
    expect_failure(no_vendor + arguments, 3, "libgl1-mesa-dri");
    EXPECT_CONTAINS(log, "EGL_BAD_");
  }
  EXPECT_FALSE(exists("fade.png"));
}

TEST_F(Program, CheckFindsFaultsInImagesAndInLaterFrames) {
  folder.write("in/broken.png", "\x89PNG\r\n\x1a\n");
  folder.write("in/image.json", R"({"background": "broken.png"})");
  folder.write("in/later.json", R"({"animation": {"fps": 2}, "camera": {"fov": {"keys": [[0, 40], [0.5, 200]]}}})");
  expect_failure("texrender check in --json", 2, "in/image.json:1:16: background: in/broken.png");
  EXPECT_CONTAINS(log, "in/later.json:1:45: camera.fov");
  EXPECT_EQ(parse_document(out, "", "").root.member("scenes")->value.describe(), "a list of 3");
}

TEST_F(Program, ADeviceIsChosenByIndexOrName) {
  ASSERT_EQ(run("texrender devices --json"), 0);
  EXPECT_CONTAINS(out, R"("max_texture_size")");
  ASSERT_EQ(run("texrender in/red.json --device 0 && texrender in/red.json --device softpipe --json"), 0) << log;
  EXPECT_CONTAINS(out, R"("device": "softpipe)");
}

TEST_F(Program, AFailedWriteLosesNothing) {
  folder.write("out/a.png", "old");
  const std::string large = "texrender in/red.json --size 128x128 --set background=checker --compression 0 -o ";
  expect_failure("export MESA_SHADER_CACHE_DISABLE=true; ulimit -f 1; " + large + "out/a.png", 3,
                 "cannot write out/a.png");
  EXPECT_EQ(folder.read("out/a.png"), "old");
  EXPECT_EQ(list("out"), std::vector<std::string>{"a.png"});
  expect_failure("texrender in/red.json -o /dev/full", 3, "No space left");
  expect_failure("texrender in/red.json -o out/a.png/b.png", 2, "Not a directory");
  expect_failure("set -o pipefail; texrender schema | true", 3, "Broken pipe");
  expect_failure("texrender in/red.json --json >&-", 3, "cannot write to standard output");
}

TEST_F(Program, AKillInMidWriteLosesNothing) {
  folder.write("out/a.png", "old");
  int master = 0;
  int terminal = 0;
  ASSERT_EQ(openpty(&master, &terminal, nullptr, nullptr, nullptr), 0);
  const pid_t process =
      start("TERM=xterm exec texrender fade.json --set animation.duration=50000 -o out/a.png", terminal);
  close(terminal);
  char progress = 0;  // The bar appears when the first frame has been written.
  EXPECT_EQ(::read(master, &progress, 1), 1);
  kill(process, SIGKILL);
  EXPECT_EQ(finish(process), -SIGKILL);
  close(master);
  EXPECT_EQ(folder.read("out/a.png"), "old");
}

TEST_F(Program, AnInputIsNeverOverwrittenUnderAnyName) {
  ASSERT_EQ(run("texrender in/red.json && ln -s red.png link.png && ln red.png hard.png"), 0);
  const std::string before = folder.read("red.png");
  for (const char* output : {"red.png", "link.png", "hard.png", "new/../red.png"}) {
    expect_failure(std::string("texrender in/red.json --size 9 --set background=../red.png -o ") + output, 2,
                   "the output is also an input");
  }
  EXPECT_EQ(folder.read("red.png"), before);
}

TEST_F(Program, RootConfinesEveryRead) {
  ASSERT_EQ(run("texrender in/red.json && cp red.png in && ln -s ../red.png in/link.png && ln -s .. in/up"), 0);
  folder.write("in-not/a.png", folder.read("red.png"));
  folder.write("in/mesh.obj", "mtllib mesh.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
  folder.write("in/mesh.mtl", "newmtl a\nmap_Kd ../in-not/a.png\n");
  const std::string check = "texrender check in/red.json --root in --set ";
  EXPECT_EQ(run(check + "background=up/in/red.png"), 0) << log;
  for (const std::string& assignment : std::vector<std::string>{
           "background=../red.png", "background=link.png", "background=up/red.png", "background=../in-not/a.png",
           "background=" + folder.path("red.png"), "environment=up",
           R"('background={"type":"glsl","path":"../red.png"}')",
           R"('background={"type":"scene","scene":"../fade.json"}')", "objects.0.shape=mesh.obj --strict"}) {
    expect_failure(check + assignment, 2, "--root confines");
  }
}

TEST_F(Program, LimitsAreNamedBeforeMemoryRunsOut) {
  const std::string check = std::string(within_4_gb) + "texrender check ";
  expect_failure("truncate -s 65M big.json; " + check + "big.json", 2, "limit of 64 MB");
  expect_failure("(echo '['; yes ,,,,,,,,, | head -c 24M) | (" + check + "-)", 2, "limit of 20,000,000");
  expect_failure(check + "- </dev/zero", 2, "limit of 64 MB");
  expect_failure(R"((echo '{"objects": ['; yes '{},' | head -c 8M) >many.json; )" + check + "many.json", 2,
                 "limit of 100,000");
  expect_failure(check + R"(fade.json --set 'objects.0.shape={"type": "sphere", "segments": 9000}')", 2,
                 "limit of 50,000,000");
}

TEST_F(Program, TextFromAFileCannotControlTheTerminal) {
  folder.write("in/\x1b[2J.json", R"({"\u001b]0;title\u0007\u009b": 1})");
  EXPECT_EQ(run("texrender check in --json"), 2);
  EXPECT_EQ((out + log).find_first_of("\x1b\x07\x9b"), std::string::npos);
  EXPECT_CONTAINS(log, R"(in/\x1b[2J.json:1:2)");
}

TEST(CompilerLog, ALineNumberOfAnyLengthIsSafe) {
  const std::string log = "0:" + std::string(99, '5') + "(1): error: far\n0:100003(1): error: near";
  EXPECT_EQ(user_errors(log, {{"", {{{1, "a.glsl"}}}}}), "a.glsl:3: error: near");
}

TEST_F(Program, WatchFollowsTheSceneAndItsFilesThroughMistakes) {
  folder.write("w.json",
               R"({"output": {"width": 2, "height": 2}, "background": {"type": "scene", "scene": "inner.json"}})");
  const pid_t process = start("exec texrender w.json --watch");
  await("watching", 1);
  folder.write("inner.json", folder.read("in/red.json"));
  await("wrote w.png", 1);
  EXPECT_EQ(pixel(picture("w.png")), red);
  folder.write("w.json", R"({"output": {"width": 2, "height": 2}, "background": "blue"})");
  await("wrote w.png", 2);
  EXPECT_EQ(pixel(picture("w.png")), (Bytes{0, 0, 255}));
  kill(process, SIGINT);
  EXPECT_EQ(finish(process), -SIGINT);
  EXPECT_CONTAINS(log, "inner.json: no such file");
}

TEST_F(Program, InitWritesAValidSceneAndOverwritesNothing) {
  EXPECT_EQ(run("texrender init && texrender check scene.json"), 0) << log;
  expect_failure("texrender init fade.json", 2, "exists already");
}

TEST_F(Program, AnIndependentValidatorAcceptsEveryExampleScene) {
  folder.write("validate.py", R"(
import json, pathlib, sys, jsonschema
schema = json.load(sys.stdin)
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)
for path in pathlib.Path(sys.argv[1]).rglob("*.json"):
    print(path.name, "valid" if validator.is_valid(json.loads(path.read_text())) else "INVALID")
for wrong in {"widht": 1}, {"output": {"width": 0}}, {"objects": [{"shape": {"type": "cube", "tube": 1}}]}:
    assert not validator.is_valid(wrong), wrong
)");
  ASSERT_EQ(run("texrender schema | /usr/bin/python3 validate.py '" TEXRENDER_SOURCE_DIR "/scenes'"), 0) << log;
  EXPECT_CONTAINS(out, "starter.json valid");
  EXPECT_EQ(out.find("INVALID"), std::string::npos) << out;
}

TEST_F(Program, HelpManualAndCompletionsKnowTheOptions) {
  for (const char* command : {"texrender --help", "texrender manual man"}) {
    ASSERT_EQ(run(command), 0);
    EXPECT_CONTAINS(out, "turntable 36");
  }
  const auto completed = [&](const std::string& words) {
    run("source <(texrender manual bash); COMP_WORDS=(texrender " + words +
        "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _texrender; echo \"${COMPREPLY[@]}\"");
    return out + log;
  };
  EXPECT_EQ(completed("con"), "convert\n");
  EXPECT_EQ(completed("a.json --tu"), "--turntable\n");
  EXPECT_EQ(completed("convert --to vertical"), "vertical_cross vertical_strip\n");
  EXPECT_EQ(completed("manual z"), "zsh\n");
  EXPECT_EQ(run("texrender manual zsh | zsh -n"), 0) << log;
}

}  // namespace
}  // namespace texrender::testing
