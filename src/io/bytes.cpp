#include "io/bytes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "io/gsd.hpp"
#include "io/gzip.hpp"
#include "io/paths.hpp"
#include "io/text.hpp"

namespace peanut::io {
namespace {

/// A file, a pipe or standard input, read from its start to its end. Failures throw InputError.
class InputStream {
 public:
  explicit InputStream(const std::string& path) : name_(source_name(path)) {
    // Opened afresh, standard input would lose its place.
    if (path == "-" || target_of(path).descriptor == 0) return;
    file_.reset(std::fopen(path.c_str(), "rb"));
    if (!file_) throw InputError(cannot_read(name_));
  }

  /// The next part; empty at the end.
  [[nodiscard]] std::string next() const {
    std::string part(std::size_t{1} << 16, '\0');
    part.resize(std::fread(part.data(), 1, part.size(), stream()));
    if (std::ferror(stream()) != 0) throw InputError(cannot_read(name_));
    return part;
  }
  [[nodiscard]] FILE* stream() const { return file_ ? file_.get() : stdin; }

 private:
  std::string name_;
  std::unique_ptr<FILE, int (*)(FILE*)> file_{nullptr, std::fclose};
};

}  // namespace

std::string read_bytes(const std::string& path) {
  const std::string name = source_name(path);
  const auto too_large = [&] {
    return InputError(
        fmt::format("{}: larger than the limit of {} GiB", name, largest_file >> 30U));
  };
  const InputStream input(path);
  std::error_code no_size;
  const std::uintmax_t size =
      input.stream() == stdin ? 0 : std::filesystem::file_size(path, no_size);
  if (!no_size && size > largest_file) throw too_large();
  std::string bytes;
  // A line far past the limit ends the reading; Lines then reports it.
  for (std::size_t unbroken = 0; unbroken <= 4 * longest_line;) {
    const std::string got = input.next();
    if (got.empty()) break;
    bytes += got;
    if (bytes.size() > largest_file) throw too_large();
    const bool has_lines = !is_gzip(bytes) && !gsd::is_gsd(bytes);
    const bool breaks = got.find_first_of("\r\n") != std::string_view::npos;
    unbroken = has_lines && !breaks ? unbroken + got.size() : 0;
  }
  if (is_gzip(bytes)) return gunzip(bytes, name, largest_file);
  return bytes;
}

Bytes Bytes::of_path(const std::string& path) {
  const InputStream input(path);
  std::error_code absent;
  if (input.stream() != stdin && std::filesystem::is_regular_file(path, absent))
    return Bytes(std::make_shared<File>(fileno(input.stream()), path));
  std::shared_ptr<const File> copy = File::scratch();
  for (std::string part; !(part = input.next()).empty();) copy->put_at(copy->size(), part);
  return Bytes(std::move(copy));
}

std::string Bytes::read(std::uint64_t offset, std::size_t count) const {
  offset = std::min(offset, size_);
  count = std::min<std::uint64_t>(count, size_ - offset);
  if (!file_) return std::string(text_.substr(offset, count));
  std::string bytes = file_->read_at(offset, count);
  if (bytes.size() < count) throw InputError(file_->name() + ": was cut while it was being read");
  return bytes;
}

}  // namespace peanut::io
