#include "io/claim.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <optional>
#include <tuple>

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

}  // namespace

Claim::Pulse::Pulse(int descriptor) : running_(std::make_unique<Running>()), process_(getpid()) {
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

Claim::Pulse::~Pulse() {
  // A forked child has no such thread to join.
  if (getpid() != process_) std::ignore = running_.release();
  if (!running_) return;
  running_->stop.set_value();
  running_->thread.join();
}

// Each makes its claim before it looks for others, so two at once cannot both see none.
Claim::Claim(const std::string& path, Lock lock, const char* busy)
    : file_(path, SideFile::Kind::claim), pulse_(file_.file().descriptor()) {
  for (const FoundSideFile& other : side_files_of(path, SideFile::Kind::claim)) {
    if (other.path == file_.path()) continue;
    if (lock == Lock::unsupported && !other.has_ended()) {
      throw InputError(fmt::format(
          "{}: {}, or one was killed; this file system has no locks to tell. If none is running, "
          "remove {}",
          path, busy, other.path.string()));
    }
    // The lock that we got proves the end only of a holder on this machine.
    if (!other.is_from_here() && shows_life(other.path, last_touched(file_.path()).value_or(0)))
      throw InputError(fmt::format("{}: {}, on another machine", path, busy));
    other.remove_with_temporaries();
  }
}

bool Claim::stands() const { return last_touched(file_.path()).has_value(); }

}  // namespace peanut::io
