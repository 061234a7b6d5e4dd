// From bytes to lines, cells and numbers.
#pragma once

#include "peanut/errors.hpp"
#include "peanut/text.hpp"

namespace peanut::io {

inline constexpr std::size_t largest_file = std::size_t{4} << 30;
inline constexpr std::size_t longest_line = std::size_t{1} << 20;

/// What messages call an input.
inline std::string source_name(const std::string& path) { return path == "-" ? "stdin" : path; }

/// UTF-8 from UTF-8 or UTF-16, without a byte-order mark. Refuses binary data.
std::string decode(std::string bytes, const std::string& source);

/// A fault on a text's last line, which more text might mend.
class CutShort : public InputError {
  using InputError::InputError;
};

/// The lines of a file that an excerpt leaves out.
struct LineGap {
  std::size_t after = 0;
  std::size_t count = 0;
};

/// Walks a text whose lines end in LF, CRLF or CR.
class Lines {
 public:
  Lines(std::string_view text, std::string_view source, LineGap gap = {})
      : rest_(text), source_(source), gap_(gap) {}

  /// Moves to the next line, if there is one.
  bool next();
  /// The same, past blank lines.
  bool next_filled();
  /// Joins the next line to this one, with its line end, if there is one and it fits the limit.
  bool extend();
  [[nodiscard]] std::string_view text() const { return line_; }
  /// Whether the text stops within this line.
  [[nodiscard]] bool is_unfinished() const { return line_.data() + line_.size() == rest_.data(); }
  [[nodiscard]] std::size_t number() const {
    return number_ + (number_ > gap_.after ? gap_.count : 0);
  }
  /// The text after this line.
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] std::string_view source() const { return source_; }

  /// Throws InputError with the file and line.
  [[noreturn]] void fail(std::string_view fault) const;

 private:
  std::string_view rest_;
  std::string_view source_;
  LineGap gap_;
  std::string_view line_;
  std::size_t number_ = 0;
  std::size_t joined_ = 0;
};

/// Stands for any run of spaces and tabs.
inline constexpr char blanks = ' ';

using Cells = std::vector<std::string>;

/// Trims and unquotes the cells, and drops a trailing comment and trailing empty cells.
/// Returns false if a quote is left open.
bool split(std::string_view line, char separator, Cells& cells);

/// The same, with as many further lines as a quoted cell spans.
bool split_record(Lines& lines, char separator, Cells& cells);

/// The blank-separated words, quotes and all.
Cells words_of(std::string_view line);

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
/// Its Digest, in 16 hexadecimal digits.
std::string checksum_of(std::string_view text);
/// Throws InputError at the line unless it is a finite number. `what` names it.
double finite_number(std::string_view text, std::string_view what, const Lines& at);

}  // namespace peanut::io
