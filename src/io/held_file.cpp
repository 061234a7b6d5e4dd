#include "io/held_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <mutex>
#include <set>

#include "io/paths.hpp"
#include "peanut/errors.hpp"

namespace peanut::io {
namespace {

/// A forked worker would share their locks, and keep them after its parent was killed.
struct HeldDescriptors {
  std::mutex guard;
  std::set<int> all;
};

HeldDescriptors& held_descriptors();

/// The numbers stay taken, since the child's copies of the objects may yet close them.
void disown_in_child() {
  HeldDescriptors& held = held_descriptors();
  if (!held.all.empty()) {
    const int nothing = open("/dev/null", O_RDONLY);
    for (const int descriptor : held.all) {
      dup2(nothing, descriptor);
      fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    }
    close(nothing);
  }
  held.guard.unlock();
}

HeldDescriptors& held_descriptors() {
  // Never destroyed, since threads may outlive the statics.
  static HeldDescriptors* const held = [] {
    pthread_atfork([] { held_descriptors().guard.lock(); },
                   [] { held_descriptors().guard.unlock(); }, disown_in_child);
    return new HeldDescriptors;
  }();
  return *held;
}

}  // namespace

HeldFile::HeldFile(const std::string& path, int flags, const char* busy)
    : target_(target_of(path).path) {
  try {
    // The last holder may remove the file between our opening and our lock.
    for (int attempt = 0; attempt < 3; ++attempt) {
      open(path, flags);
      const Lock lock = try_lock(*file_);
      if (lock == Lock::busy) break;
      if (!claim_) claim_.emplace(path, lock, busy);
      if (is_at_its_path()) return;
      close();
    }
    throw InputError(fmt::format("{}: {}", path, busy));
  } catch (...) {
    close();
    throw;
  }
}

HeldFile::~HeldFile() {
  std::error_code fault;
  if (is_new_ && is_held() && std::filesystem::is_empty(target_, fault))
    std::filesystem::remove(target_, fault);
  // It goes first, or the next holder would find it.
  claim_.reset();
  // A child that is about to start another program still shares the lock.
  flock(file_->descriptor(), LOCK_UN);
  close();
}

bool HeldFile::is_at_its_path() const {
  struct stat own {};
  struct stat named {};
  return fstat(file_->descriptor(), &own) == 0 && stat(target_.c_str(), &named) == 0 &&
         own.st_dev == named.st_dev && own.st_ino == named.st_ino;
}

void HeldFile::open(const std::string& path, int flags) {
  is_new_ = access(target_.c_str(), F_OK) != 0;
  const std::lock_guard no_fork(held_descriptors().guard);
  file_ = std::make_unique<File>(path, flags | O_CREAT, path);
  held_descriptors().all.insert(file_->descriptor());
}

void HeldFile::close() {
  if (!file_) return;
  const std::lock_guard no_fork(held_descriptors().guard);
  held_descriptors().all.erase(file_->descriptor());
  file_.reset();
}

}  // namespace peanut::io
