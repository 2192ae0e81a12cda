#include "batch/pool.hpp"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <map>
#include <set>

#include "batch/inputs.hpp"
#include "batch/ledger.hpp"
#include "support/files.hpp"

// The parts of a batch that need no renderer.
namespace texrender::testing {
namespace {

using Names = std::vector<std::string>;

/// Each task's reply, or the message of its failure.
Names replies_of(PoolPlan plan, const Work& work) {
  Names replies(plan.tasks);
  if (!plan.start_worker) plan.start_worker = [&] { return work; };
  plan.on_outcome = [&](const Outcome& outcome) {
    replies.at(outcome.task) += outcome.failure ? outcome.failure->what() : outcome.reply;
  };
  run_pool(plan);
  EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1) << "a worker is left";
  return replies;
}

TEST(Pool, DoesEachTaskOnceInWorkersThatLast) {
  const Names ids = replies_of({.tasks = 50, .workers = 3}, [](std::size_t) { return std::to_string(getpid()); });
  const std::set<std::string> workers(ids.begin(), ids.end());
  EXPECT_LE(workers.size(), 3);
  EXPECT_FALSE(workers.contains(std::to_string(getpid())));
  const Names large =
      replies_of({.tasks = 2, .workers = 8}, [](std::size_t task) { return std::string(1 << 20, 'a' + task); });
  EXPECT_TRUE(large == (Names{std::string(1 << 20, 'a'), std::string(1 << 20, 'b')}));
}

TEST(Pool, ACrashOrAnExceptionCostsOnlyItsTask) {
  std::set<std::size_t> cleaned;
  const Names replies = replies_of({.tasks = 5, .clean_up = [&](std::size_t task, int) { cleaned.insert(task); }},
                                   [](std::size_t task) -> std::string {
                                     if (task == 1) raise(SIGKILL);
                                     if (task == 2) _exit(7);
                                     if (task == 3) throw input_error("bad");
                                     return "done";
                                   });
  EXPECT_EQ(replies[0] + replies[3] + replies[4], "donebaddone");
  EXPECT_CONTAINS(replies[1], "crashed (signal 9");
  EXPECT_CONTAINS(replies[2], "crashed (exit status 7)");
  EXPECT_EQ(cleaned, (std::set<std::size_t>{1, 2, 3}));
}

TEST(Pool, AHangCostsOnlyItsTask) {
  const Names replies = replies_of({.tasks = 2, .timeout = 1}, [](std::size_t task) {
    if (task == 0) raise(SIGSTOP);
    return "done";
  });
  EXPECT_EQ(replies, (Names{"timed out after 1 s (--timeout)", "done"}));
}

TEST(Pool, FailsOnceIfNoWorkerCanStart) {
  const PoolPlan plan{
      .tasks = 1000, .workers = 2, .start_worker = []() -> Work { throw input_error("no driver"); }};
  EXPECT_EQ(refusal_of([&] { replies_of(plan, {}); }), "no driver");
}

TEST(Pool, StartsTheRestOfItsWorkersOnlyIfThereIsRoom) {
  for (const bool has_room : {false, true}) {
    const TemporaryFolder folder;
    const auto start = [&]() -> Work {
      folder.write(std::to_string(getpid()), "");
      // No task ends before all the workers that are expected have started.
      return [&](std::size_t) {
        while (FileReader().list(folder.path()).size() < (has_room ? 5U : 2U)) usleep(1000);
        return "";
      };
    };
    replies_of({.tasks = 20,
                .workers = 5,
                .timeout = 60,
                .start_worker = start,
                .first_workers = 2,
                .has_room_for_all = [&] { return has_room; }},
               {});
    EXPECT_EQ(FileReader().list(folder.path()).size(), has_room ? 5 : 2);
  }
}

TEST(Pool, KeepsItsResultsIfTheDriverIsLostOnTheWay) {
  const TemporaryFolder folder;
  const auto start = [&]() -> Work {
    if (std::filesystem::exists(folder.path("started"))) throw machine_error("no driver");
    folder.write("started", "");
    return [](std::size_t task) { return task == 0 ? "done" : throw machine_error("reset"); };
  };
  EXPECT_EQ(replies_of({.tasks = 3, .start_worker = start}, {}), (Names{"done", "reset", "no driver"}));
}

TEST(Pool, ASignalEndsTheWorkers) {
  const Work hang = [](std::size_t) -> std::string {
    kill(getppid(), SIGTERM);
    while (true) pause();
  };
  EXPECT_THROW(replies_of({.tasks = 9}, hang), Interrupted);
  EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1);
}

