// From the kernel's cgroup-v2.rst, cgroup-v1/memory.rst, sched-bwc.rst and proc.rst.
#include "runtime/cgroup.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace peanut {
namespace {

namespace fs = std::filesystem;

bool lists(const std::string& list, const std::string& word) {
  return (',' + list + ',').find(',' + word + ',') != std::string::npos;
}

/// The kernel writes a space, a tab, a line break or a backslash in a path as three octal digits.
std::string unescaped(std::string path) {
  for (std::size_t at = path.find('\\'); at != std::string::npos && at + 3 < path.size();
       at = path.find('\\', at + 1)) {
    path.replace(at, 4, 1,
                 static_cast<char>(std::strtol(path.substr(at + 1, 3).c_str(), nullptr, 8)));
  }
  return path;
}

/// No limit is the word max, or a negative number.
void tighten(double& limit, std::istream&& amount, double per = 1) {
  double value = 0;
  if (amount >> value && value > 0 && per > 0) limit = std::min(limit, value / per);
}

void read_group(const fs::path& group, GroupLimits& limits) {
  tighten(limits.bytes, std::ifstream(group / "memory.max"));
  tighten(limits.bytes, std::ifstream(group / "memory.limit_in_bytes"));
  // Version 1 also tells the limits of groups that a container cannot see.
  std::ifstream statistics(group / "memory.stat");
  for (std::string name, value; statistics >> name >> value;) {
    if (name == "hierarchical_memory_limit") tighten(limits.bytes, std::istringstream(value));
  }
  std::string quota;
  double period = 0;
  if (std::ifstream(group / "cpu.max") >> quota >> period)
    tighten(limits.cores, std::istringstream(quota), period);
  if (std::ifstream(group / "cpu.cfs_period_us") >> period)
    tighten(limits.cores, std::ifstream(group / "cpu.cfs_quota_us"), period);
}

/// A mount shows its hierarchy from `shown` down.
void read_mount(const fs::path& mount, const fs::path& shown, const fs::path& own,
                GroupLimits& limits) {
  const fs::path below = own.lexically_relative(shown);
  if (below.empty() || *below.begin() == "..") return;
  fs::path group = mount;
  read_group(group, limits);
  for (const fs::path& name : below) read_group(group /= name, limits);
}

}  // namespace

GroupLimits read_group_limits(const fs::path& root) {
  GroupLimits limits;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream fields(line);
    std::string skipped;
    std::string shown;
    std::string mount;
    std::string type;
    std::string options;
    fields >> skipped >> skipped >> skipped >> shown >> mount;
    while (fields >> skipped && skipped != "-") continue;
    if (!(fields >> type >> skipped >> options) || (type != "cgroup" && type != "cgroup2"))
      continue;
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string controllers, own; std::getline(groups, skipped, ':') &&
                                       std::getline(groups, controllers, ':') &&
                                       std::getline(groups, own);) {
      const auto shares = [&](const char* name) {
        return lists(controllers, name) && lists(options, name);
      };
      if (type == "cgroup2" ? controllers.empty() : shares("memory") || shares("cpu"))
        read_mount(root / fs::path(unescaped(mount)).relative_path(), unescaped(shown), own,
                   limits);
    }
  }
  return limits;
}

}  // namespace peanut
