#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace peanut::io {

/// An open file descriptor. Failures throw Error with the path and the system's reason.
class File {
 public:
  /// `name` is the path as the user knows it.
  File(const std::string& path, int flags, std::string name);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  /// Returns once the bytes are on the disk.
  void write(std::string_view bytes) const;
  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
  std::string name_;
};

/// Throws InputError unless a file could be written at `path`. Changes nothing there.
void require_writable(const std::string& path);

/// Files that replace their targets together, and only once all of them are complete.
class Outputs {
 public:
  Outputs() = default;
  ~Outputs();
  Outputs(const Outputs&) = delete;
  Outputs& operator=(const Outputs&) = delete;

  /// A device or a pipe cannot be replaced, and is written at once.
  void add(const std::string& path, std::string_view bytes);
  void commit();

 private:
  struct Pending {
    std::string temporary;
    std::string target;
  };
  std::vector<Pending> pending_;
};

/// One file, whole or not at all.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace peanut::io
