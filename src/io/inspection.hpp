#pragma once

#include <nlohmann/json.hpp>

#include "io/table.hpp"
#include "peanut/options.hpp"

namespace peanut::io {

/// The headings of columns with numbers that were passed over, or nothing.
std::string numbers_passed_over(const Table& table, bool harmless_too);

/// Adds notes on a radius, a cell or velocities that the file may have meant, and did not give.
void note_unread(Table& table, bool radius_is_given = false);

/// The fault with its lines, and for disks that are too close the way out that suits them.
std::string advise(const Table& table, std::span<const Disk> disks, const Options& options,
                   const DiskError& error);

/// What was understood of a file whose disks are to be solved in the cell or walls of `options`;
/// docs/files.md has the keys. "stops" lists what would stop the solve.
nlohmann::ordered_json inspect(const Table& table, std::span<const Disk> disks,
                               const Options& options);

/// With bytes that are not UTF-8 replaced, as a file's names may hold.
inline std::string json_text(const nlohmann::ordered_json& json) {
  return json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace peanut::io
