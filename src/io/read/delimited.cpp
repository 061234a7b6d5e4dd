// Tables with a separator, as spreadsheets and scripts save them.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/read/blocks.hpp"
#include "io/read/layout.hpp"
#include "io/read/rows.hpp"

namespace peanut::io {
namespace {

/// Watches for rows that are totals or statistics.
class Summaries {
 public:
  /// Returns whether the row is one, and is set aside.
  bool take(const Cells& cells, const Lines& at) {
    const auto label = std::ranges::find_if(
        cells, [](const std::string& cell) { return summary_in(cell) != Summary::none; });
    const Summary kind = label == cells.end() ? Summary::none : summary_in(*label);
    if (kind == Summary::none) {
      if (certain_) refuse(labels_.front(), first_);
      labels_.clear();
      return false;
    }
    if (labels_.empty()) first_ = at;
    labels_.push_back(*label);
    certain_ = certain_ || kind == Summary::certain;
    return certain_;
  }

  /// ImageJ's four rows are passed over, and any others at the end refused.
  void finish(Table& table) const {
    if (!certain_ && (labels_.empty() || labels_.size() == table.rows())) return;
    if (labels_ != Cells{"Mean", "SD", "Min", "Max"}) refuse(labels_.front(), first_);
    table.note(fmt::format("the rows Mean, SD, Min and Max from line {} on are no disks",
                           first_.number()));
  }

 private:
  [[noreturn]] static void refuse(std::string_view label, const Lines& at) {
    at.fail(fmt::format(
        "the row {} looks like a summary and not a disk. Put # before it, or change its label",
        shown(label)));
  }

