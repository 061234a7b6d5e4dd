// The library's values as tables.
#pragma once

#include "io/table.hpp"
#include "peanut/simulate.hpp"

namespace peanut::io {

Table disk_table(std::span<const Disk> disks, const std::optional<Box>& box,
                 std::span<const std::int64_t> bodies = {});

// A run's outputs at one frame.
Table frame_table(const Frame& frame, const DiskFile& start, const Schedule& schedule,
                  const Options& options);
Table stress_table(const Frame& frame, const Schedule& schedule);
/// With the angle that each body has turned by.
Table body_table(const Frame& frame, const Problem& problem);
/// `ids` may be empty.
Table contact_table(const Frame& frame, std::span<const std::string> ids, const Walls& walls);

}  // namespace peanut::io
