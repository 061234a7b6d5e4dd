#include "peanut/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

namespace peanut {

DiskError::DiskError(std::vector<std::size_t> disks, std::string fault)
    : InputError(fmt::format("{} {} {}", disks.size() == 1 ? "disk" : "disks",
                             fmt::join(disks, " and "), fault)),
      disks_(std::move(disks)),
      fault_(std::move(fault)) {}

}  // namespace peanut
