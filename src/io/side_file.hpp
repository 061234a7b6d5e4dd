// Hidden files that a process keeps beside a target for a while.
#pragma once

#include <filesystem>

#include "io/files.hpp"

namespace peanut::io {

enum class Lock { taken, busy, unsupported };

enum class Sharing { exclusive, shared };

/// Lasts until every descriptor that shares this opening of the file is closed.
Lock try_lock(const File& file, Sharing sharing = Sharing::exclusive);

/// A new, empty file whose name no other process has, on any machine. It goes with this object,
/// unless it has been renamed.
class SideFile {
 public:
  enum class Kind {
    /// Is to replace the target.
    temporary,
    /// Stands for a lock on it, where the file system's do not reach.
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

/// A side file of any process.
struct FoundSideFile {
  std::filesystem::path path;
  /// Its machine and process, as its name gives them.
  std::string maker;

  [[nodiscard]] bool is_from_here() const;
  /// Known only of a process on this machine.
  [[nodiscard]] bool has_ended() const;
  /// For a claim that was given up. From another machine, only it vouches for the temporary files
  /// that its maker has left in the folder.
  void remove_with_temporaries() const;
};

std::vector<FoundSideFile> side_files_of(const std::string& target, SideFile::Kind kind);

/// Removes the target's temporary files that ended processes of this machine have left.
void remove_abandoned(const std::string& target);

}  // namespace peanut::io
