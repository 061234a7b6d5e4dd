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
};

/// One frame of a delimited table, a LAMMPS dump or an extended XYZ file, told apart by content.
/// It has x and y, at least one row, a radius in place of a diameter, and no z.
Table read_table(const std::string& path, const ReadOptions& options = {});
Table parse_table(std::string bytes, const std::string& source, const ReadOptions& options = {});

// The formats, on decoded text.
Table parse_delimited(Lines lines, const ReadOptions& options);
Table parse_dump(Lines lines, const ReadOptions& options);
Table parse_xyz(Lines lines, const ReadOptions& options);

/// Whether the text starts as an XYZ file does: a count, a comment, and an atom.
bool looks_like_xyz(Lines lines);

}  // namespace peanut::io