class Inputs : public ::testing::Test {
protected:
  InputSearch search(Names paths) const {
    for (std::string& path : paths) path = folder.path(path);
    return {.paths = paths, .output_folder = folder.path("in/out"), .report_folder = folder.path("in/report")};
  }

  void create(const Names& names) const {
    for (const std::string& name : names) folder.write(name, "");
  }

  static Names names_of(const std::vector<Input>& inputs) {
    Names names;
    for (const Input& input : inputs) names.push_back(input.name);
    return names;
  }

  TemporaryFolder folder;
};

TEST_F(Inputs, AreScenesAndModelsByTheirPlaceInTheFolder) {
  create({"in/z.json", "in/a/b.v2.JSON", "in/duck.glb", "in/wood.png", "in/.hidden.json", "in/.git/x.json",
          "in/out/x.json", "in/report/results.json", "other/single.json"});
  std::filesystem::create_directory_symlink("..", folder.path("in/a/loop"));
  const auto inputs = find_inputs(search({"other/single.json", "in/", "in/z.json"}));
  EXPECT_EQ(names_of(inputs), (Names{"a/b.v2", "duck", "single", "z"}));
  EXPECT_EQ(inputs[0].output, folder.path("in/out/a/b.v2.png"));

  create({"in/out/z.png", "in/out/a/old.png"});
  EXPECT_EQ(unused_outputs(search({}), inputs), Names{folder.path("in/out/a/old.png")});
}

TEST_F(Inputs, MayNotShareAnOutputOrBeOne) {
  create({"in/a.json", "in/a.obj", "in/b.json", "in/out/b.png"});
  EXPECT_CONTAINS(refusal_of([&] { find_inputs(search({"in"})); }), "would both become");
  EXPECT_CONTAINS(refusal_of([&] { find_inputs(search({"in/out"})); }), "no .json scenes or models in");
  std::filesystem::create_symlink("../b.json", folder.path("in/out/a.png"));
  EXPECT_CONTAINS(refusal_of([&] { find_inputs(search({"in/a.json", "in/b.json"})); }), "would overwrite it");
}

TEST_F(Inputs, StayInsideTheRoot) {
  create({"in/a.json", "secret/b.json"});
  std::filesystem::create_directory_symlink("../secret", folder.path("in/link"));
  InputSearch confined = search({"in"});
  EXPECT_EQ(names_of(find_inputs(confined)), (Names{"a", "link/b"}));
  confined.root = folder.path("in");
  EXPECT_CONTAINS(refusal_of([&] { find_inputs(confined); }), "--root confines");
}

TEST_F(Inputs, AreDealtOutToShards) {
  create({"in/a.json", "in/b.json", "in/c.json", "in/d.json", "in/e.json"});
  const auto inputs = find_inputs(search({"in"}));
  EXPECT_EQ(names_of(inputs_of_shard(inputs, parse_shard("1/2"))), (Names{"a", "c", "e"}));
  EXPECT_EQ(names_of(inputs_of_shard(inputs, parse_shard("2/2"))), (Names{"b", "d"}));
  EXPECT_EQ(names_of(inputs_of_shard(inputs, parse_shard("9/9"))), Names{});
  for (const char* bad : {"0/2", "3/2", "1", "1/2/3", "1/x", "-1/2", "1/99999999999", "/"}) {
    EXPECT_CONTAINS(refusal_of([&] { parse_shard(bad); }), "expected I/N");
  }
}

TEST(Ledger, NoticesAnyChangeOfContentsAndNothingElse) {
  const TemporaryFolder folder;
  const Input input{folder.write("a.json", "scene"), "a", folder.write("out/a.png", "picture")};
  folder.write("sky/px.png", "face");
  const auto unchanged = [&](const char* recipe = "") {
    return Ledger(folder.path("out"), recipe, {}).is_unchanged(input);
  };
  const auto stamps = [&] {
    return std::vector{stamp_of(input.path), stamp_of(folder.path("sky")), stamp_of(folder.path("a.mtl"))};
  };
  Ledger ledger(folder.path("out"), "", {});
  EXPECT_FALSE(unchanged());
  ledger.record(input, stamps(), {input.output});
  folder.write("a.json", "scene");
  EXPECT_TRUE(unchanged());
  EXPECT_FALSE(unchanged("other options"));
  for (const char* name : {"a.json", "out/a.png", "sky/nx.png", "a.mtl"}) {
    folder.write(name, "other");
    EXPECT_FALSE(unchanged()) << name;
    ledger.record(input, stamps(), {input.output});
  }

  const auto before_the_edit = stamps();
  folder.write("a.json", "edited during the render");
  ledger.record(input, before_the_edit, {input.output});
  EXPECT_FALSE(unchanged());
}

}  // namespace
}  // namespace texrender::testing
