// Extended XYZ, after the specification of the libAtoms project, and plain XYZ.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/gzip.hpp"
#include "io/read/layout.hpp"
#include "io/read/rows.hpp"

namespace peanut::io {
namespace {

/// The value of a key on the comment line, bare or within quotes, braces or brackets.
std::optional<std::string> value_of(std::string_view line, std::string_view key) {
  std::string word;
  std::string last_word;
  bool is_value = false;
  char closer = 0;
  int depth = 0;
  for (std::size_t k = 0; k <= line.size(); ++k) {
    const char c = k < line.size() ? line[k] : ' ';
    if (closer != 0 && k < line.size()) {
      if (c == '\\' && k + 1 < line.size()) {
        word += line[++k];
        continue;
      }
      depth += closer == ']' && c == '[' ? 1 : c == closer ? -1 : 0;
      if (depth == 0) closer = 0;
      word += c == '[' || c == ']' || c == ',' || depth == 0 ? ' ' : c;
    } else if (word.empty() && (c == '"' || c == '\'' || c == '{' || c == '[')) {
      closer = c == '{' ? '}' : c == '[' ? ']' : c;
      depth = 1;
    } else if (c != ' ' && c != '\t' && c != '=') {
      word += c;
    } else {
      if (!word.empty() && is_value && lower_case(trimmed(last_word)) == key)
        return std::string(trimmed(word));
      if (!word.empty()) is_value = false;
      if (!word.empty()) last_word = std::exchange(word, {});
      is_value = is_value || c == '=';
    }
  }
  return {};
}

Cells property_headings(const std::string& properties, const Lines& comment) {
  Cells fields;
  split(properties, ':', fields);
  if (fields.size() % 3 != 0) comment.fail("Properties must be a list of name:type:count");
  Cells headings;
  for (std::size_t k = 0; k < fields.size(); k += 3) {
    const std::string& name = fields[k];
    const std::size_t count = parse_count(fields[k + 2]).value_or(0);
    if (count == 0 || count > 10000 - headings.size()) {
      comment.fail(
          fmt::format("the property {} has {} columns", shown(name), shown(fields[k + 2])));
    }
    for (std::size_t j = 0; j < count; ++j) {
      const std::string part = count <= 3 ? std::string(1, "xyz"[j]) : std::to_string(j);
      // The property Z holds atomic numbers.
      headings.push_back(count > 1     ? fmt::format("{}.{}", name, part)
                         : name == "Z" ? "element"
                                       : name);
    }
  }
  for (std::string& heading : headings) {
    if (lower_case(heading) == "mass") heading = "masses";
  }
  return headings;
}

/// The names at the end of a comment such as "three disks, type x y".
std::optional<Cells> comment_headings(std::string_view comment, std::size_t width) {
  Cells words = words_of(comment);
  if (words.size() < width) return {};
  words.erase(words.begin(), words.end() - static_cast<std::ptrdiff_t>(width));
  const auto is_known = [](const std::string& word) { return !known_name(word).empty(); };
  return std::ranges::all_of(words, is_known) ? std::optional(words) : std::nullopt;
}

/// What every cell of a column of plain XYZ is.
struct Survey {
  bool numbers = true;
  bool counts = true;
  bool positive = true;
  bool zero = true;
  bool constant = true;
};

std::vector<Survey> survey(Lines lines, std::size_t count) {
  std::vector<Survey> columns;
  Cells first;
  for (std::size_t row = 0; row < count && lines.next_filled(); ++row) {
    Cells cells;
    split(lines.text(), blanks, cells);
    if (row == 0) first = cells;
    columns.resize(first.size());
    for (std::size_t k = 0; k < std::min(cells.size(), first.size()); ++k) {
      const std::optional<double> value = parse_number(cells[k]);
      Survey& all = columns[k];
      all = {all.numbers && value, all.counts && parse_count(cells[k]), all.positive && value > 0.0,
             all.zero && value == 0.0, all.constant && value == parse_number(first[k])};
    }
  }
  return columns;
}

/// A species and coordinates, unless the numbers would also fit another reading.
Cells plain_headings(const Lines& comment, std::size_t count, const ReadOptions& options) {
  const std::vector<Survey> columns = survey(comment, count);
  const std::size_t width = columns.size();
  if (auto named = comment_headings(comment.text(), width); named && width > 1) return *named;
  if (width <= 2) return {"x", "y"};
  const bool could_be_sized = width == 4 && columns[2].constant && columns[3].positive;
  const bool has_species =
      !columns[0].numbers ||
      (columns[0].counts && (!options.type_radius.empty() || (width == 4 && !could_be_sized)));
  if (!has_species && width == 3 && columns[2].zero && !columns[0].counts) return {"x", "y", "z"};
  if (!has_species) {
    Lines first = comment;
    first.next_filled();
    first.fail(
        fmt::format("{} numbers and no species, so they could be type,x,y,z or x,y,z,r or "
                    "others. Name them with --columns",
                    width));
  }
  Cells headings{"type", "x", "y", "z"};
  headings.resize(std::min<std::size_t>(width, 4));
  while (headings.size() < width) headings.push_back(fmt::format("column {}", headings.size() + 1));
  return headings;
}

template <std::size_t Count>
std::optional<std::array<double, Count>> numbers_under(const Lines& comment, const char* key) {
  const std::optional<std::string> text = value_of(comment.text(), lower_case(key));
  if (!text) return {};
  const Cells cells = words_of(*text);
  if (cells.size() != Count) comment.fail(fmt::format("{} must hold {} numbers", key, Count));
  std::array<double, Count> numbers{};
  for (std::size_t k = 0; k < Count; ++k) numbers[k] = finite_number(cells[k], key, comment);
  return numbers;
}

std::optional<FileCell> lattice_of(const Lines& comment) {
  const auto edges = numbers_under<9>(comment, "Lattice");
  if (!edges) return {};
  FileCell cell;
  for (const char* key : {"Origin", "cell_origin"})
    cell.origin = numbers_under<3>(comment, key).value_or(cell.origin);
  Cells flags = words_of(lower_case(value_of(comment.text(), "pbc").value_or("t")));
  flags.resize(3, flags.size() == 1 ? std::string(flags[0]) : "f");
  for (std::size_t k = 0; k < 3; ++k) {
    cell.edges[k] = {(*edges)[3 * k], (*edges)[3 * k + 1], (*edges)[3 * k + 2]};
    cell.periodic[k] = flags[k] == "t" || flags[k] == "true" || flags[k] == "1";
    if (!cell.periodic[k] && flags[k] != "f" && flags[k] != "false" && flags[k] != "0")
      comment.fail(fmt::format("pbc holds {}, where T or F is expected", shown(flags[k])));
  }
  return cell;
}

Reading read_frame(const Lines& comment, std::size_t count, const ReadOptions& options) {
  const std::optional<std::string> properties = value_of(comment.text(), "properties");
  const std::optional<FileCell> cell = lattice_of(comment);
  require_known_names(options.columns);
  Cells own;
  if (properties) {
    own = property_headings(*properties, comment);
  } else if (const auto first = survey(comment, 1);
             options.columns.empty() || (first.size() > 3 && !first[0].numbers)) {
    own = plain_headings(comment, count, options);
  }
  Reading reading{
      read_counted_rows(comment, options.columns.empty() ? own : options.columns, count), cell,
      renamed_axes(own, options.columns)};
  Table& table = reading.table;
  table.findings.format = properties || cell ? "extended XYZ" : own.size() == 2 ? "table" : "XYZ";
  table.findings.time = parse_number(value_of(comment.text(), "time").value_or(""));
  if (!properties && !cell && is_broken_row(best_split(comment.text()))) {
    table.findings.why_no_box =
        fmt::format("line {} may describe one, in a form that is not read", comment.number());
  }
  return reading;
}

}  // namespace

bool looks_like_xyz(Lines lines, const ReadOptions& options) {
  const std::size_t count = lines.next_filled() ? parse_count(lines.text()).value_or(0) : 0;
  if (!parse_count(lines.text()) || !lines.next()) return false;
  if (value_of(lines.text(), "properties") || value_of(lines.text(), "lattice")) return true;
  const Cells comment = words_of(comment_of(lines.text()).value_or(lines.text()));
  Cells cells;
  if (!lines.next_filled() || is_filler(lines.text()) || !split(lines.text(), blanks, cells))
    return false;
  const auto has_separator = [](const std::string& cell) {
    return cell.ends_with(',') || cell.find_first_of(";|") != std::string::npos;
  };
  if (cells.size() < 2 || !parse_number(cells[1]) || std::ranges::any_of(cells, has_separator))
    return false;
  const auto is_x = [](const std::string& word) { return known_name(word) == "x"; };
  if (comment.size() == cells.size() && std::ranges::any_of(comment, is_x)) return false;
  const bool named_xyz = lower_case(without_gzip(lines.source())).ends_with("xyz");
  const bool comment_is_row = comment.size() == cells.size() && parse_number(comment[1]);
  if ((named_xyz && !comment_is_row) || (!parse_number(cells[0]) && !comment_is_row)) return true;
  // Else only a count that is right tells it from a table, as does a first frame that is whole.
  std::size_t rows = 1;
  for (; lines.next_filled() && !parse_count(lines.text()); ++rows) {
    if (is_filler(lines.text())) return false;
  }
  return rows == count && (options.columns.empty() || options.columns.size() == cells.size());
}

FileFrames parse_xyz(Lines lines, const ReadOptions& options) {
  FileFrames found;
  std::vector<std::pair<Lines, std::size_t>> frames;  // on the comment line
  while (lines.next_filled()) {
    const std::optional<std::size_t> count = parse_count(lines.text());
    if (!count) {
      lines.fail(
          fmt::format("expected the count of the next frame, not {}. Is the count above right?",
                      shown(lines.text())));
    }
    if (!lines.next()) lines.fail("the frame ends before its comment line");
    frames.emplace_back(lines, *count);
    for (std::size_t k = 0; k < *count && lines.next_filled();) ++k;
    found.last_lines.push_back(lines.number());
  }
  found.count = frames.size();
  found.read = [frames, &options](std::size_t index, std::size_t) {
    return read_frame(frames[index].first, frames[index].second, options);
  };
  return found;
}

}  // namespace peanut::io
