#include <fcntl.h>
#include <gtest/gtest.h>
#include <pty.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <map>

#include "base/file_reader.hpp"
#include "base/text.hpp"
#include "image/decode.hpp"
#include "image/encode.hpp"
#include "report/formats.hpp"
#include "support/program.hpp"

// `batch`, `test`, `compare` and `report`, through the program itself.
namespace texrender::testing {
namespace {

/// Takes minutes.
constexpr const char* slow_scene = R"({"output": {"width": 2048, "height": 2048, "samples": 64},
  "animation": {"duration": 1000, "fps": 10},
  "objects": [{"shape": "sphere", "rotation": {"keys": [[0, [0, 0, 0]], [1000, [0, 900, 0]]]}}]})";

std::string plain_scene(const std::string& background, const std::string& more = {}) {
  return fmt::format(R"({{"output": {{"width": 32, "height": 32}}, "background": {}{}}})", background, more);
}

class Commands : public ProgramTest {
protected:
  /// The one worker of a run, once it has finished the scene "a".
  pid_t worker_after_first_scene(pid_t parent) const {
    for (int waits = 0; waits < 6000; ++waits, usleep(10'000)) {
      if (exists("stderr") && folder.read("stderr").contains("rendered a")) break;
    }
    pid_t worker = 0;
    std::ifstream(fmt::format("/proc/{0}/task/{0}/children", parent)) >> worker;
    return worker;
  }

  void write_slow_batch() const {
    folder.write("in/a.json", plain_scene("0.2"));
    folder.write("in/b.json", slow_scene);
    folder.write("in/c.json", plain_scene("0.4"));
  }

  void write_picture(const std::string& name, std::uint8_t level, const EncodeOptions& options = {}) const {
    Image image(32, 32, 3);
    std::fill(image.bytes.begin(), image.bytes.end(), level);
    folder.write(name, encode_image(image, ImageFormat::Png, options));
  }
};

TEST_F(Commands, OnlyAndSkipChooseByNameBeforeSharding) {
  for (const char* name : {"in/a.json", "in/shapes/b.json", "in/shapes/c.json", "in/shapes/deep/d.json"})
    folder.write(name, plain_scene("0.2"));
  EXPECT_EQ(run("texrender batch in -o out --only 'shapes/*' --skip '*/b' --shard 2/2"), 0);
  EXPECT_TRUE(exists("out/shapes/deep/d.png"));
  EXPECT_FALSE(exists("out/a.png") || exists("out/shapes/b.png") || exists("out/shapes/c.png"));
  EXPECT_EQ(run("texrender check in --skip 'shape/*'"), 2);
  EXPECT_CONTAINS(log, "--skip shape/*: matches no name");
}

TEST_F(Commands, BatchWritesTheBytesOfSingleRunsHoweverItIsSplit) {
  const auto scene = [](const char* shape, const char* color) {
    return fmt::format(R"({{"objects": [{{"shape": "{}", "material": {{"color": {}}}}}]}})", shape, color);
  };
  folder.write("in/a.json", scene("torus", R"({"type": "marble", "scale": 2})"));
  folder.write("in/b.json", scene("torus", R"({"type": "marble", "scale": 5})"));
  folder.write("in/deep/a.json", scene("cube", R"("wood.png")"));
  write_picture("in/deep/wood.png", 90);
  folder.write("in/model.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  ASSERT_EQ(run("for f in a.json b.json deep/a.json model.obj; do texrender in/$f -o single/${f%.*}.png --size "
                "48x40; done"),
            0)
      << log;
  for (const char* split :
       {"--jobs 1", "--jobs 3", "--shard 2/2 && texrender batch in -o out --size 48x40 --shard 1/2"}) {
    EXPECT_EQ(
        run(fmt::format("rm -rf out; texrender batch in -o out --size 48x40 {} && diff -r out single", split)), 0)
        << out << log;
  }
}

TEST_F(Commands, ABadSceneCostsOnlyItself) {
  folder.write("in/bad\x1b[2J.json", "{");
  folder.write("in/good.json", plain_scene("0.5"));
  EXPECT_EQ(run("texrender batch in absent.json -o out --jobs 1 --json"), 2);
  const auto results = run_from_json(out).results;
  ASSERT_EQ(results.size(), 3);
  EXPECT_CONTAINS(results[0].message, "absent.json: no such file");
  EXPECT_EQ(results[2].status, Status::Rendered);
  EXPECT_FALSE(results[2].device.empty() || results[2].stages.empty());
  EXPECT_CONTAINS(log, "error    bad\\x1b[2J");
  EXPECT_EQ((out + log).find('\x1b'), std::string::npos);
}

