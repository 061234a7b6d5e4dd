#include <unistd.h>

#include <atomic>
#include <fstream>
#include <map>

#include "runtime/cgroup.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/parallel.hpp"
#include "support.hpp"

namespace peanut {
namespace {

GroupLimits limits_in(const std::map<std::string, std::string>& files) {
  const std::filesystem::path root =
      testing::TempDir() + "peanut-groups-" + std::to_string(getpid());
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const GroupLimits limits = read_group_limits(root);
  std::filesystem::remove_all(root);
  return limits;
}

TEST(ControlGroups, VersionTwoTakesTheTightestAncestor) {
  const GroupLimits limits = limits_in({
      {"proc/self/mountinfo",
       "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
       "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw"},
      {"proc/self/cgroup", "0::/slurm/job:7/step"},
      {"sys/fs/cgroup/slurm/memory.max", "9000"},
      {"sys/fs/cgroup/slurm/cpu.max", "max 100000"},
      {"sys/fs/cgroup/slurm/job:7/memory.max", "4000"},
      {"sys/fs/cgroup/slurm/job:7/step/memory.max", "max"},
      {"sys/fs/cgroup/slurm/job:7/step/cpu.max", "75000 50000"},
      {"sys/fs/cgroup/slurm/other/memory.max", "10"},
  });
  EXPECT_EQ(limits.bytes, 4000);
  EXPECT_EQ(limits.cores, 1.5);
}

TEST(ControlGroups, VersionOneHasATreeForEachController) {
  const GroupLimits limits = limits_in({
      {"proc/self/mountinfo",
       "31 22 0:27 / /groups/memory rw - cgroup cgroup rw,memory\n"
       "32 22 0:28 / /groups/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct"},
      {"proc/self/cgroup", "5:cpuset:/decoy\n4:memory:/user/job\n3:cpu,cpuacct:/batch/job"},
      {"groups/memory/user/memory.limit_in_bytes", "5000"},
      {"groups/memory/user/job/memory.limit_in_bytes", "9223372036854771712"},
      {"groups/memory/decoy/memory.limit_in_bytes", "10"},
      {"groups/cpu,cpuacct/batch/cpu.cfs_quota_us", "300000"},
      {"groups/cpu,cpuacct/batch/cpu.cfs_period_us", "100000"},
      {"groups/cpu,cpuacct/batch/job/cpu.cfs_quota_us", "-1"},
      {"groups/cpu,cpuacct/batch/job/cpu.cfs_period_us", "100000"},
  });
  EXPECT_EQ(limits.bytes, 5000);
  EXPECT_EQ(limits.cores, 3);
}

TEST(ControlGroups, AContainerSeesOnlyItsOwnPart) {
  const GroupLimits limits = limits_in({
      {"proc/self/mountinfo", "31 22 0:27 /box/a /my\\040groups rw - cgroup cgroup rw,memory"},
      {"proc/self/cgroup", "4:memory:/box/a/task"},
      {"my groups/task/memory.stat", "cache 1\nhierarchical_memory_limit 6000"},
  });
  EXPECT_EQ(limits.bytes, 6000);
  EXPECT_EQ(limits.cores, INFINITY);
}

TEST(ControlGroups, WithoutAnyThereIsNoLimit) { EXPECT_EQ(limits_in({}).bytes, INFINITY); }

TEST(Tasks, RunOnceEachAndMayNest) {
  const ThreadScope threads(4);
  std::vector<std::atomic<int>> counts(900);
  parallel_for(30, 1, [&](std::size_t i) {
    parallel_for(30, 2, [&](std::size_t k) { ++counts[30 * i + k]; });
  });
  EXPECT_TRUE(std::ranges::all_of(counts, [](const auto& count) { return count == 1; }));
}

TEST(Tasks, ThrowTheErrorOfTheFirstThatFails) {
  const ThreadScope threads(4);
  const auto task = [](std::size_t k) {
    if (k >= 40) throw InputError("task " + std::to_string(k));
  };
  for (int round = 0; round < 50; ++round) EXPECT_REFUSED(run_tasks(100, task), "task 40");
}

TEST(Tasks, StopAtAnInterrupt) {
  const ThreadScope threads(3);
  const InterruptScope scope([] { throw InputError("stopped"); });
  const auto endless = [](std::size_t) {
    for (;;) allow_interrupt();
  };
  EXPECT_REFUSED(run_tasks(8, endless), "stopped");
}

}  // namespace
}  // namespace peanut
