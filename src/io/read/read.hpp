#pragma once

#include <map>

#include "io/table.hpp"
#include "io/text.hpp"

namespace peanut::io {

struct ReadOptions {
  /// Names in place of the file's own. "_" passes over a column.
  Cells columns{};
  std::map<std::string, double> type_radius{};
  std::optional<long> frame{};
  /// "xy", "xz" or "yz"; empty finds it.
  std::string plane{};
  /// Passes over so many lines of a table, and then takes nothing else for a title.
  std::optional<std::size_t> skip_lines{};
  /// The background flow. Under it, the images of a disk differ in their velocities.
  std::optional<Gradient> gradient{};
  /// A spin or a torque that lies in the plane is refused, unless it is not needed.
  bool needs_motions = true;
  bool needs_loads = true;
  /// Without `frame`, takes the first of several.
  bool any_frame = false;
  /// Of voltage, charge and conductivity, those to read if they are there. An empty cell gives no
  /// number.
  Cells optional{};
  /// Passes over such a column if it has a cell that is no number.
  bool is_lenient = false;
  /// The heading that gives the column "body", in which -1 is a free disk.
  std::string rigid{};
};

/// One frame of a file in any of the formats, which are told apart by content. It has x and y, at
/// least one row, a radius in place of any other size, and nothing out of the plane.
Table read_table(const std::string& path, const ReadOptions& options = {});
Table parse_table(std::string bytes, const std::string& source, const ReadOptions& options = {});

}  // namespace peanut::io
