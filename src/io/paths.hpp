#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace peanut::io {

/// What a path stands for, once its links are followed.
struct Target {
  /// Absolute. It need not exist yet.
  std::filesystem::path path;
  /// If it names one that is open already, as /dev/stdout and /dev/fd/3 do. `-` is standard output.
  std::optional<int> descriptor;

  /// A descriptor, a device or a pipe can be written, but not replaced.
  [[nodiscard]] bool is_stream() const;
};

Target target_of(const std::string& path);

/// The path of a file in the folder of `path`.
std::string beside(const std::string& path, const std::string& name);

/// None if the folder cannot be read.
std::vector<std::string> names_in(const std::filesystem::path& folder);

}  // namespace peanut::io
