#pragma once

#include <map>
#include <optional>
#include <string>

namespace peanut::io {

/// What stored results depend on. The keys name it in messages.
using NamedValues = std::map<std::string, std::string>;

/// The name of the first entry that one of them lacks or has otherwise.
inline std::optional<std::string> first_difference(const NamedValues& one,
                                                   const NamedValues& other) {
  for (const auto& [a, b] : {std::pair(&one, &other), std::pair(&other, &one)}) {
    for (const auto& [name, value] : *a) {
      if (!b->contains(name) || b->at(name) != value) return name;
    }
  }
  return {};
}

}  // namespace peanut::io
