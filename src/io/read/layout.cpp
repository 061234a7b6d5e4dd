#include "io/read/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "io/read/rows.hpp"
#include "io/read/units.hpp"

namespace peanut::io {
namespace {

// A comma may be a decimal mark, so the others come first.
constexpr std::array separators{';', '|', '\t', ',', blanks};
// How far down the header or the first row may lie.
constexpr std::size_t longest_title = 1000;

std::size_t count_numbers(const Cells& cells) {
  return std::ranges::count_if(
      cells, [](const std::string& cell) { return parse_number(cell).has_value(); });
}

bool names_a_plane(const Cells& cells) {
  std::set<std::string> axes;
  for (const std::string& cell : cells) {
    if (const std::string name = known_name(cell); name.size() == 1) axes.insert(name);
  }
  return axes.size() >= 2;
}

/// Whether the next content line is a row under these headings: the right count, with numbers where
/// they belong.
bool row_follows(Lines lines, const Cells& headings, char separator) {
  Cells cells;
  if (!next_content(lines) || !split_record(lines, separator, cells)) return false;
  if (cells.size() != headings.size()) return false;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const auto [name, rank] = meaning_of(headings[k]);
    const bool may_be_text = name.empty() || is_label(name) || name == "held" || name == "frame" ||
                             (name.size() > 1 && rank >= Rank::second_choice);
    if (!may_be_text && !parse_number(cells[k])) return false;
  }
  return true;
}

/// The separator under which a row follows, if any. Scripts often write a header with one
/// separator and rows with another.
std::optional<char> row_separator(const Lines& lines, const Cells& headings, char preferred) {
  if (row_follows(lines, headings, preferred)) return preferred;
  const auto* found =
      std::ranges::find_if(separators, [&](char s) { return row_follows(lines, headings, s); });
  return found == separators.end() ? std::nullopt : std::optional(*found);
}

/// Between blanks, the unit of "x [um]" is split off as a cell.
void join_units(Cells& headings) {
  Cells joined;
  for (const std::string& heading : headings) {
    if (!joined.empty() && !heading.empty() && with_unit(heading).name.empty()) {
      joined.back() += ' ' + heading;
    } else {
      joined.push_back(heading);
    }
  }
  headings = std::move(joined);
}

/// Moves past further rows of names, as TrackMate writes them, and takes a row of units.
void take_header_rows(Layout& layout) {
  Cells cells;
  for (Lines ahead = layout.start; ahead.next_filled(); layout.start = ahead) {
    const std::optional<std::string_view> comment = comment_of(ahead.text());
    if (!split(comment.value_or(ahead.text()), layout.separator, cells)) return;
    if (cells.size() > layout.headings.size() || count_numbers(cells) > 1) return;
    cells.resize(layout.headings.size());
    bool are_units = true;
    bool are_names = true;
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const std::string name = known_name(layout.headings[k]);
      if (name.size() != 1) continue;
      are_units = are_units && is_unit(cells[k]);
      are_names = are_names && known_name(cells[k]) == name;
    }
    if (!are_units && !are_names) return;
    for (std::size_t k = 0; are_units && k < cells.size(); ++k) {
      if (cells[k].empty() || !with_unit(layout.headings[k]).unit.empty()) continue;
      const WithUnit parts = with_unit(cells[k]);
      layout.headings[k] += fmt::format(" [{}]", parts.name.empty() ? parts.unit : cells[k]);
    }
  }
}

/// R, and pandas when it prints, start each row with a name that has no heading.
bool has_row_names(const Layout& layout) {
  Cells headings = layout.headings;
  headings.insert(headings.begin(), "");
  if (!row_follows(layout.start, headings, layout.separator)) return false;
  Cells cells;
  std::size_t rows = 0;
  std::optional<std::size_t> expected;
  for (Lines lines = layout.start; next_content(lines); ++rows) {
    if (!split_record(lines, layout.separator, cells) || cells.size() < 2) return false;
    const bool second_is_quoted = std::ranges::count(lines.text(), '"') > 2;
    const bool only_it_is_quoted = trimmed(lines.text()).starts_with('"') &&
                                   (!second_is_quoted || count_numbers(cells) < cells.size());
    if (rows == 0 && (only_it_is_quoted || !parse_number(cells[0]))) return true;
    const std::optional<std::size_t> number = parse_count(cells[0]);
    if (!number || (rows == 0 ? *number > 1 : number != expected)) return false;
    expected = *number + 1;
  }
  return layout.separator == blanks && rows >= 3;
}

/// The layout under a line that may be a header, and whether a row fits it.
std::optional<std::pair<Layout, bool>> header_at(const Lines& lines) {
  const std::optional<std::string_view> comment = comment_of(lines.text());
  for (const char separator : separators) {
    Layout layout{lines, {}, separator, true};
    const bool whole = comment ? split(*comment, separator, layout.headings)
                               : split_record(layout.start, separator, layout.headings);
    if (!whole || !names_a_plane(layout.headings)) continue;
    if (separator == blanks) join_units(layout.headings);
    if (trimmed(layout.start.text()).ends_with(separator) &&
        !row_follows(layout.start, layout.headings, separator)) {
      layout.headings.emplace_back();
      if (!row_follows(layout.start, layout.headings, separator)) layout.headings.pop_back();
    }
    for (std::size_t k = 1; k < layout.headings.size(); ++k) {
      if (layout.headings[k].empty()) layout.headings[k] = fmt::format("column {}", k + 1);
    }
    take_header_rows(layout);
    const std::optional<char> fitting = row_separator(layout.start, layout.headings, separator);
    layout.separator = fitting.value_or(separator);
    const bool named_rows = !fitting && !comment && has_row_names(layout);
    if (named_rows) layout.headings.insert(layout.headings.begin(), "");
    return std::pair(layout, fitting || named_rows);
  }
  return {};
}

