#pragma once

#include "io/files.hpp"

namespace peanut::io {

/// "-" is standard input, and gzip is unpacked. Throws InputError past the limits of io/text.hpp,
/// without reading on.
std::string read_bytes(const std::string& path);

/// Bytes to be read at any offset, from memory or from a file.
class Bytes {
 public:
  /// The text must outlive this.
  explicit Bytes(std::string_view text) : text_(text), size_(text.size()) {}
  /// As long as the file is now.
  explicit Bytes(std::shared_ptr<const File> file) : file_(std::move(file)), size_(file_->size()) {}
  /// "-" is standard input. A pipe can be read only once, so it is first copied to a scratch file.
  static Bytes of_path(const std::string& path);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Shorter than `count` only at the end. Throws InputError if the file has shrunk.
  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const;

 private:
  std::string_view text_;
  std::shared_ptr<const File> file_;
  std::uint64_t size_;
};

}  // namespace peanut::io