  /// Of the rows since the last disk.
  Cells labels_;
  Lines first_{"", ""};
  bool certain_ = false;
};

/// A spreadsheet's sums may have no label.
void refuse_bare_sums(const Table& table) {
  std::size_t summed = 0;
  for (const char* name : {"x", "y", "radius", "diameter", "area"}) {
    const std::vector<double>* values = table.find(name);
    if (values == nullptr || values->size() < 3) continue;
    const double sum = std::accumulate(values->begin(), values->end() - 1, 0.0);
    if (sum == 0 || std::abs(values->back() - sum) > 1e-9 * std::abs(sum)) return;
    ++summed;
  }
  // The corners of a square sum to one another by chance.
  if (summed < (table.rows() > 5 ? 2 : 3)) return;
  table.fail_at(table.rows() - 1,
                "the row is the sum of those above it, and so no disk. Put # before it");
}

/// Without a header, a box or pandas's column numbers may pass for the first disk.
void refuse_false_first_row(const Table& table, Layout layout) {
  if (table.rows() < 4 || !table.has("x") || !table.has("y")) return;
  Cells first;
  Cells second;
  Lines& lines = layout.start;
  for (Cells* cells : {&first, &second}) {
    if (!next_content(lines) || !split_record(lines, layout.separator, *cells)) return;
  }
  if (lines.number() != table.lines[1]) return;
  const bool all_whole = std::ranges::all_of(
      first, [](const std::string& cell) { return cell.empty() || parse_count(cell); });
  const auto leads = [&](const std::vector<double>& values, double side) {
    return std::all_of(values.begin() + 1, values.end(),
                       [&](double value) { return value >= 0 && value < side; });
  };
  const std::vector<double>& x = *table.find("x");
  const std::vector<double>& y = *table.find("y");
  bool is_title =
      (all_whole || x[0] == y[0]) && first.size() <= 3 && leads(x, x[0]) && leads(y, y[0]);
  if (first.size() == 3 && parse_count(first[0]) == table.rows() - 1 && !parse_count(second[0])) {
    const double side =
        std::max(parse_number(first[1]).value_or(0), parse_number(first[2]).value_or(0));
    is_title = is_title || (leads(x, side) && leads(y, side));
  }
  bool numbers_columns = second.back().find('.') != std::string::npos;
  for (std::size_t k = 0, unnamed = first[0].empty() ? 1 : 0; k + unnamed < first.size(); ++k) {
    numbers_columns = numbers_columns && first[k + unnamed] == std::to_string(k) &&
                      (unnamed == 1 || second[k].find('.') != std::string::npos);
  }
  if (!is_title && !numbers_columns) return;
  table.fail_at(0, fmt::format("the row looks like {}, and not a disk. Pass --skip-lines {} if so, "
                               "and --skip-lines {} if it is a disk",
                               numbers_columns ? "the numbers of the columns" : "a box",
                               table.lines[0], table.lines[0] - 1));
}

/// Our trajectories repeat their cell in every row.
std::optional<FileCell> take_cell(Table& table) {
  std::optional<FileCell> cell;
  const auto is_constant = [&](const char* name) {
    const std::vector<double> values = table.values(name);
    return std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
  };
  const auto value = [&](const char* name) { return table.values(name).front(); };
  const auto names = {"lx", "ly", "origin_x", "origin_y"};
  if (table.has("lx") && table.has("ly") && table.rows() > 0 && is_constant("tilt") &&
      std::ranges::all_of(names, is_constant)) {
    cell = FileCell{{value("origin_x"), value("origin_y"), 0},
                    {{{value("lx"), 0, 0}, {value("tilt"), value("ly"), 0}}}};
  }
  for (const char* name : names) cell ? table.consume(name) : table.drop(name);
  return cell;
}

void note_title(Table& table, Lines lines, std::size_t last) {
  while (lines.next() && lines.number() <= last) {
    const std::string line = lower_case(lines.text());
    const bool has_digit = line.find_first_of("0123456789") != std::string::npos;
    const auto names_a_cell = [&](const char* word) { return line.find(word) < line.size(); };
    if (has_digit && std::ranges::any_of(std::array{"box", "lx", "l1="}, names_a_cell)) {
      table.findings.why_no_box =
          fmt::format("line {} may describe one, in a form that is not read", lines.number());
    } else if (!is_filler(line) && is_broken_row(best_split(line))) {
      table.note(
          fmt::format("the numbers on line {} are taken as part of the title", lines.number()));
      return;
    }
  }
}

}  // namespace

FileFrames parse_delimited(Lines lines, const ReadOptions& options) {
  for (std::size_t k = 0; k < options.skip_lines.value_or(0) && lines.next();) ++k;
  const Layout layout = find_layout(lines, options);
  Blocks blocks;
  Lines rows = lines;
  while (rows.number() < layout.start.number() && rows.next()) blocks.take(rows, 0);
  rows = layout.start;
  RowReader reader(layout.headings, layout.start);
  const std::size_t coordinate =
      std::ranges::find_if(layout.headings,
                           [](const std::string& text) { return known_name(text).size() == 1; }) -
      layout.headings.begin();
  Summaries summaries;
  Cells cells;
  bool a_line_each = true;
  while (rows.next()) {
    if (is_filler(rows.text())) {
      blocks.take(rows, reader.rows());
      continue;
    }
    if (!split_record(rows, layout.separator, cells)) rows.fail("a quote is not closed");
    a_line_each = a_line_each && rows.text().find_first_of("\r\n") == std::string_view::npos;
    const bool is_row = cells.size() > std::max<std::size_t>(coordinate, 1) &&
                        parse_number(cells[coordinate]).has_value();
    if (!is_row && reader.rows() > 0 && blocks.take(rows, reader.rows())) continue;
    if (summaries.take(cells, rows)) continue;
    if (layout.separator == blanks && cells.size() < layout.headings.size()) {
      rows.fail(fmt::format("a cell is missing: {} under {} columns", cells.size(),
                            layout.headings.size()));
    }
    reader.add(cells, rows);
  }
  const bool names_frames = reader.names_frames();
  Table table = std::move(reader).finish();
  table.findings.format = "table";
  summaries.finish(table);
  note_title(table, lines, table.rows() == 0 ? 0 : table.lines.front() - 1);
  FileFrames found = blocks.find_frames(table);
  if (!a_line_each || names_frames) found.last_lines.clear();
  const bool may_start_falsely = !layout.has_header && !options.skip_lines;
  found.read = [whole = std::move(table), parts = std::move(blocks), layout, may_start_falsely](
                   std::size_t index, std::size_t number) {
    Table frame = parts.frame(whole, index, number);
    if (may_start_falsely) refuse_false_first_row(frame, layout);
    refuse_bare_sums(frame);
    const std::optional<FileCell> cell = take_cell(frame);
    return Reading{std::move(frame), cell};
  };
  return found;
}

}  // namespace peanut::io
