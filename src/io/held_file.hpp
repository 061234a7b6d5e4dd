#pragma once

#include <optional>

#include "io/side_file.hpp"

namespace peanut::io {

/// A file that only this object may write, among all threads, processes and machines. The hold ends
/// with the object or its process, and does not pass to a forked child.
class HeldFile {
 public:
  /// Makes the file if need be. Throws InputError, with `busy` after the path, if another holds it.
  HeldFile(const std::string& path, int flags, const char* busy);
  /// Removes a file that it made, if that is still empty.
  ~HeldFile();
  HeldFile(const HeldFile&) = delete;
  HeldFile& operator=(const HeldFile&) = delete;

  [[nodiscard]] const File& file() const { return *file_; }
  /// Absolute, with links followed.
  [[nodiscard]] const std::filesystem::path& path() const { return target_; }
  /// False once the file has been removed or replaced.
  [[nodiscard]] bool is_at_its_path() const;
  /// Leaves the file even if it is empty.
  void keep() { is_new_ = false; }

 private:
  void open(const std::string& path, int flags);
  void close();
  void claim(const std::string& path, const char* busy);

  std::filesystem::path target_;
  std::unique_ptr<File> file_;
  std::optional<SideFile> claim_;
  bool is_new_ = false;
};

}  // namespace peanut::io
