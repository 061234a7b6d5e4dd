#pragma once

#include "io/side_file.hpp"

namespace peanut::io {

/// A file that only this object may write. The hold ends with the object or its process, and does
/// not pass to a forked child. It is certain as far as the file system's locks reach. Where they
/// are local to each machine it rests on a claim, which a holder loses if it stands still for 20 s
/// while another asks. So a writer checks `is_held` first, and only a write under way can slip by.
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
  /// False once the file has been removed or replaced, or another has taken it over.
  [[nodiscard]] bool is_held() const;
  /// Leaves the file even if it is empty.
  void keep() { is_new_ = false; }

 private:
  struct Claim;

  void open(const std::string& path, int flags);
  void close();
  [[nodiscard]] bool is_at_its_path() const;

  std::filesystem::path target_;
  std::unique_ptr<File> file_;
  std::unique_ptr<Claim> claim_;
  bool is_new_ = false;
};

}  // namespace peanut::io
