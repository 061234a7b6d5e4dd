// Tables with a separator, as spreadsheets and scripts save them.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/read.hpp"
#include "io/rows.hpp"

namespace peanut::io {
namespace {

// A comma may be a decimal mark, so the others come first.
constexpr std::array separators{';', '|', '\t', ',', blanks};
// How far down the header or the first row may lie.
constexpr std::size_t longest_title = 1000;

/// The text after a comment mark, if the line is a comment.
std::optional<std::string_view> comment_of(std::string_view line) {
  line = trimmed(line);
  const std::size_t text = line.find_first_not_of("#%!/");
  if (text == 0 || (line.starts_with('/') && !line.starts_with("//"))) return {};
  return line.substr(std::min(text, line.size()));
}

/// Blank, a comment, or only separators and braces. A spreadsheet's #N/A is no comment.
bool is_filler(std::string_view line) {
  if (line.find_first_not_of(" \t\f\v,;|{}\"") == std::string_view::npos) return true;
  for (const char* fault : {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?"}) {
    if (line.starts_with(fault)) return false;
  }
  return comment_of(line).has_value();
}

bool next_content(Lines& lines) {
  while (lines.next()) {
    if (!is_filler(lines.text())) return true;
  }
  return false;
}

std::size_t count_numbers(const Cells& cells) {
  return std::ranges::count_if(
      cells, [](const std::string& cell) { return parse_number(cell).has_value(); });
}

bool has_name(const Cells& cells, std::string_view name) {
  return std::ranges::any_of(cells,
                             [&](const std::string& cell) { return known_name(cell) == name; });
}

struct Layout {
  Lines start;  // the next content line is the first row
  Cells headings;
  char separator;
};

/// Whether a line is a row under these headings: the right count, with numbers where they belong.
bool is_row(std::string_view line, const Cells& headings, char separator, Cells& cells) {
  if (!split(line, separator, cells) || cells.size() != headings.size()) return false;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const std::string_view name = known_name(headings[k]);
    if (!name.empty() && name != "id" && name != "type" && name != "held" &&
        !parse_number(cells[k]))
      return false;
  }
  return true;
}

/// The separator under which the next line is a row, if any. Scripts often write a header with one
/// separator and rows with another.
std::optional<char> row_separator(Lines lines, const Cells& headings, char preferred) {
  Cells cells;
  if (!next_content(lines)) return {};
  if (is_row(lines.text(), headings, preferred, cells)) return preferred;
  const auto* found = std::ranges::find_if(
      separators, [&](char s) { return is_row(lines.text(), headings, s, cells); });
  return found == separators.end() ? std::nullopt : std::optional(*found);
}

std::optional<Layout> find_header(Lines lines) {
  std::optional<Layout> doubtful;  // in a comment, or a title that happens to say x and y
  Cells cells;
  while (lines.next() && lines.number() <= longest_title) {
    const std::optional<std::string_view> comment = comment_of(lines.text());
    for (const char separator : separators) {
      if (!split(comment.value_or(lines.text()), separator, cells)) continue;
      if (!has_name(cells, "x") || !has_name(cells, "y")) continue;
      const std::optional<char> fitting = row_separator(lines, cells, separator);
      if (fitting && !comment) return Layout{lines, cells, *fitting};
      if (fitting || !comment) doubtful = {lines, cells, fitting.value_or(separator)};
      break;
    }
    if (doubtful && !comment && doubtful->start.number() != lines.number() &&
        split(lines.text(), doubtful->separator, cells) && count_numbers(cells) > 0) {
      break;
    }
  }
  return doubtful;
}

/// The split that gives a line the most numbers.
Cells best_split(std::string_view line) {
  Cells best;
  Cells cells;
  for (const char separator : separators) {
    if (!split(line, separator, cells)) continue;
    const auto score = [](const Cells& c) {
      return std::pair(count_numbers(c) == c.size() && c.size() > 1, count_numbers(c));
    };
    if (score(cells) > score(best) || (score(cells) == score(best) && cells.size() > best.size()))
      best = cells;
  }
  return best;
}

/// Whether a line that is not a row is more likely a broken row than a title.
bool is_broken_row(const Cells& cells) {
  return cells.size() > 1 && 2 * count_numbers(cells) >= cells.size();
}

/// Without --columns, only two bare columns are beyond doubt.
void require_plain_pairs(Lines lines) {
  std::optional<Lines> words;
  while (next_content(lines) && lines.number() <= longest_title) {
    const Cells cells = best_split(lines.text());
    if (!is_broken_row(cells)) {
      words = lines;
      continue;
    }
    if (words) {
      const Cells headings = best_split(words->text());
      const bool is_header = headings.size() == cells.size() ||
                             std::ranges::any_of(headings, [](const std::string& h) {
                               return !known_name(h).empty();
                             });
      if (is_header) static_cast<void>(RowReader(headings, *words));  // names the missing column
    }
    if (cells.size() == 2) return;
    lines.fail(fmt::format(
        "{} columns and no header with x and y. Name them with --columns, such as --columns x,y,r",
        cells.size()));
  }
  if (words) static_cast<void>(RowReader(best_split(words->text()), *words));
}

/// The place after a line that counts exactly the rows below it, as packing files have.
std::optional<Layout> after_row_count(Lines lines, const Cells& headings) {
  std::size_t content = 0;
  for (Lines all = lines; next_content(all);) ++content;
  while (next_content(lines) && lines.number() <= longest_title) {
    if (parse_count(lines.text()) != --content) continue;
    if (const auto separator = row_separator(lines, headings, separators[0]))
      return Layout{lines, headings, *separator};
  }
  return {};
}

Layout find_first_row(Lines lines, const Cells& headings) {
  if (auto layout = after_row_count(lines, headings)) return *layout;
  for (; lines.number() <= longest_title;) {
    if (const auto separator = row_separator(lines, headings, separators[0]))
      return {lines, headings, *separator};
    if (!next_content(lines)) break;
    const Cells cells = best_split(lines.text());
    if (!is_broken_row(cells)) continue;
    RowReader(headings, lines).add(cells, lines);  // names the bad cell
    lines.fail(fmt::format("{} cells where --columns names {}", cells.size(), headings.size()));
  }
  throw InputError(fmt::format("{}: there are no rows", lines.source()));
}

template <class Value>
void keep_range(std::vector<Value>& values, std::size_t begin, std::size_t end) {
  if (values.empty()) return;
  values.resize(end);
  values.erase(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(begin));
}

/// A trajectory repeats its ids at each time.
void keep_frame(Table& table, std::optional<long> wanted) {
  const std::vector<double>* time = table.find("time");
  std::vector<std::size_t> starts{0};
  for (std::size_t row = 1; time != nullptr && row < table.ids.size(); ++row) {
    if (table.ids[row] == table.ids[0] && (*time)[row] != (*time)[row - 1]) starts.push_back(row);
  }
  const std::size_t frame = pick_frame(wanted, starts.size(), table.source);
  starts.push_back(table.rows());
  for (Column& column : table.columns) keep_range(column.values, starts[frame], starts[frame + 1]);
  keep_range(table.ids, starts[frame], starts[frame + 1]);
  keep_range(table.types, starts[frame], starts[frame + 1]);
  keep_range(table.lines, starts[frame], starts[frame + 1]);
}

Layout find_layout(const Lines& lines, const Cells& columns) {
  if (!columns.empty()) {
    for (const std::string& name : columns) {
      if (name == "_" || name.empty() || !known_name(name).empty()) continue;
      throw InputError(fmt::format(
          "--columns has the unknown name {}; write _ for a column to pass over", shown(name)));
    }
    return find_first_row(lines, columns);
  }
  if (auto layout = find_header(lines)) return *layout;
  require_plain_pairs(lines);
  return find_first_row(lines, {"x", "y"});
}

}  // namespace

Table parse_delimited(Lines lines, const ReadOptions& options) {
  Layout layout = find_layout(lines, options.columns);
  RowReader reader(layout.headings, layout.start);
  Cells cells;
  for (Lines rows = layout.start; next_content(rows);) {
    if (!split(rows.text(), layout.separator, cells)) rows.fail("a quote is not closed");
    if (layout.separator == blanks && cells.size() < layout.headings.size()) {
      rows.fail(fmt::format("a cell is missing: {} under {} columns", cells.size(),
                            layout.headings.size()));
    }
    reader.add(cells, rows);
  }
  Table table = std::move(reader).finish();
  while (next_content(lines) && lines.number() < layout.start.number()) {
    if (!is_broken_row(best_split(lines.text()))) continue;
    table.notes.push_back(fmt::format("{}: the numbers on line {} are taken as part of the title.",
                                      table.source, lines.number()));
    break;
  }
  keep_frame(table, options.frame);
  return table;
}

}  // namespace peanut::io
