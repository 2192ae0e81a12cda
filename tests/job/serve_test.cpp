#include "base/text.hpp"
#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

class Serve : public PicturesOfRuns {
protected:
  std::vector<nlohmann::json> replies() const {
    std::vector<nlohmann::json> all;
    for (const std::string& line : split(out.substr(0, out.size() - 1), '\n'))
      all.push_back(nlohmann::json::parse(line));
    return all;
  }

  std::vector<nlohmann::json> serve(const std::vector<std::string>& lines, const std::string& options = {}) {
    folder.write("requests", join(lines, "\n"));
    EXPECT_EQ(run("texrender serve <requests " + options), 0) << log;
    return replies();
  }

  /// In the script, `ask` sends a request and prints its reply, and `worker` prints the number of the drawing
  /// process.
  std::vector<nlohmann::json> converse(const std::string& script) {
    folder.write("talk.sh", R"(coproc S { exec texrender serve; }
      ask() { echo "$1" >&"${S[1]}"; read -r reply <&"${S[0]}"; echo "$reply"; }
      worker() { cat /proc/$S_PID/task/$S_PID/children; }
      )" + script);
    EXPECT_EQ(run("bash -e talk.sh"), 0) << log;
    return replies();
  }

  static inline const std::string plain = R"({"args": ["-", "-o", "plain.png", "--size", "4"], "scene": {}})";
  static inline const std::string endless =
      R"({"args": ["-", "-o", "slow.png", "--size", "2048", "--turntable", "9999"], "scene": {"objects": [{"shape": "torus"}]}})";
};

TEST_F(Serve, GivesThePicturesOfSingleRuns) {
  folder.write("s.json", R"({"objects": [{"shape": "torus"}]})");
  const auto all = serve(
      {R"({"id": 9007199254740993, "args": ["s.json", "--size", "32", "-o", "first.png", "--set", "background=red"]})",
       R"({"id": {"b": 1}, "args": ["-", "-o", "a.png", "--size", "32"], "scene": {"objects": [{"shape": "torus"}]}})"});
  ASSERT_EQ(all.size(), 2U);
  EXPECT_EQ(all[0]["id"].dump(), "9007199254740993");
  EXPECT_EQ(all[1]["id"]["b"], 1);
  EXPECT_EQ(all[1]["exit_code"], 0);
  EXPECT_EQ(all[1]["result"]["outputs"][0]["path"], "a.png");
  EXPECT_EQ(run("texrender s.json --size 32 && texrender compare s.png a.png --exact"), 0) << out;
}

TEST_F(Serve, TakesEveryCommandThatHasJson) {
  folder.write("in/s.json", R"({"output": {"width": 16, "height": 8}, "objects": [{"shape": "cube"}]})");
  const std::vector<std::string> commands{R"("in/s.json")",
                                          R"("batch", "in", "-o", "gold")",
                                          R"("test", "in", "--golden", "gold", "--report", "r")",
                                          R"("compare", "gold", "gold")",
                                          R"("compare", "s.png", "gold/s.png", "--json")",
                                          R"("report", "r", "-o", "merged")",
                                          R"("convert", "s.png", "-o", "c.png", "--to", "cross")",
                                          R"("bake", "in/s.json", "-o", "maps", "--size", "8")",
                                          R"("check", "in")",
                                          R"("info", "s.png")",
                                          R"("devices")",
                                          R"("in/s.json", "--device", "softpipe")",
                                          R"("in/s.json")"};
  std::vector<std::string> lines(commands.size());
  std::ranges::transform(commands, lines.begin(),
                         [](const std::string& words) { return "{\"args\": [" + words + "]}"; });
  const auto all = serve(lines);
  ASSERT_EQ(all.size(), lines.size());
  for (const auto& reply : all) EXPECT_TRUE(reply["exit_code"] == 0 && reply["result"].is_object()) << reply;
  EXPECT_CONTAINS(all[11]["result"]["device"].dump(), "softpipe");
  EXPECT_EQ(all[12]["result"]["device"], all[0]["result"]["device"]);
}

