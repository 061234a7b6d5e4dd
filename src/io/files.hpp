#pragma once

#include "peanut/outputs.hpp"

namespace peanut::io {

/// An open file descriptor. Failures throw Error with the path and the system's reason.
class File {
 public:
  /// `name` is the path as the user knows it.
  File(const std::string& path, int flags, std::string name);
  /// Shares an open descriptor, with its place in the file.
  File(int open_descriptor, std::string name);
  /// One without a name, in the folder for temporary files. It goes when it is closed.
  static std::unique_ptr<File> scratch();
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  /// Returns once the bytes are on the disk.
  void write(std::string_view bytes) const;
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  /// The same, without waiting for the disk.
  void put_at(std::uint64_t offset, std::string_view bytes) const;
  /// Shorter than `count` only at the end of the file.
  [[nodiscard]] std::string read_at(std::uint64_t offset, std::size_t count) const;
  [[nodiscard]] std::uint64_t size() const;
  void cut(std::uint64_t size) const;
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  void put(std::string_view bytes) const;

  int descriptor_;
  std::string name_;
};

/// With the reason that errno gives.
std::string cannot_read(const std::string& name);
std::string cannot_write(const std::string& name, int code);

/// Throws InputError unless a file could be written at `path`. Changes nothing there.
void require_writable(const std::string& path);

/// Throws InputError if a file that is written has another use too, under any name. Devices and
/// pipes may have several, and so may open descriptors that are only written.
void require_distinct(std::vector<FileUse> uses);

/// Makes the name of a new or renamed file durable.
void sync_folder_of(const std::string& path);

/// One file, whole or not at all.
void write_file(const std::string& path, std::string bytes);

}  // namespace peanut::io
