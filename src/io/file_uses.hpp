#pragma once

#include <span>
#include <string>

namespace peanut::io {

/// A file that a command reads or writes.
struct FileUse {
  /// Empty for none. `-` is standard input or output.
  std::string path;
  /// For messages, such as "the report".
  std::string role;
  bool is_read = false;
};

/// Throws InputError if a file that is written has another use too, under any name. Devices and
/// pipes may have several, and so may open descriptors that are only written.
void require_distinct(std::span<const FileUse> uses);

}  // namespace peanut::io
