#include "io/held_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <future>
#include <mutex>
#include <set>
#include <thread>
#include <tuple>

#include "io/paths.hpp"
#include "peanut/errors.hpp"

namespace peanut::io {
namespace {

constexpr std::chrono::seconds pulse_period{1};
// Long against a busy file server, and short enough to wait for.
constexpr std::chrono::seconds longest_silence{20};

/// In seconds. Empty if the file is gone.
std::optional<std::time_t> last_touched(const std::filesystem::path& path) {
  // NFS asks its server when a file is opened, and otherwise answers from a cache.
  const int descriptor = open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  struct stat status {};
  const int fault = descriptor < 0 ? lstat(path.c_str(), &status) : fstat(descriptor, &status);
  if (descriptor >= 0) close(descriptor);
  return fault == 0 ? std::optional(status.st_mtime) : std::nullopt;
}

/// `now` is by the clock that stamps the files, which need not be this machine's.
bool shows_life(const std::filesystem::path& claim, std::time_t now) {
  const std::optional<std::time_t> first = last_touched(claim);
  if (!first) return false;
  const std::chrono::seconds age{std::max<std::time_t>(0, now - *first)};
  constexpr std::chrono::milliseconds pause{100};
  for (std::chrono::milliseconds silent = age; silent < longest_silence; silent += pause) {
    std::this_thread::sleep_for(pause);
    if (const auto latest = last_touched(claim); latest != first) return latest.has_value();
  }
  return false;
}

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

/// Touches a file once in each period, for as long as it lives.
class Pulse {
 public:
  explicit Pulse(int descriptor) {
    // The thread must take no signal that its maker holds back while it replaces files.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    try {
      running_->thread = std::thread([descriptor, stop = running_->stop.get_future()] {
        while (stop.wait_for(pulse_period) == std::future_status::timeout)
          futimens(descriptor, nullptr);
      });
    } catch (const std::system_error&) {
      // With no thread to spare the work goes on, and stops if its claim is taken.
      running_.reset();
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }
  ~Pulse() {
    // A forked child has no such thread to join.
    if (getpid() != process_) std::ignore = running_.release();
    if (!running_) return;
    running_->stop.set_value();
    running_->thread.join();
  }

 private:
  struct Running {
    std::promise<void> stop;
    std::thread thread;
  };
  std::unique_ptr<Running> running_ = std::make_unique<Running>();
  int process_ = getpid();
};

/// Tells machines that a lock does not reach that a file is in use: a side file, touched each
/// second.
struct HeldFile::Claim {
  /// `lock` is what the target's own lock gave. Throws InputError, with `busy` after the path, if
  /// another claim stands. Waits up to 20 s to see whether one from another machine does.
  Claim(const std::string& path, Lock lock, const char* busy) : file(path, SideFile::Kind::claim) {
    // Each makes its claim before it looks for others, so two at once cannot both see none.
    for (const FoundSideFile& other : side_files_of(path, SideFile::Kind::claim)) {
      if (other.path == file.path()) continue;
      if (lock == Lock::unsupported && !other.has_ended()) {
        throw InputError(fmt::format(
            "{}: {}, or one was killed; this file system has no locks to tell. If none is running, "
            "remove {}",
            path, busy, other.path.string()));
      }
      // The lock that we got proves the end only of a holder on this machine.
      if (!other.is_from_here() && shows_life(other.path, last_touched(file.path()).value_or(0)))
        throw InputError(fmt::format("{}: {}, on another machine", path, busy));
      other.remove_with_temporaries();
    }
  }

  SideFile file;
  Pulse pulse{file.file().descriptor()};
};

HeldFile::HeldFile(const std::string& path, int flags, const char* busy)
    : target_(target_of(path).path) {
  try {
    // The last holder may remove the file between our opening and our lock.
    for (int attempt = 0; attempt < 3; ++attempt) {
      open(path, flags);
      const Lock lock = try_lock(*file_);
      if (lock == Lock::busy) break;
      if (!claim_) claim_ = std::make_unique<Claim>(path, lock, busy);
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

// The claim is gone once another has taken this process for dead.
bool HeldFile::is_held() const { return is_at_its_path() && last_touched(claim_->file.path()); }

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