TEST_F(Commands, ASceneThatHangsTimesOut) {
  folder.write("slow.json", slow_scene);
  EXPECT_EQ(run("texrender batch slow.json -o out --timeout 0.2"), 3);
  EXPECT_CONTAINS(out, "slow: timed out after 0.2 s");
  EXPECT_FALSE(exists("out/slow.png"));
}

TEST_F(Commands, ACrashCostsOnlyItsScene) {
  write_slow_batch();
  const pid_t parent = start("exec texrender batch in -o out --jobs 1");
  const pid_t worker = worker_after_first_scene(parent);
  kill(worker > 0 ? worker : parent, SIGKILL);
  EXPECT_EQ(finish(parent), 3);
  EXPECT_CONTAINS(out, "b: the rendering process crashed");
  EXPECT_EQ(list("out"), (std::vector<std::string>{"a.png", "c.png"}));
}

TEST_F(Commands, CtrlCLeavesNoWorkerAndNoPartOfAFile) {
  write_slow_batch();
  const pid_t parent = start("exec texrender batch in -o out --jobs 1");
  const pid_t worker = worker_after_first_scene(parent);
  kill(parent, SIGINT);
  EXPECT_EQ(finish(parent), -SIGINT);
  EXPECT_EQ(kill(worker, 0), -1);
  EXPECT_EQ(list("out"), std::vector<std::string>{"a.png"});
}

TEST_F(Commands, AMachineThatCannotDrawFailsOnce) {
  write_slow_batch();
  EXPECT_EQ(run("__EGL_VENDOR_LIBRARY_FILENAMES=none texrender batch in -o out"), 3);
  EXPECT_EQ(out, "");
  EXPECT_EQ(log.find("[1/3]"), std::string::npos);
}

TEST_F(Commands, ATerminalGetsABar) {
  folder.write("in/a.json", "{");  // The bar is always redrawn after a message.
  folder.write("in/b.json", plain_scene("0.4"));
  int screen = -1;
  int terminal = -1;
  ASSERT_EQ(openpty(&screen, &terminal, nullptr, nullptr, nullptr), 0);
  EXPECT_EQ(finish(start("TERM=xterm texrender batch in -o out --jobs 1", terminal)), 2);
  close(terminal);
  std::string shown;
  for (char c = 0; read(screen, &c, 1) == 1;) shown += c;
  close(screen);
  EXPECT_CONTAINS(shown, "] 1/2 scenes, ");
  EXPECT_CONTAINS(shown, " s left\r\x1b[K");
}

TEST_F(Commands, ATextureIsNeverOverwritten) {
  folder.write("in/a.json", plain_scene("0.5"));
  folder.write("in/z.json", plain_scene(R"("a.png")"));
  write_picture("in/a.png", 90);
  const std::string texture = folder.read("in/a.png");
  for (const char* command : {"texrender batch in -o in", "texrender test in --golden in --update --shard 1/2"}) {
    EXPECT_EQ(run(command), 2);
    EXPECT_CONTAINS(log, "in/z.json reads in/a.png, which is also the output of in/a.json");
    EXPECT_EQ(folder.read("in/a.png"), texture);
  }
}

TEST_F(Commands, SkipUnchangedRendersWhatChanged) {
  folder.write("in/a.json", plain_scene("0.5"));
  folder.write("in/b.json", plain_scene(R"("wood.png")"));
  write_picture("in/wood.png", 90);
  const auto summary = [&](const std::string& more = {}) {
    EXPECT_EQ(run("texrender batch in -o out --skip-unchanged --jobs 1 " + more), 0) << log;
    return out.substr(0, out.find(" ("));
  };
  EXPECT_EQ(summary(), "2 scenes: 2 rendered");
  EXPECT_EQ(summary(), "2 scenes: 2 skipped");
  write_picture("in/wood.png", 99);
  EXPECT_EQ(summary(), "2 scenes: 1 rendered, 1 skipped");
  EXPECT_EQ(decode_image(read_bytes(folder.path("out/b.png"))).bytes[0], 99);
  EXPECT_EQ(summary("--size 8x8"), "2 scenes: 2 rendered");
}