std::optional<Layout> find_header(Lines lines) {
  std::optional<Layout> doubtful;  // in a comment, or a title that happens to say x and y
  Cells cells;
  for (const std::size_t last = lines.number() + longest_title;
       lines.next() && lines.number() <= last;) {
    const bool comment = comment_of(lines.text()).has_value();
    if (const auto found = header_at(lines)) {
      const auto& [layout, fits] = *found;
      if (fits && !comment) return layout;
      if (fits || !comment) doubtful = layout;
      lines = layout.start;
    } else if (doubtful && !comment && split(lines.text(), doubtful->separator, cells) &&
               count_numbers(cells) > 0) {
      break;
    }
  }
  return doubtful;
}

/// Without --columns, only two bare columns are beyond doubt.
void require_plain_pairs(Lines lines) {
  Lines first = lines;
  const bool from_lf_dem = first.next() && first.text().starts_with("# LF_DEM");
  std::optional<Lines> words;
  for (std::size_t seen = 0; seen < longest_title && next_content(lines); ++seen) {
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
    if (from_lf_dem) {
      lines.fail(
          "LF_DEM's columns vary with its version and settings. Name them with --columns, as the "
          "comments above list them, such as id,r,x,y,z,_");
    }
    lines.fail(fmt::format(
        "{} columns and no header with x and y. Name them with --columns, such as --columns x,y,r",
        cells.size()));
  }
  if (words) static_cast<void>(RowReader(best_split(words->text()), *words));
}

/// The place after a line that counts exactly the rows below it, as packing files have. One row
/// above it may describe a container; more are an earlier frame.
std::optional<Layout> after_row_count(Lines lines, const Cells& headings) {
  std::size_t content = 0;
  for (Lines all = lines; next_content(all);) ++content;
  std::size_t rows_above = 0;
  for (std::size_t seen = 0; seen < longest_title && content > 0; ++seen) {
    if (row_separator(lines, headings, separators[0]) && ++rows_above > 1) break;
    next_content(lines);
    if (parse_count(lines.text()) != --content || content <= rows_above) continue;
    if (const auto separator = row_separator(lines, headings, separators[0]))
      return Layout{lines, headings, *separator};
  }
  return {};
}

Layout find_first_row(Lines lines, const Cells& headings) {
  if (auto layout = after_row_count(lines, headings)) return *layout;
  for (std::size_t seen = 0; seen < longest_title; ++seen) {
    if (const auto separator = row_separator(lines, headings, separators[0]))
      return {lines, headings, *separator};
    if (!next_content(lines)) break;
    const Cells cells = best_split(lines.text());
    if (!is_broken_row(cells)) continue;
    if (cells.size() == headings.size())
      RowReader(headings, lines).add(cells, lines);  // names the bad cell
    lines.fail(fmt::format(
        "{} cells where --columns names {}. If the line is no disk, pass --skip-lines {}",
        cells.size(), headings.size(), lines.number()));
  }
  throw InputError(fmt::format("{}: there are no rows", lines.source()));
}

}  // namespace

Layout find_layout(const Lines& lines, const ReadOptions& options) {
  if (!options.columns.empty()) {
    require_known_names(options.columns);
    return find_first_row(lines, options.columns);
  }
  if (auto layout = find_header(lines)) return *layout;
  require_plain_pairs(lines);
  return find_first_row(lines, {"x", "y"});
}

std::optional<std::string_view> comment_of(std::string_view line) {
  line = trimmed(line);
  const std::size_t text = line.find_first_not_of("#%!/");
  if (text == 0 || (line.starts_with('/') && !line.starts_with("//"))) return {};
  return line.substr(std::min(text, line.size()));
}

bool is_filler(std::string_view line) {
  const std::size_t first = line.find_first_not_of(" \t\f\v,;|{}\"");
  if (first == std::string_view::npos) return true;
  if (line.find_first_not_of(" \t|-=:+", first) == std::string_view::npos &&
      (line.find("---") != std::string_view::npos || line.find("===") != std::string_view::npos ||
       line.find(":-") != std::string_view::npos || line.find("-:") != std::string_view::npos))
    return true;
  if (!line.starts_with('#')) return comment_of(line).has_value();
  // A spreadsheet's #N/A is no comment.
  for (const char* fault : {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?"}) {
    if (line.starts_with(fault)) return false;
  }
  return true;
}

bool next_content(Lines& lines) {
  while (lines.next()) {
    if (!is_filler(lines.text())) return true;
  }
  return false;
}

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

bool is_broken_row(const Cells& cells) {
  return cells.size() > 1 && 2 * count_numbers(cells) >= cells.size();
}

std::string fenced_part(Lines lines) {
  const auto is_fence = [](std::string_view line) { return trimmed(line).starts_with("```"); };
  Lines first = lines;
  while (first.next() && first.number() <= longest_title && !is_fence(first.text())) continue;
  if (!is_fence(first.text())) return {};
  std::string text;
  int fences = 0;
  while (lines.next()) {
    if (is_fence(lines.text())) {
      if (++fences == 3) lines.fail("a second fenced block starts. Keep one in the file");
    } else if (fences == 1) {
      text += lines.text();
    }
    text += '\n';
  }
  if (fences == 1) first.fail("the fence is not closed; the file may be cut");
  return text;
}

}  // namespace peanut::io
