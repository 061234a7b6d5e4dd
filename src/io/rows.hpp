#pragma once

#include "io/table.hpp"
#include "io/text.hpp"

namespace peanut::io {

/// The project's name for a column heading, or empty if it has none.
std::string_view known_name(std::string_view heading);

/// Collects the rows under one set of headings, for every format.
class RowReader {
 public:
  /// `at` is on the headings. Refuses repeated, misspelt and missing columns.
  RowReader(const Cells& headings, const Lines& at);

  void add(const Cells& cells, const Lines& at);
  [[nodiscard]] Table finish() && { return std::move(table_); }

 private:
  [[nodiscard]] double number(std::string_view cell, std::string_view name, const Lines& at);

  std::vector<std::string_view> names_;  // by cell; empty if passed over
  Table table_;
  std::size_t point_line_ = 0;
  std::size_t comma_line_ = 0;
};

/// The `count` rows of blank-separated cells after the current line.
Table read_counted_rows(Lines lines, const Cells& headings, std::size_t count);

/// The frame that --frame picks, counted from 0, or from the end if negative.
std::size_t pick_frame(std::optional<long> wanted, std::size_t count, std::string_view source);

}  // namespace peanut::io
