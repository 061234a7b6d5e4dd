#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "io/paths.hpp"
#include "io/side_file.hpp"
#include "peanut/errors.hpp"
#include "runtime/signals.hpp"

namespace peanut::io {
namespace {

namespace fs = std::filesystem;

/// With a standard stream closed, a new file could take its number, and get its messages.
int duplicate(int descriptor) { return fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1); }

}  // namespace

File::File(const std::string& path, int flags, std::string name)
    : descriptor_(open(path.c_str(), flags | O_CLOEXEC, 0666)), name_(std::move(name)) {
  if (descriptor_ < 0) throw InputError(cannot_write(name_, errno));
  if (descriptor_ > STDERR_FILENO) return;
  close(std::exchange(descriptor_, duplicate(descriptor_)));
}

File::File(int open_descriptor, std::string name)
    : descriptor_(duplicate(open_descriptor)), name_(std::move(name)) {
  if (descriptor_ < 0) throw Error(cannot_write(name_, errno));
}

std::unique_ptr<File> File::scratch() {
  std::error_code absent;
  const fs::path folder = fs::temp_directory_path(absent);
  std::string path = (absent ? "/tmp" : folder) / "peanut-XXXXXX";
  const BlockedSignals until_removed;
  const int made = mkstemp(path.data());
  if (made < 0) throw Error(cannot_write(path, errno));
  unlink(path.c_str());
  auto file = std::make_unique<File>(made, path);
  close(made);
  return file;
}

File::~File() { close(descriptor_); }

void File::put(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw Error(cannot_write(name_, errno));
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void File::write(std::string_view bytes) const {
  put(bytes);
  // Pipes and devices have nothing to flush.
  if (fsync(descriptor_) != 0 && errno != EINVAL && errno != EROFS && errno != ENOTSUP) {
    throw Error(cannot_write(name_, errno));
  }
}

void File::write_at(std::uint64_t offset, std::string_view bytes) const {
  put_at(offset, bytes);
  write({});
}

void File::put_at(std::uint64_t offset, std::string_view bytes) const {
  if (lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0)
    throw Error(cannot_write(name_, errno));
  put(bytes);
}

std::string File::read_at(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  std::size_t filled = 0;
  while (filled < count) {
    const ssize_t got =
        pread(descriptor_, &bytes[filled], count - filled, static_cast<off_t>(offset + filled));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) throw InputError(cannot_read(name_));
    if (got > 0) filled += static_cast<std::size_t>(got);
  }
  bytes.resize(filled);
  return bytes;
}

std::uint64_t File::size() const {
  const off_t end = lseek(descriptor_, 0, SEEK_END);
  if (end < 0) throw InputError(cannot_read(name_));
  return static_cast<std::uint64_t>(end);
}

void File::cut(std::uint64_t size) const {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0)
    throw Error(cannot_write(name_, errno));
}

std::string cannot_write(const std::string& name, int code) {
  return fmt::format("{}: cannot write: {}", name, std::generic_category().message(code));
}

std::string cannot_read(const std::string& name) {
  return fmt::format("{}: cannot read: {}", name, std::generic_category().message(errno));
}

void require_writable(const std::string& path) {
  const Target target = target_of(path);
  if (target.descriptor) {
    const int flags = fcntl(*target.descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY) throw InputError(cannot_write(path, EBADF));
    return;
  }
  std::error_code ignored;
  if (fs::is_directory(path, ignored) || path.ends_with('/'))
    throw InputError(cannot_write(path, EISDIR));
  if (access(path.c_str(), W_OK) != 0 && errno != ENOENT)
    throw InputError(cannot_write(path, errno));
  if (target.is_stream()) return;
  const BlockedSignals until_removed;
  const SideFile probe(path, SideFile::Kind::temporary);
}

void sync_folder_of(const std::string& path) {
  const fs::path folder = target_of(path).path.parent_path();
  // A folder that may be written but not read cannot be opened.
  if (access(folder.c_str(), R_OK) == 0) File(folder, O_RDONLY | O_DIRECTORY, path).write({});
}

void write_file(const std::string& path, std::string bytes) {
  Outputs outputs;
  outputs.add(path, std::move(bytes));
  outputs.commit();
}

}  // namespace peanut::io
