#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <map>
#include <tuple>
#include <vector>

#include "io/bytes.hpp"
#include "io/checkpoint.hpp"
#include "io/paths.hpp"
#include "io/text.hpp"
#include "io/track.hpp"
#include "io/vtk_series.hpp"
#include "io/write/write.hpp"

namespace peanut {
namespace io {
namespace {

using Use = FileUse::Kind;

bool is_read(const FileUse& use) {
  return use.kind == Use::input || use.kind == Use::repeated_input;
}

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

/// Adds the files that a series or a trajectory stands for.
void add_members(std::vector<FileUse>& uses) {
  for (std::size_t k = 0, named = uses.size(); k < named; ++k) {
    const FileUse use = uses[k];
    std::error_code absent;
    if (use.kind == Use::trajectory) {
      const std::unique_ptr<Track> track = make_trajectory_track(use.path);
      uses[k].path = track->path();
      uses.push_back({checkpoint_path_of(use.path), "the checkpoint of " + use.path});
      for (const std::string& member : track->members(uses))
        uses.push_back({member, "a frame of " + use.path});
    } else if (is_read(use) && names_vtk_series(use.path) &&
               std::filesystem::is_regular_file(use.path, absent)) {
      for (const SeriesEntry& entry : parse_series(read_bytes(use.path), use.path))
        uses.push_back({beside(use.path, entry.name), "a frame of " + use.role, Use::input});
    }
  }
}

void require_format(const FileUse& use) {
  if (use.kind != Use::table && use.kind != Use::disks && use.kind != Use::field) return;
  const Format format = format_of(use.path);
  if (use.kind == Use::table && format != Format::csv && format != Format::tsv)
    throw InputError(fmt::format("{}: {} is .csv or .tsv", use.path, use.role));
  if (use.kind == Use::field && format == Format::gsd)
    throw InputError(use.path + ": a GSD file holds disks, and no flow. Use .vtk or .csv");
}

}  // namespace

void require_distinct(std::vector<FileUse> uses) {
  add_members(uses);
  struct Seen {
    const FileUse* use;
    bool is_descriptor;
  };
  std::map<Identity, std::vector<Seen>> seen;
  for (const FileUse& use : uses) {
    if (use.path.empty()) continue;
    const Target target =
        is_read(use) && use.path == "-" ? Target{{}, STDIN_FILENO} : target_of(use.path);
    const std::optional<Identity> identity = identity_of(target);
    if (!identity) continue;
    for (const auto& [other, is_descriptor] : seen[*identity]) {
      const auto [first, second] = std::minmax(use.kind, other->kind);
      const bool both_append = target.descriptor && is_descriptor;
      if (is_read(use) == is_read(*other) ? is_read(use) || both_append
                                          : first == Use::repeated_input && second == Use::disks)
        continue;
      throw InputError(
          fmt::format("{}: named for two different files, {} and {}. Give each a name of its own",
                      is_descriptor ? use.path : other->path, other->role, use.role));
    }
    seen[*identity].push_back({&use, target.descriptor.has_value()});
  }
}

}  // namespace io

void check_files(std::span<const FileUse> uses) {
  for (const FileUse& use : uses) {
    if (!use.path.empty() && !io::is_read(use)) io::require_writable(use.path);
  }
  io::require_distinct({uses.begin(), uses.end()});
  for (const FileUse& use : uses) io::require_format(use);
}

}  // namespace peanut
