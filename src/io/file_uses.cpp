#include "io/file_uses.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <map>
#include <tuple>
#include <vector>

#include "io/paths.hpp"
#include "peanut/errors.hpp"

namespace peanut::io {
namespace {

/// A file by its device and inode. One that is yet to be made, by its folder's and by its name.
using Identity = std::tuple<dev_t, ino_t, std::string>;

std::optional<Identity> identity_of(const Target& target) {
  struct stat status {};
  if ((target.descriptor ? fstat(*target.descriptor, &status)
                         : stat(target.path.c_str(), &status)) == 0) {
    if (!S_ISREG(status.st_mode)) return {};
    return Identity(status.st_dev, status.st_ino, "");
  }
  if (target.descriptor || stat(target.path.parent_path().c_str(), &status) != 0) return {};
  return Identity(status.st_dev, status.st_ino, target.path.filename());
}

}  // namespace

void require_distinct(std::span<const FileUse> uses) {
  struct Seen {
    const FileUse* use;
    bool is_descriptor;
  };
  std::map<Identity, std::vector<Seen>> seen;
  for (const FileUse& use : uses) {
    if (use.path.empty()) continue;
    const Target target =
        use.is_read && use.path == "-" ? Target{{}, STDIN_FILENO} : target_of(use.path);
    const std::optional<Identity> identity = identity_of(target);
    if (!identity) continue;
    for (const auto& [other, is_descriptor] : seen[*identity]) {
      if (use.is_read == other->is_read && (use.is_read || (target.descriptor && is_descriptor)))
        continue;
      throw InputError(
          fmt::format("{}: named for two different files, {} and {}. Give each a name of its own",
                      is_descriptor ? use.path : other->path, other->role, use.role));
    }
    seen[*identity].push_back({&use, target.descriptor.has_value()});
  }
}

}  // namespace peanut::io
