#pragma once

#include "peanut/options.hpp"

namespace peanut::detail {

inline constexpr int most_threads = 1024;

/// Throws InputError for unusable values, and for more disks than any solve has room for.
const Options& checked_options(const Options& options, std::size_t disks);

}  // namespace peanut::detail
