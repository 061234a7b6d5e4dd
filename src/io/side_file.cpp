#include "io/side_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>
#include <random>

#include "io/paths.hpp"
#include "io/text.hpp"
#include "peanut/errors.hpp"

namespace peanut::io {
namespace {

namespace fs = std::filesystem;

// A name is .peanut-TARGET-MACHINE-PROCESS-RANDOM.ENDING, with digests for the first two.
std::string name_start(const fs::path& target) {
  return ".peanut-" + checksum_of(target.filename().string()) + '-';
}

const char* name_ending(SideFile::Kind kind) {
  return kind == SideFile::Kind::claim ? ".lock" : ".tmp";
}

/// The same for processes that can see each other by their ids, and so not across containers.
std::string machine_mark() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  std::string boot;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
  std::error_code absent;
  return checksum_of(host.data() + boot + fs::read_symlink("/proc/self/ns/pid", absent).string()) +
         '-';
}

void remove_if_abandoned(const FoundSideFile& found) {
  // A lock may be free here while another machine holds it.
  if (!found.is_from_here()) return;
  std::error_code fault;
  try {
    const File file(found.path, O_WRONLY | O_NOFOLLOW | O_NONBLOCK, found.path);
    const Lock lock = try_lock(file);
    if (lock == Lock::taken || (lock == Lock::unsupported && found.has_ended()))
      fs::remove(found.path, fault);
  } catch (const InputError&) {
    if (found.has_ended()) fs::remove(found.path, fault);
  }
}

}  // namespace

Lock try_lock(const File& file, Sharing sharing) {
  while (flock(file.descriptor(), (sharing == Sharing::shared ? LOCK_SH : LOCK_EX) | LOCK_NB) !=
         0) {
    if (errno != EINTR) return errno == EWOULDBLOCK ? Lock::busy : Lock::unsupported;
  }
  return Lock::taken;
}

SideFile::SideFile(const std::string& name, Kind kind) : process_(getpid()) {
  const fs::path target = target_of(name).path;
  std::random_device random;
  // Until it is locked, another process may take the file for an abandoned one.
  for (int attempt = 0; attempt < 3; ++attempt) {
    path_ = target.parent_path() / fmt::format("{}{}{}-{:08x}{:08x}{}", name_start(target),
                                               machine_mark(), process_, random(), random(),
                                               name_ending(kind));
    file_ = std::make_unique<File>(path_, O_WRONLY | O_CREAT | O_EXCL, name);
    if (try_lock(*file_) != Lock::busy && fs::exists(path_)) return;
    unlink(path_.c_str());
  }
  throw Error(name + ": cannot write: no new file in its folder could be locked");
}

SideFile::~SideFile() {
  file_.reset();
  // A forked child leaves it to its parent.
  if (getpid() == process_) unlink(path_.c_str());
}

bool FoundSideFile::is_from_here() const { return maker.starts_with(machine_mark()); }

bool FoundSideFile::has_ended() const {
  if (!is_from_here()) return false;
  const std::optional<std::size_t> process = parse_count(maker.substr(maker.find('-') + 1));
  return process && kill(static_cast<pid_t>(*process), 0) != 0 && errno == ESRCH;
}

void FoundSideFile::remove_with_temporaries() const {
  std::error_code fault;
  fs::remove(path, fault);
  if (is_from_here()) return;
  for (const std::string& name : names_in(path.parent_path())) {
    if (name.starts_with(".peanut-") && name.ends_with(name_ending(SideFile::Kind::temporary)) &&
        name.find('-' + maker + '-') != std::string::npos)
      fs::remove(path.parent_path() / name, fault);
  }
}

std::vector<FoundSideFile> side_files_of(const std::string& target, SideFile::Kind kind) {
  const Target behind = target_of(target);
  if (behind.is_stream()) return {};
  const std::string start = name_start(behind.path);
  std::vector<FoundSideFile> found;
  for (const std::string& name : names_in(behind.path.parent_path())) {
    if (!name.starts_with(start) || !name.ends_with(name_ending(kind))) continue;
    const std::string rest = name.substr(start.size());
    found.push_back({behind.path.parent_path() / name, rest.substr(0, rest.rfind('-'))});
  }
  return found;
}

void remove_abandoned(const std::string& target) {
  for (const FoundSideFile& found : side_files_of(target, SideFile::Kind::temporary))
    remove_if_abandoned(found);
}

}  // namespace peanut::io
