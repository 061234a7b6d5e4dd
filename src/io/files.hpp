#pragma once

#include <cstdint>
#include <functional>
#include <memory>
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

/// Throws InputError unless a file could be written at `path`. Changes nothing there.
void require_writable(const std::string& path);

/// Files that replace their targets together, and only once all of them are complete.
class Outputs {
 public:
  /// Nothing is written yet. A path that ends in .gz is compressed.
  void add(std::string path, std::string bytes);
  /// The same for a file too large to hold. `produce` hands its parts to its argument.
  using Producer = std::function<void(const std::function<void(std::string_view)>&)>;
  void add_in_parts(std::string path, Producer produce);
  /// Files come first, and are on the disk on return. Streams follow, in the order given.
  void commit();

 private:
  void replace_files() const;

  std::vector<std::pair<std::string, Producer>> pending_;
};

/// Makes the name of a new or renamed file durable.
void sync_folder_of(const std::string& path);

/// One file, whole or not at all.
void write_file(const std::string& path, std::string bytes);

}  // namespace peanut::io
