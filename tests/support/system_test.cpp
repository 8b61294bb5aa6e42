#include <sys/wait.h>
#include <unistd.h>

#include <fstream>

#include "helpers/fixtures.hpp"
#include "support/cgroup.hpp"

namespace edgetune::tests {
namespace {

/// A folder with these files, which stands for the root of the file system.
struct FakeSystem {
  explicit FakeSystem(const std::vector<std::pair<std::string, std::string>>& files) {
    for (const auto& [name, text] : files) {
      std::filesystem::create_directories((root / name).parent_path());
      std::ofstream(root / name) << text;
    }
  }
  FakeSystem(const FakeSystem&) = delete;
  FakeSystem& operator=(const FakeSystem&) = delete;
  ~FakeSystem() {
    std::error_code ignored;
    std::filesystem::remove_all(root, ignored);
  }

  std::filesystem::path root =
      std::filesystem::temp_directory_path() / fmt::format("edgetune-system-{}", getpid());
};

}  // namespace

TEST_CASE("the least limit from the process's own group upwards holds, in version 2", "[support]") {
  const FakeSystem system(
      {{"proc/self/cgroup", "0::/jobs/7/step\n"},
       {"proc/self/mountinfo", "30 25 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"},
       {"sys/fs/cgroup/jobs/memory.max", "9000\n"},
       {"sys/fs/cgroup/jobs/7/memory.max", "5000\n"},
       {"sys/fs/cgroup/jobs/8/memory.max", "10\n"},
       {"sys/fs/cgroup/jobs/7/step/memory.max", "max\n"},
       {"sys/fs/cgroup/jobs/cpu.max", "max 100000\n"},
       {"sys/fs/cgroup/jobs/7/step/cpu.max", "150000 100000\n"}});
  CHECK(cgroup_bytes(system.root) == 5000);
  CHECK(cgroup_cores(system.root) == 1.5);
}

TEST_CASE("version 1 has a group for each controller, which a container mounts as the root",
          "[support]") {
  const FakeSystem system(
      {{"proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/box/a\n3:memory:/slurm/job\n"},
       {"proc/self/mountinfo",
        "1 0 0:1 /box/a /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
        "2 0 0:2 / /cg/memory rw - cgroup cgroup rw,memory\n"},
       {"cg/cpu/cpu.cfs_quota_us", "50000\n"},
       {"cg/cpu/cpu.cfs_period_us", "100000\n"},
       {"cg/memory/memory.limit_in_bytes", "9223372036854771712\n"},
       {"cg/memory/slurm/job/memory.limit_in_bytes", "4096\n"}});
  CHECK(cgroup_bytes(system.root) == 4096);
  CHECK(cgroup_cores(system.root) == 0.5);
  CHECK(cgroup_cores(system.root / "nothing") == infinity);
}

TEST_CASE("the kernel's octal escapes in a mount's paths are decoded", "[support]") {
  const FakeSystem system(
      {{"proc/self/cgroup", "0::/a b/job\n"},
       {"proc/self/mountinfo", R"(30 25 0:26 /a\040b /my\040groups rw - cgroup2 cgroup2 rw)"},
       {"my groups/job/memory.max", "700\n"}});
  CHECK(cgroup_bytes(system.root) == 700);
}

TEST_CASE("a parallel loop runs each task once, also within another", "[support]") {
  const Context context({.threads = 4});
  std::vector<std::atomic<int>> runs(35);
  for (int round = 0; round < 2000; ++round) {
    context.parallel_for(7, [&](int outer) {
      context.parallel_for(5, [&](int inner) { ++runs[5 * outer + inner]; });
    });
  }
  for (const auto& times : runs) CHECK(times == 2000);
}

TEST_CASE("a process may fork after a design, and design again", "[support]") {
  const auto job = [] { return design(path_graph(6), {.control = {.threads = 2}}).weights; };
  const Vector expected = job();
  const pid_t child = fork();
  if (child == 0) {
    alarm(120);  // A hang then fails the test.
    _exit(job() == expected ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
}

}  // namespace edgetune::tests