TEST_F(Serve, ABadLineFailsAlone) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"{\"args\": \xff", "not JSON"},
      {"", "not JSON"},
      {"[1]", "needs \\\"args"},
      {R"({"args": [1]})", "list of texts"},
      {R"({"args": ["-"], "scen": {}})", "unknown key"},
      {R"({"args": ["--wrong"]})", "unknown option"},
      {R"({"args": ["init"]})", "has no --json"},
      {R"({"args": ["serve"]})", "has no --json"},
      {R"({"args": ["--help"]})", "cannot be"},
      {R"({"args": ["a.json", "--watch"]})", "never ends"},
      {R"({"args": ["-", "-o", "-"], "scene": {}})", "carries the replies"},
      {R"({"args": ["-", "-o", "a.png"], "scene": {"objcts": []}})", "did you mean"},
      {R"({"args": ["-", "-o", "a.png"], "scene": {"lights": [], "lights": []}})", "duplicate key"},
      {std::string(100'000, '[') + std::string(100'000, ']'), "nested deeper"},
      {std::string((64 << 20) + 1, ' '), "64 MiB"}};
  std::vector<std::string> lines;
  for (const auto& each : cases) lines.insert(lines.end(), {each.first, plain});
  const auto all = serve(lines);
  ASSERT_EQ(all.size(), lines.size());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    EXPECT_EQ(all[2 * i]["exit_code"], 2) << cases[i].second;
    EXPECT_CONTAINS(all[2 * i].at("message").dump(), cases[i].second);
    EXPECT_EQ(all[2 * i + 1]["exit_code"], 0);
  }
}

TEST_F(Serve, ATimeOutOrACrashFailsAlone) {
  const auto timed = serve({endless, R"({"args": ["check", "-"], "scene": {}})"}, "--timeout 2");
  EXPECT_EQ(timed.at(0)["exit_code"], 3);
  EXPECT_CONTAINS(timed[0]["message"].dump(), "timed out");
  EXPECT_EQ(timed.at(1)["exit_code"], 0);

  const auto all =
      converse(fmt::format(R"(ask '{0}'; pid=$(worker); (sleep 1; kill -KILL $pid) & ask '{1}'; ask '{0}'
    pid=$(worker); kill -KILL $pid; until grep -q '^State:.Z' /proc/${{pid% }}/status; do sleep 0.05; done; sleep 0.5; ask '{0}')",
                           plain, endless));
  ASSERT_EQ(all.size(), 4U);
  EXPECT_CONTAINS(all[1]["message"].dump(), "crashed");
  EXPECT_EQ(all[2]["exit_code"], 0);
  EXPECT_EQ(all[3]["exit_code"], 0) << "a worker that died while idle is no request's fault";
  EXPECT_FALSE(exists("slow.png"));
}

TEST_F(Serve, ReadsAChangedFileAgain) {
  folder.write("m.obj", "mtllib m.mtl\nusemtl a\nv -9 -9 0\nv 9 -9 0\nv 0 9 0\nvt 0 0\nf 1/1 2/1 3/1\n");
  folder.write("m.mtl", "newmtl a\nKd 1 1 1\nmap_Kd t.png\n");
  converse(R"(paint() { echo "{\"background\": \"$1\"}" | texrender - --size 2 -o new.png; cat new.png >t.png; }
    draw() { ask '{"args": ["m.obj", "--size", "9", "--set", "output.pass=albedo", "-o", "'$1'.png"]}'; }
    paint red; draw red; paint blue; draw blue; printf 'newmtl a\nKd 0 1 0\n' >m.mtl; draw green)");
  EXPECT_EQ(level(picture("red.png"), 4, 4, 0), 1);
  EXPECT_EQ(level(picture("blue.png"), 4, 4, 2), 1);
  EXPECT_EQ(level(picture("green.png"), 4, 4, 1), 1);
}

TEST_F(Serve, ItsRootBindsEveryRequest) {
  folder.write("root/s.json", "{}");
  ASSERT_EQ(
      run("texrender root/s.json --size 4 -o secret.png && mkdir root/a && ln -s ../../secret.png root/a/link.png"),
      0);
  const auto all = serve(
      {R"({"args": ["root/s.json", "--size", "4"]})",
       R"({"args": ["-", "-o", "a.png"], "scene": {"background": "secret.png"}})",
       R"({"args": ["root/s.json", "--root", "."]})", R"({"args": ["info", "secret.png"]})",
       R"({"args": ["compare", "secret.png", "secret.png"]})", R"({"args": ["compare", "root/a", "root/a"]})"},
      "--root root");
  ASSERT_EQ(all.size(), 6U);
  EXPECT_EQ(all[0]["exit_code"], 0);
  for (std::size_t i = 1; i < all.size(); ++i) EXPECT_CONTAINS(all[i].dump(), "outside");
}

}  // namespace
}  // namespace texrender::testing
