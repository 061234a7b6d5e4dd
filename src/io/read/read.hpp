#pragma once

#include "io/table.hpp"
#include "io/text.hpp"

namespace peanut::io {

/// The user's, and what the caller needs of the file.
struct ReadOptions : FileOptions {
  /// The background flow. Under it, the images of a disk differ in their velocities. The
  /// readers go by this, and not by `shear`.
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
};

/// One frame of a file in any of the formats, which are told apart by content. It has x and y, at
/// least one row, a radius in place of any other size, and nothing out of the plane.
Table read_table(const std::string& path, const ReadOptions& options = {});
Table parse_table(std::string bytes, const std::string& source, const ReadOptions& options = {});

}  // namespace peanut::io
