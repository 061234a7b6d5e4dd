#include "sweep/known_misses.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace peanut::sweep {

KnownMisses::KnownMisses(const std::string& path, std::string_view family) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot read " + path);
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::string name;
    std::string kind;
    if (!(words >> name >> kind) || name != family) continue;
    for (std::string word; words >> word;) {
      const std::uint64_t seed = std::stoul(word);
      if (kind == "covers") {
        covered_[seed] = std::stoul(word.substr(word.find('-') + 1));
      } else {
        digits_[seed] = std::stoi(kind);
      }
    }
  }
}

bool KnownMisses::covers(std::uint64_t seed) const {
  return std::ranges::any_of(
      covered_, [&](const auto& range) { return range.first <= seed && seed <= range.second; });
}

bool KnownMisses::allows(std::uint64_t seed, int digits) const {
  const auto found = digits_.find(seed);
  return found != digits_.end() && found->second <= digits;
}

}  // namespace peanut::sweep
