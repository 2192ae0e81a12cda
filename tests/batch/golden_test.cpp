#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "image/encode.hpp"
#include "report/formats.hpp"
#include "support/program.hpp"

namespace texrender::testing {
namespace {

class Goldens : public ProgramTest {
protected:
  using Statuses = std::map<std::string, std::string_view>;

  void picture(const std::string& name, std::uint8_t level, const EncodeOptions& options = {}) const {
    Image image(24, 16, 3);
    std::fill(image.bytes.begin(), image.bytes.end(), level);
    folder.write(name, encode_image(image, format_for_path(name).value(), options));
  }

  void scene(const std::string& name, double grey) const {
    folder.write(name, fmt::format(R"({{"output": {{"width": 8, "height": 8}}, "background": {}}})", grey));
  }

  Statuses statuses() const {
    Statuses found;
    for (const Result& result : run_from_json(out).results) found[result.name] = name_of(result.status);
    return found;
  }
};

TEST_F(Goldens, TwoFoldersArePairedByRelativePathWithNoDriver) {
  for (const char* name : {"same.png", "deep/changed.png", "gone.png", "noisy.png", "two.png", "two.bmp"})
    picture(fmt::format("want/{}", name), 100);
  picture("got/same.png", 100, {.text = {{"Date", "today"}}});
  picture("got/deep/changed.png", 120);
  picture("got/noisy.png", 101);
  for (const char* name : {"got/new.png", "got/two.png", "got/two.bmp"}) picture(name, 100);
  folder.write("got/notes.txt", "");
  EXPECT_EQ(
      run("__EGL_VENDOR_LIBRARY_FILENAMES=/absent texrender compare want got --json --junit j.xml --summary s.md"),
      1)
      << log;
  EXPECT_EQ(statuses(), (Statuses{{"same", "passed"},
                                  {"noisy", "passed"},
                                  {"deep/changed", "failed"},
                                  {"gone", "failed"},
                                  {"new", "missing"},
                                  {"two.png", "passed"},
                                  {"two.bmp", "passed"}}));
  EXPECT_EQ(run_from_json(out).results.back().verdict.value().actual_size, (PictureSize{24, 16, 1}));
  EXPECT_CONTAINS(folder.read("j.xml"),
                  "\n[[ATTACHMENT|got/deep/changed.png]]\n[[ATTACHMENT|want/deep/changed.png]]\n");
  EXPECT_CONTAINS(folder.read("s.md"), "7 pictures: 2 failed, 1 missing, 4 passed");

  EXPECT_EQ(run("texrender compare want got --update --json"), 1);
  EXPECT_EQ(folder.read("want/deep/changed.png"), folder.read("got/deep/changed.png"));
  EXPECT_NE(folder.read("want/noisy.png"), folder.read("got/noisy.png"));
  EXPECT_TRUE(exists("want/gone.png"));
  EXPECT_EQ(run("texrender compare want got --skip gone"), 0) << out;
  EXPECT_EQ(run("texrender compare want got --only 'n*' --exact --shard 2/2 --json"), 1);
  EXPECT_EQ(statuses(), (Statuses{{"noisy", "failed"}}));
}

TEST_F(Goldens, AnAcceptCommandTakesOnlyItsOwnPicture) {
  for (const std::string name : {"-a*.png", "-ab.png"}) {
    picture("want/" + name, 0);
    picture("got/" + name, 99);
  }
  EXPECT_EQ(run("texrender compare want got --json --report got/report --junit j.xml"), 1);
  EXPECT_CONTAINS(folder.read("j.xml"), "[[ATTACHMENT|got/report/pictures/");
  EXPECT_EQ(run(run_from_json(out).results.front().accept_command), 0) << log;
  EXPECT_EQ(run("texrender compare want got --json --report got/report"), 1);
  EXPECT_EQ(statuses(), (Statuses{{"-a*", "passed"}, {"-ab", "failed"}}));
}

TEST_F(Goldens, DamagedPicturesAreErrorsEvenIfEqualAndNeverBecomeGoldens) {
  picture("want/good.png", 5);
  const std::string cut = folder.read("want/good.png").substr(0, 50);
  for (const char* name : {"want/cut.png", "got/cut.png", "got/good.png", "got/new.png"}) folder.write(name, cut);
  for (const char* name : {"want/empty.png", "got/empty.png"}) folder.write(name, "");
  EXPECT_EQ(run("texrender compare want got --update --json"), 2);
  EXPECT_EQ(statuses(), (Statuses{{"cut", "error"}, {"good", "error"}, {"new", "error"}, {"empty", "error"}}));
  EXPECT_NE(folder.read("want/good.png"), cut);
  EXPECT_EQ(run("texrender compare want absent"), 2);
  EXPECT_EQ(run("texrender compare want got/cut.png"), 2);
  EXPECT_CONTAINS(log, "is not a folder");
}

TEST_F(Goldens, TwoFilesTakeTheSameOutputs) {
  picture("a.png", 5);
  picture("b.png", 50);
  EXPECT_EQ(run("texrender compare a.png b.png --summary - --report report"), 1);
  EXPECT_CONTAINS(out, "1 picture: 1 failed");
  EXPECT_EQ(list("report/pictures").size(), 3);
  EXPECT_EQ(run("texrender compare a.png b.png --update && cmp a.png b.png"), 0);
}

TEST_F(Goldens, ADeeperGoldenOfTheSameNameIsPointedOut) {
  scene("scenes/deep/a.json", 0.2);
  scene("scenes/a.json", 0.2);
  ASSERT_EQ(run("texrender test scenes --golden g --update && rm g/a.png"), 0);
  EXPECT_EQ(run("texrender test scenes/deep/a.json --golden g --update"), 0);
  EXPECT_CONTAINS(log, "warning: this run wrote g/a.png, but there is also g/deep/a.png");
  EXPECT_CONTAINS(log, "texrender test scenes/deep/a.json --golden g/deep --update");
  for (const char* command :
       {"scenes/a.json --golden g", "scenes --golden g", "scenes/deep/a.json --golden g/deep"}) {
    EXPECT_EQ(run(fmt::format("texrender test {}", command)), 0);
    EXPECT_EQ(log.find("warning"), std::string::npos) << log;
  }
}

TEST_F(Goldens, OnlyAScenesPassIsSkippedAndOnlyWhileNothingChanges) {
  scene("in/a.json", 0.2);
  scene("in/b.json", 0.4);
  ASSERT_EQ(run("texrender batch in -o g --skip-unchanged"), 0);
  scene("in/b.json", 0.5);
  const auto outcome = [&](const char* more = "") {
    run(fmt::format("texrender test in --golden g --skip-unchanged --json --junit j.xml {}", more));
    return fmt::format("{} {}", statuses()["a"], statuses()["b"]);
  };
  EXPECT_EQ(outcome(), "passed failed");
  EXPECT_EQ(outcome(), "skipped failed");
  EXPECT_CONTAINS(folder.read("j.xml"), R"(skipped="1")");
  EXPECT_EQ(outcome("--exact"), "passed failed");
  EXPECT_EQ(outcome("--exact --device softpipe"), "passed failed");
  outcome();
  run("cp g/b.png g/a.png");
  EXPECT_EQ(outcome(), "failed failed");
  EXPECT_EQ(folder.read("g/.texrender/.gitignore"), "*\n");
}

}  // namespace
}  // namespace texrender::testing
