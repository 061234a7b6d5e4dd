// Finds where the rows of a table start, and what its columns are called.
#pragma once

#include "io/read/read.hpp"

namespace peanut::io {

struct Layout {
  /// On the header, or on whatever is above the first row.
  Lines start;
  Cells headings;
  char separator;
  /// Whether the file itself names the columns.
  bool has_header = false;
};

Layout find_layout(const Lines& lines, const ReadOptions& options);

/// The text after a comment mark, if the line is a comment.
std::optional<std::string_view> comment_of(std::string_view line);

/// Blank, a comment, a rule, or only separators and braces.
bool is_filler(std::string_view line);
bool next_content(Lines& lines);

/// The split that gives a line the most numbers.
Cells best_split(std::string_view line);

/// Whether a line that is not a row is more likely a broken row than a title.
bool is_broken_row(const Cells& cells);

/// The lines within Markdown's fences, with all others left blank. Empty if there is no fence.
std::string fenced_part(Lines lines);

}  // namespace peanut::io
