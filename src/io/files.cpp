#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <list>

#include "io/gzip.hpp"
#include "io/paths.hpp"
#include "numerics/signals.hpp"
#include "peanut/errors.hpp"

namespace peanut::io {
namespace {

namespace fs = std::filesystem;

std::string cannot_write(const std::string& name, int code) {
  return fmt::format("{}: cannot write: {}", name, std::generic_category().message(code));
}

/// With a standard stream closed, a new file could take its number, and get its messages.
int duplicate(int descriptor) { return fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1); }

/// Removes its file, unless that has been renamed.
struct Temporary {
  ~Temporary() { unlink(path.c_str()); }
  std::string path;
};

std::string temporary_beside(const std::string& target) {
  static std::atomic<int> counter = 0;
  return fs::path(target)
      .replace_filename(fmt::format(".peanut-{}-{}.tmp", getpid(), counter++))
      .string();
}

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

File::~File() { close(descriptor_); }

void File::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw Error(cannot_write(name_, errno));
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  // Pipes and devices have nothing to flush.
  if (fsync(descriptor_) != 0 && errno != EINVAL && errno != EROFS && errno != ENOTSUP) {
    throw Error(cannot_write(name_, errno));
  }
}

void File::write_at(std::uint64_t offset, std::string_view bytes) const {
  if (lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0)
    throw Error(cannot_write(name_, errno));
  write(bytes);
}

void File::cut(std::uint64_t size) const {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0)
    throw Error(cannot_write(name_, errno));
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
  const Temporary probe{temporary_beside(target.path)};
  const File file(probe.path, O_WRONLY | O_CREAT | O_TRUNC, path);
}

void sync_folder_of(const std::string& path) {
  const fs::path folder = target_of(path).path.parent_path();
  // A folder that may be written but not read cannot be opened.
  if (access(folder.c_str(), R_OK) == 0) File(folder, O_RDONLY | O_DIRECTORY, path).write({});
}

void Outputs::add(std::string path, std::string bytes) {
  if (names_gzip(path)) bytes = gzip(bytes);
  pending_.emplace_back(std::move(path), std::move(bytes));
}

// A link keeps pointing where it did, and the file behind it is replaced.
void Outputs::replace_files() const {
  const BlockedSignals until_no_temporary_is_left;
  std::list<Temporary> temporaries;
  std::vector<std::pair<fs::path, std::string>> targets;
  for (const auto& [path, bytes] : pending_) {
    const Target target = target_of(path);
    if (target.is_stream()) continue;
    const std::string& temporary = temporaries.emplace_back().path = temporary_beside(target.path);
    File(temporary, O_WRONLY | O_CREAT | O_TRUNC, path).write(bytes);
    std::error_code absent;
    const fs::file_status earlier = fs::status(target.path, absent);
    if (!absent) fs::permissions(temporary, earlier.permissions(), absent);
    targets.emplace_back(target.path, temporary);
  }
  for (const auto& [target, temporary] : targets) {
    if (rename(temporary.c_str(), target.c_str()) != 0) throw Error(cannot_write(target, errno));
  }
  for (const auto& [target, temporary] : targets) sync_folder_of(target);
}

void Outputs::commit() {
  replace_files();
  for (const auto& [path, bytes] : std::exchange(pending_, {})) {
    const Target target = target_of(path);
    if (target.descriptor) {
      File(*target.descriptor, path == "-" ? "stdout" : path).write(bytes);
    } else if (target.is_stream()) {
      File(path, O_WRONLY | O_APPEND, path).write(bytes);
    }
  }
}

void write_file(const std::string& path, std::string bytes) {
  Outputs outputs;
  outputs.add(path, std::move(bytes));
  outputs.commit();
}

}  // namespace peanut::io
