#include "report/report.hpp"
#include "report/formats.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "base/file_reader.hpp"
#include "base/text.hpp"
#include "image/decode.hpp"
#include "report/pictures.hpp"
#include "support/files.hpp"

namespace texrender::testing {
namespace {

Image grey(std::uint8_t level) {
  Image image(8, 8, 1);
  std::fill(image.bytes.begin(), image.bytes.end(), level);
  return image;
}

Result passed(const std::string& name) {
  return {.name = name, .status = Status::Passed};
}

Result failed(const std::string& name, const std::string& report) {
  const Comparison comparison = compare(grey(10), grey(200));
  Result result{.name = name,
                .status = Status::Failed,
                .code = ExitCode::Differs,
                .message = comparison.verdict.failure,
                .stages = {{"load", 0.5}, {"draw", 0.25}},
                .verdict = comparison.verdict,
                .accept_command = "accept"};
  result.pictures = save_pictures(report, comparison, name);
  return result;
}

TEST(Json, CarriesEverythingBothWays) {
  const TemporaryFolder folder;
  const RunResults run{{failed("a/\"é\t", folder.path()), passed("b")}, {"old.png"}, Shard{2, 3}, 1.5};
  const RunResults read = run_from_json(to_json(run));
  EXPECT_EQ(to_json(read), to_json(run));
  EXPECT_EQ(read.results.at(0).name, "a/\"é\t");
  EXPECT_EQ(read.results.at(0).stages.at(1).name, "draw");
  EXPECT_EQ(read.results.at(0).verdict.value().difference.value().differing_pixels, 64);
  EXPECT_EQ(result_from_json(to_json(passed("bad\xff"))).name, "bad\\xff");
}

TEST(Json, RefusesOtherFiles) {
  for (const std::string& text : {std::string("{"), std::string("[]"), std::string(100'000, '[')}) {
    EXPECT_CONTAINS(refusal_of([&] { run_from_json(text); }), "not the results of a texrender run");
  }
}

TEST(Junit, CountsOutcomesAndKeepsNamesAsText) {
  const TemporaryFolder folder;
  Result broken{.name = "<a b=\"&\">\x01\xff"};
  broken.fail(machine_error("]]>"));
  const std::string xml = to_junit({{failed("one", folder.path()), broken, passed("two")}});
  EXPECT_CONTAINS(xml, R"(tests="3" failures="1" errors="1")");
  EXPECT_CONTAINS(xml, R"(name="&lt;a b=&quot;&amp;&quot;&gt;\x01\xff")");
  EXPECT_CONTAINS(xml, R"(<error type="error" message="]]&gt;">)");
  EXPECT_CONTAINS(xml, "to accept it: accept</failure>");
}

TEST(Summary, StaysShortAndKeepsNamesAsText) {
  RunResults run;
  for (int i = 0; i < 2000; ++i)
    run.results.push_back({.name = std::string(900, '|'),
                           .status = Status::Failed,
                           .code = ExitCode::Differs,
                           .message = std::string(900, '<')});
  run.results.emplace_back(Result{.name = "a|<b>`c`\n_d_ e_f"}).fail(input_error("[x](y)\nmore"));
  const std::string text = to_summary(run);
  EXPECT_LT(text.size(), 20'000);
  EXPECT_CONTAINS(text, "2,001 scenes: 2,000 failed, 1 error");
  EXPECT_CONTAINS(
      text,
      R"(| error | <code>a&#124;&lt;b&gt;&#96;c&#96;&#92;x0a_d&#95; e_f</code> | <code>&#91;x&#93;(y)</code> |)");
  EXPECT_CONTAINS(text, " more, which the report lists");
}

TEST(Report, NoNameCanEndThePagesScript) {
  const TemporaryFolder folder;
  write_report(folder.path(), {{passed("</script><!--/* report.js */")}});
  EXPECT_CONTAINS(folder.read("index.html"), R"("\u003c/script>\u003c!--/* report.js */")");
}

TEST(Report, DropsItsOldPicturesAndNothingElse) {
  const TemporaryFolder folder;
  folder.write("pictures/mine-actual.png", "mine");
  write_report(folder.path(), {{failed("a", folder.path())}});
  EXPECT_EQ(FileReader().list(folder.path("pictures")).size(), 4);
  write_report(folder.path(), {{passed("a")}});
  EXPECT_EQ(FileReader().list(folder.path("pictures")), std::vector<std::string>{"mine-actual.png"});
}

class Merge : public ::testing::Test {
protected:
  Merge() {
    write_report(folder.path("1"), {{passed("a")}, {"old.png"}, Shard{1, 2}});
    write_report(folder.path("2"), {{failed("z", folder.path("2"))}, {"old.png"}, Shard{2, 2}});
  }

  RunResults merge(std::vector<std::string> names) const {
    for (std::string& name : names) name = folder.path(name);
    RunResults run = merge_reports(names, folder.path("all"));
    write_report(folder.path("all"), run);
    return run;
  }

  TemporaryFolder folder;
};

TEST_F(Merge, JoinsShardsWithFailuresFirst) {
  const RunResults run = merge({"1", "2"});
  EXPECT_EQ(run.summary(), "2 scenes: 1 failed, 1 passed");
  EXPECT_EQ(run.exit_code(), ExitCode::Differs);
  EXPECT_EQ(run.results.at(0).name, "z");
  EXPECT_EQ(run.unused_goldens.size(), 1);
  EXPECT_EQ(decode_image(read_bytes(folder.path("all/" + picture_path("z", "actual")))).bytes[0], 200);
}

TEST_F(Merge, NeverPassesWithAShardMissing) {
  EXPECT_CONTAINS(merge({"1"}).results.at(0).message, "no results of shard 2/2");
  withdraw_report(folder.path("2"));
  EXPECT_EQ(merge({"1", "2"}).exit_code(), ExitCode::BadInput);
  EXPECT_CONTAINS(refusal_of([&] { merge({"2"}); }), "has no results.json");
}

TEST_F(Merge, RefusesPartsOfDifferentRuns) {
  write_report(folder.path("3"), {{passed("b")}, {}, Shard{3, 3}});
  EXPECT_CONTAINS(refusal_of([&] { merge({"1", "1"}); }), "the scene a is in both");
  EXPECT_CONTAINS(refusal_of([&] { merge({"1", "3"}); }), "one of 3 shards");
}

TEST_F(Merge, TakesNoPathFromTheResults) {
  folder.write("secret", "secret");
  const std::string path = picture_path("z", "heat");
  folder.write("2/results.json", replace_all(folder.read("2/results.json"), path, "../secret"));
  merge({"1", "2"});
  EXPECT_EQ(folder.read("all/" + path), folder.read("2/" + path));
}

}  // namespace
}  // namespace texrender::testing
