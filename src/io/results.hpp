// The library's values as tables.
#pragma once

#include "io/table.hpp"
#include "peanut/conduction.hpp"
#include "peanut/simulate.hpp"

namespace peanut::io {

Table disk_table(std::span<const Disk> disks, const std::optional<Box>& box,
                 std::span<const std::int64_t> bodies = {});

/// With the held flags and squirmers that it takes to pose the same problem again.
Table solution_table(std::span<const Disk> disks, const Problem& problem, const Solution& solution,
                     const std::optional<Box>& box);

Table body_table(std::span<const Body> bodies);

// A run's outputs at one frame.
Table frame_table(const Frame& frame, const Problem& problem, const Schedule& schedule);
Table stress_table(const Frame& frame, const Schedule& schedule);
/// With the angle that each body has turned by.
Table body_table(const Frame& frame, const Problem& problem);
/// `ids` may be empty.
Table contact_table(const Frame& frame, std::span<const std::string> ids, const Walls& walls);

/// `conductivities` may be empty.
Table conduction_table(std::span<const Disk> disks, std::span<const double> conductivities,
                       const Conduction& conduction, const std::optional<Box>& box);
Table potential_table(std::span<const Vec2> points, const PotentialField& field);
Table flow_table(std::span<const Vec2> points, const Flow& flow);

}  // namespace peanut::io
