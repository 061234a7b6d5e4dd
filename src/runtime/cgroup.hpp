#pragma once

#include <filesystem>
#include <limits>

namespace peanut {

/// Infinite where there is none.
struct GroupLimits {
  double bytes = std::numeric_limits<double>::infinity();
  double cores = std::numeric_limits<double>::infinity();
};

/// The tightest limits on this process's control groups and all above them, in either version.
/// `root` stands for the root of the file system.
GroupLimits read_group_limits(const std::filesystem::path& root = "/");

}  // namespace peanut
