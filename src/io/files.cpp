#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>

#include "peanut/errors.hpp"

namespace peanut::io {
namespace {

namespace fs = std::filesystem;

std::string cannot_write(const std::string& name, int code) {
  return fmt::format("{}: cannot write: {}", name, std::generic_category().message(code));
}

bool is_stream(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) || path == "/dev/stdout" || path == "/dev/stderr";
}

/// A link keeps pointing where it did, and the file behind it is replaced.
std::string resolved(const std::string& path) {
  std::error_code fault;
  const fs::path target = fs::weakly_canonical(path, fault);
  return fault ? path : target.string();
}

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

void require_writable(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored) || path.ends_with('/'))
    throw InputError(cannot_write(path, EISDIR));
  if (access(path.c_str(), W_OK) != 0 && errno != ENOENT)
    throw InputError(cannot_write(path, errno));
  if (is_stream(path)) return;
  const std::string probe = temporary_beside(resolved(path));
  const File file(probe, O_WRONLY | O_CREAT | O_TRUNC, path);
  fs::remove(probe, ignored);
}

Outputs::~Outputs() {
  std::error_code ignored;
  for (const Pending& file : pending_) fs::remove(file.temporary, ignored);
}

void Outputs::add(const std::string& path, std::string_view bytes) {
  if (is_stream(path)) {
    File(path, O_WRONLY | O_APPEND, path).write(bytes);
    return;
  }
  const std::string target = resolved(path);
  pending_.push_back({temporary_beside(target), target});
  File(pending_.back().temporary, O_WRONLY | O_CREAT | O_TRUNC, path).write(bytes);
  std::error_code absent;
  const fs::file_status earlier = fs::status(target, absent);
  if (!absent) fs::permissions(pending_.back().temporary, earlier.permissions(), absent);
}

void Outputs::commit() {
  for (; !pending_.empty(); pending_.pop_back()) {
    std::error_code fault;
    fs::rename(pending_.back().temporary, pending_.back().target, fault);
    if (fault) throw Error(cannot_write(pending_.back().target, fault.value()));
  }
}

void write_file(const std::string& path, std::string_view bytes) {
  Outputs outputs;
  outputs.add(path, bytes);
  outputs.commit();
}

}  // namespace peanut::io
