#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace peanut::io {

/// An open file descriptor. Failures throw Error with the path and the system's reason.
class File {
 public:
  /// `name` is the path as the user knows it.
  File(const std::string& path, int flags, std::string name);
  /// Shares an open descriptor, with its place in the file.
  File(int open_descriptor, std::string name);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  /// Returns once the bytes are on the disk.
  void write(std::string_view bytes) const;
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  void cut(std::uint64_t size) const;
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
  /// Nothing is written yet. A path that ends in .gz is compressed.
  void add(std::string path, std::string bytes);
  /// Files come first, and are on the disk on return. Streams follow, in the order given.
  void commit();

 private:
  void replace_files() const;

  std::vector<std::pair<std::string, std::string>> pending_;
};

/// Makes the name of a new or renamed file durable.
void sync_folder_of(const std::string& path);

/// One file, whole or not at all.
void write_file(const std::string& path, std::string bytes);

}  // namespace peanut::io
