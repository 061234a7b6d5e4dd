#include "io/bytes.hpp"

#include <algorithm>
#include <filesystem>

#include "io/text.hpp"
#include "peanut/errors.hpp"

namespace peanut::io {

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
