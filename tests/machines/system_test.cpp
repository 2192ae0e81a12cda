#include "base/file_writer.hpp"
#include "base/machine.hpp"
#include "base/text.hpp"
#include "support/program.hpp"

namespace texrender::testing {
namespace {

TEST(ControlGroups, TheTightestLimitOfAnyAncestorCounts) {
  const TemporaryFolder root;
  root.write("proc/self/cgroup", "0::/slurm/job:7/step\n");
  root.write("proc/self/mountinfo", "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
  EXPECT_FALSE(group_limits(root.path()).cores);
  root.write("sys/fs/cgroup/slurm/cpu.max", "250000 100000\n");
  root.write("sys/fs/cgroup/slurm/memory.max", "9000\n");
  root.write("sys/fs/cgroup/slurm/job:7/memory.max", "5000\n");
  root.write("sys/fs/cgroup/slurm/job:7/step/cpu.max", "max 100000\n");
  root.write("sys/fs/cgroup/slurm/job:7/step/memory.max", "max\n");
  root.write("sys/fs/cgroup/slurm/other/cpu.max", "1000 100000\n");
  EXPECT_EQ(group_limits(root.path()).cores, 2.5);
  EXPECT_EQ(group_limits(root.path()).bytes, 5000);
}

TEST(ControlGroups, VersionOneIsReadAsAContainerSeesIt) {
  const TemporaryFolder root;
  root.write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/ab/inner\n3:memory:/docker/ab\n0::/\n");
  root.write("proc/self/mountinfo",
             "31 30 0:27 /docker/ab /sys/fs/cgroup/cpu,cpuacct ro master:9 - cgroup cgroup rw,cpu,cpuacct\n"
             "32 30 0:28 /docker/ab /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_quota_us", "150000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_period_us", "50000\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "2147483648\n");
  EXPECT_EQ(group_limits(root.path()).cores, 3);
  EXPECT_EQ(group_limits(root.path()).bytes, 2147483648.0);
}

using SharedFolders = ProgramTest;

TEST_F(SharedFolders, OnlyThisMachinesUnfinishedFilesAreRemoved) {
  folder.write("out/.texrender-" + machine_tag() + "-77-0-a.tmp", "");
  folder.write("out/.texrender-0123456789ab-77-0-a.tmp", "");
  remove_unfinished_files(folder.path("out"), 77);
  EXPECT_EQ(list("out"), std::vector<std::string>{".texrender-0123456789ab-77-0-a.tmp"});
}

TEST_F(SharedFolders, AReadOnlyFileStaysAndADanglingLinkIsFollowed) {
  folder.write("s.json", R"({"output": {"width": 8, "height": 8}})");
  EXPECT_EQ(run("echo kept > s.png && chmod a-w s.png && texrender s.json"), 3);
  EXPECT_CONTAINS(log, "s.png: it is read-only");
  EXPECT_EQ(folder.read("s.png"), "kept\n");
  EXPECT_EQ(
      run("mkdir links && ln -s ../hop links/a.png && ln -s store/a.png hop && texrender s.json -o links/a.png && "
          "test -L links/a.png -a -L hop -a -s store/a.png"),
      0)
      << log;
  EXPECT_EQ(run("ln -s loop.png loop.png && texrender s.json -o loop.png"), 2);
}

class SlurmArray : public ProgramTest {
protected:
  /// The arguments that one task gives the program.
  int task(const std::string& variables, const std::string& arguments = "batch in -o out") {
    return run(fmt::format("TEXRENDER=echo SLURM_ARRAY_JOB_ID=9 {} '{}/scripts/slurm-array' {}",
                           replace_all(variables, "@", "SLURM_ARRAY_TASK_"), TEXRENDER_SOURCE_DIR, arguments));
  }
};

TEST_F(SlurmArray, AnyEvenRangeCoversEveryShard) {
  task("@ID=6 @MIN=5 @MAX=8 @STEP=1 @COUNT=4");
  EXPECT_CONTAINS(out, "--shard 2/4");
  task("@ID=7 @MIN=1 @MAX=7 @STEP=2 @COUNT=4");
  EXPECT_CONTAINS(out, "--shard 4/4");
  task("@ID=0 @MIN=0 @MAX=3 @STEP=1 @COUNT=4", "test in --golden g --junit out.d/junit.xml --summary=s.md");
  EXPECT_CONTAINS(out, "--junit out.d/junit-1.xml --summary=s-1.md --shard 1/4 --report reports/9/1");
  task("@ID=5 @MIN=2 @MAX=5 @STEP=3 @COUNT=2 TEXRENDER_SHARDS=8");
  EXPECT_CONTAINS(out, "--shard 5/8");
  EXPECT_EQ(task("@ID=2 @MIN=1 @MAX=7 @STEP=1 @COUNT=3"), 2);
  EXPECT_CONTAINS(log, "TEXRENDER_SHARDS");
}

}  // namespace
}  // namespace texrender::testing
