#pragma once

#include <map>

#include "io/read/formats.hpp"
#include "io/read/names.hpp"

namespace peanut::io {

/// Collects the rows under one set of headings, for every format.
class RowReader {
 public:
  /// `at` is on the headings. Refuses repeated, misspelt and missing columns.
  RowReader(const Cells& headings, const Lines& at);

  void add(const Cells& cells, const Lines& at);
  [[nodiscard]] std::size_t rows() const { return table_.lines.size(); }
  [[nodiscard]] bool names_frames() const { return !frame_names_.empty(); }
  [[nodiscard]] Table finish() &&;

 private:
  void choose_among_rivals(const Cells& headings);
  void pass_over_text(const Cells& first_row);
  [[nodiscard]] double number(std::string_view cell, std::string_view name, const Lines& at);

  Lines header_;
  Table table_;
  /// Cells under a heading that stands twice, which must agree.
  std::vector<std::pair<std::size_t, std::size_t>> twins_;
  /// Cells under a known name that hold words.
  std::vector<std::size_t> worded_;
  /// Frames that are named, not numbered, in the order of their first rows.
  std::map<std::string, double, std::less<>> frame_names_;
  std::size_t point_line_ = 0;
  std::size_t comma_line_ = 0;
};

/// The `count` rows of blank-separated cells after the current line.
Table read_counted_rows(Lines lines, const Cells& headings, std::size_t count);

/// Throws InputError unless each of --columns is a known name or "_".
void require_known_names(const Cells& columns);

/// The coordinates of the file that --columns calls x and y, unless they are just those.
std::optional<Axes> renamed_axes(const Cells& own_headings, const Cells& columns);

/// The frame that the options pick. `cause` says what makes them several, if not the format.
std::size_t pick_frame(const ReadOptions& options, std::size_t count, std::string_view source,
                       std::string_view cause = {});

}  // namespace peanut::io
