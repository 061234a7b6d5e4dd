#include "io/paths.hpp"

#include <unistd.h>

#include "io/text.hpp"

namespace peanut::io {

bool Target::is_stream() const {
  std::error_code ignored;
  return descriptor || std::filesystem::is_other(path, ignored);
}

// One link at a time: a descriptor is itself a link, and the last one may point to nothing yet.
Target target_of(const std::string& path) {
  namespace fs = std::filesystem;
  if (path == "-") return {{}, STDOUT_FILENO};
  constexpr int most_links = 40;  // as in Linux
  std::error_code fault;
  const fs::path own = fs::weakly_canonical("/dev/fd", fault);
  fs::path here = fs::absolute(path, fault);
  for (int links = 0; links < most_links; ++links) {
    const fs::path folder = fs::weakly_canonical(here.parent_path(), fault);
    if (fault) break;
    here = folder / here.filename();
    const std::optional<std::size_t> number = parse_count(here.filename().string());
    if (folder == own && number && *number < 1U << 30U) return {here, static_cast<int>(*number)};
    const fs::path next = fs::read_symlink(here, fault);
    if (fault) break;
    // Another process's pipe has a link that only the system can follow.
    if (fs::is_other(here, fault) && !fs::exists(folder / next, fault)) break;
    here = folder / next;
  }
  return {here, {}};
}

std::string beside(const std::string& path, const std::string& name) {
  return std::filesystem::path(path).replace_filename(name).string();
}

std::vector<std::string> names_in(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code fault;
  for (std::filesystem::directory_iterator entry(folder, fault); !fault && entry != end(entry);
       entry.increment(fault))
    names.push_back(entry->path().filename());
  return names;
}

}  // namespace peanut::io