TEST_F(Commands, UpdateRewritesOnlyGoldensThatFailOrAreMissing) {
  for (const char* name : {"close", "damaged", "far", "sub/it's ##"})
    folder.write(fmt::format("in/{}.json", name), plain_scene(R"("#646464")"));
  write_picture("gold/close.png", 101);
  write_picture("gold/far.png", 110, {.text = {{"Source", "Another GPU"}}});
  write_picture("gold/retired.png", 0);
  folder.write("gold/damaged.png", "version https://git-lfs.github.com/spec/v1");
  const std::string close = folder.read("gold/close.png");

  EXPECT_EQ(run("texrender test in --golden gold --report report --junit junit.xml"), 2);
  EXPECT_CONTAINS(out, "4 scenes: 1 failed, 1 missing, 1 error, 1 passed");
  EXPECT_CONTAINS(out, "golden with no scene: gold/retired.png");
  EXPECT_CONTAINS(log, "the golden was drawn by Another GPU");
  EXPECT_CONTAINS(folder.read("junit.xml"), R"(tests="4" failures="2" errors="1")");
  EXPECT_EQ(run(run_from_json(folder.read("report/results.json")).results.at(1).accept_command), 0) << log;
  EXPECT_TRUE(exists("gold/sub/it's ##.png"));

  EXPECT_EQ(run("texrender test in --golden gold --update"), 0);
  EXPECT_CONTAINS(out, "4 scenes: 2 updated, 2 passed");
  EXPECT_EQ(folder.read("gold/close.png"), close);
  EXPECT_EQ(run("texrender test in --golden gold --exact --quiet"), 1);
  EXPECT_CONTAINS(out, "4 scenes: 1 failed, 3 passed");
}

TEST_F(Commands, AScenesOwnLimitsComeFirstAndEveryFrameIsTested) {
  const auto fade = [](const char* end, const char* tolerance) {
    return plain_scene(fmt::format(R"({{"keys": [[1, 0.5], [2, {}]]}})", end),
                       fmt::format(R"(, "animation": {{"duration": 3, "fps": 1}}, "tolerance": {})", tolerance));
  };
  folder.write("fade.json", fade("0.6", "{}"));
  EXPECT_EQ(
      run("texrender test fade.json --golden gold --update && texrender test fade.json --golden gold --exact"), 0)
      << log;
  folder.write("fade.json", fade("0.7", "{}"));
  EXPECT_EQ(run("texrender test fade.json --golden gold"), 1);
  EXPECT_CONTAINS(out, "1 of 3 frames failed; in frame 2");
  folder.write("fade.json", fade("0.7", R"({"flip_mean": 0.5})"));
  EXPECT_EQ(run("texrender test fade.json --golden gold --flip-mean 0 --flip-local 0.5"), 0) << out;
}

TEST_F(Commands, CompareGivesItsVerdictAndAHeatMap) {
  write_picture("a.png", 100);
  write_picture("b.png", 110);
  EXPECT_EQ(run("texrender compare a.png - --quiet <a.png"), 0);
  EXPECT_EQ(out, "");
  EXPECT_EQ(run("texrender compare a.png b.png --json --diff maps/heat.png"), 1);
  EXPECT_CONTAINS(out, R"("match": false)");
  EXPECT_CONTAINS(out, R"("differing_pixels": 1024)");
  EXPECT_EQ(decode_image(read_bytes(folder.path("maps/heat.png"))).width, 32);
  EXPECT_EQ(run("texrender compare a.png b.png --ignore 0,0,32,16 --ignore 0,16,99,99"), 0);
}

TEST_F(Commands, BadOptionsAreRefusedByName) {
  write_picture("a.png", 100);
  folder.write("a.json", "{}");
  const std::map<std::string, std::string> refusals{{"compare a.png a.png --ignore 1,2,3", "--ignore 1,2,3"},
                                                    {"compare a.png a.png --flip-mean 2", "--flip-mean"},
                                                    {"compare a.png a.png --diff ./a.png", "would overwrite"},
                                                    {"compare a.png a.json", "a.json: "},
                                                    {"batch a.json -o out --jobs 0", "--jobs"},
                                                    {"batch a.json -o out --timeout 0", "--timeout"},
                                                    {"batch a.json -o out --format avif", "--format"},
                                                    {"batch a.json -o a.png", "a.png: is not a folder"},
                                                    {"report . -o out", "has no results.json"}};
  for (const auto& [arguments, message] : refusals) {
    EXPECT_EQ(run("texrender " + arguments), 2) << arguments;
    EXPECT_CONTAINS(log, message);
  }
}

}  // namespace
}  // namespace texrender::testing
