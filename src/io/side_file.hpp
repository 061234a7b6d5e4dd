// Hidden files that a process keeps beside a target for a while.
#pragma once

#include <filesystem>

#include "io/files.hpp"

namespace peanut::io {

enum class Lock { taken, busy, unsupported };

/// Lasts until every descriptor that shares this opening of the file is closed.
Lock try_lock(const File& file);

/// A new, empty file whose name no other process has, on any machine. It goes with this object,
/// unless it has been renamed.
class SideFile {
 public:
  enum class Kind {
    /// Is to replace the target.
    temporary,
    /// Stands for a lock on it, where the file system has none.
    claim
  };

  /// `name` is the target as the user knows it.
  SideFile(const std::string& name, Kind kind);
  ~SideFile();
  SideFile(const SideFile&) = delete;
  SideFile& operator=(const SideFile&) = delete;

  [[nodiscard]] const File& file() const { return *file_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  std::unique_ptr<File> file_;
  int process_;
};

/// Removes the target's side files whose process is known to have ended, and returns the others.
std::vector<std::filesystem::path> remove_abandoned(
    const std::string& target, SideFile::Kind kind = SideFile::Kind::temporary);

}  // namespace peanut::io
