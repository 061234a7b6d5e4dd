#include "io/read/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/read/units.hpp"

namespace peanut::io {
namespace {

/// Undoes the mark that keeps a spreadsheet from running an id as a formula.
std::string as_id(const std::string& cell) {
  const std::size_t first = cell.find_first_not_of('\'');
  const bool marked = first != 0 && first != std::string::npos &&
                      std::string_view("=+-@").find(cell[first]) != std::string_view::npos;
  return marked ? cell.substr(1) : cell;
}

bool is_coordinate(std::string_view name) { return name == "x" || name == "y" || name == "z"; }

}  // namespace

RowReader::RowReader(const Cells& headings, const Lines& at) : header_(at) {
  table_.source = at.source();
  choose_among_rivals(headings);
  const std::vector<Heading>& chosen = table_.findings.headings;
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(chosen, [&](const Heading& heading) {
      return quantity_of(heading.name) == quantity_of(name);
    });
  };
  for (const Heading& heading : chosen) {
    if (!heading.name.empty() && !is_label(heading.name))
      table_.columns.push_back({heading.name, {}});
    const std::string_view meant = heading.name.empty() ? resembled_name(heading.text) : "";
    if (meant.empty() || has(meant)) continue;
    at.fail(fmt::format(
        "the column {} looks like \"{}\". Rename it, or name the columns with --columns",
        shown(heading.text), meant));
  }
  if (std::ranges::count_if(chosen, is_coordinate, &Heading::name) >= 2) return;
  at.fail(fmt::format("there is no column \"{}\". Add it, or name the columns with --columns",
                      has("x") ? "y" : "x"));
}

void RowReader::choose_among_rivals(const Cells& headings) {
  std::vector<Meaning> meanings;
  std::map<std::string, std::size_t> best;  // by quantity
  for (const std::string& text : headings) {
    const Meaning& meaning = meanings.emplace_back(meaning_of(text));
    table_.findings.headings.push_back({.text = text,
                                        .harmless = is_harmless(text) || !meaning.name.empty(),
                                        .quiet = is_quiet(text)});
    if (meaning.name.empty()) continue;
    const std::size_t k = meanings.size() - 1;
    std::size_t& leader = best.try_emplace(std::string(quantity_of(meaning.name)), k).first->second;
    if (meaning.rank < meanings[leader].rank) leader = k;
  }
  for (std::size_t k = 0; k < headings.size(); ++k) {
    const auto& [name, rank] = meanings[k];
    if (name.empty()) continue;
    Heading& heading = table_.findings.headings[k];
    const std::size_t leader = best.at(std::string(quantity_of(name)));
    if (k == leader) {
      heading.name = name;
    } else if (headings[k] == headings[leader]) {
      twins_.emplace_back(leader, k);
      heading.quiet = true;
    } else if (is_label(name)) {
      heading.quiet = true;
    } else if (rank == meanings[leader].rank) {
      header_.fail(fmt::format(
          "two columns hold {}, {} and {}. Keep one, or name the columns with --columns",
          quantity_of(name), shown(headings[leader]), shown(headings[k])));
    }
  }
}

// Another tool's name, such as area, may head a column of words.
void RowReader::pass_over_text(const Cells& first_row) {
  for (std::size_t k = 0; k < first_row.size(); ++k) {
    Heading& heading = table_.findings.headings[k];
    const std::string name = heading.name;
    const bool may_be_text = !name.empty() && !is_label(name) && !is_coordinate(name) &&
                             name != "frame" &&
                             meaning_of(heading.text).rank >= Rank::second_choice;
    if (!may_be_text || first_row[k].size() < 3 || parse_number(first_row[k])) continue;
    table_.drop(name);
    heading.quiet = false;
    worded_.push_back(k);
  }
}

double RowReader::number(std::string_view cell, std::string_view name, const Lines& at) {
  if (cell.empty()) at.fail(fmt::format("the cell for {} is missing", name));
  if (name == "held") {
    const std::string word = lower_case(cell);
    if (word == "true" || word == "t") return 1;
    if (word == "false" || word == "f") return 0;
  }
  if (name == "frame" && (!frame_names_.empty() || (rows() == 0 && !parse_number(cell))))
    return frame_names_.emplace(cell, frame_names_.size()).first->second;
  const double value = finite_number(cell, name, at);
  if (name == "held" && value != 0 && value != 1)
    at.fail(fmt::format("held is {}, and must be 0 or 1", shown(cell)));
  if (quantity_of(name) == "radius" && value <= 0)
    at.fail(fmt::format("the {} is {}, which is not positive", name, cell));
  if (cell.find('.') != std::string_view::npos) point_line_ = at.number();
  if (cell.find(',') != std::string_view::npos) comma_line_ = at.number();
  if (point_line_ != 0 && comma_line_ != 0) {
    at.fail(
        fmt::format("numbers have a decimal point on line {} and a comma on line {}. Use one, and "
                    "no thousands marks",
                    point_line_, comma_line_));
  }
  return value;
}

void RowReader::add(const Cells& cells, const Lines& at) {
  std::vector<Heading>& headings = table_.findings.headings;
  if (cells.size() > headings.size()) {
    at.fail(
        fmt::format("{} cells under {} columns. Quote cells that hold the separator, or name the "
                    "columns with --columns",
                    cells.size(), headings.size()));
  }
  if (rows() == 0) pass_over_text(cells);
  const std::string none;
  const auto cell = [&](std::size_t k) -> const std::string& {
    return k < cells.size() ? cells[k] : none;
  };
  for (const auto& [first, second] : twins_) {
    if (cell(first) == cell(second)) continue;
    at.fail(fmt::format("two columns hold {}, and they differ. Name the columns with --columns",
                        shown(headings[first].text)));
  }
  for (const std::size_t k : worded_) {
    if (rows() == 0 || !parse_number(cell(k))) continue;
    table_.fail_at(0, fmt::format("the cell for {} is not a number, though line {} has one",
                                  shown(headings[k].text), at.number()));
  }
  auto column = table_.columns.begin();
  for (std::size_t k = 0; k < headings.size(); ++k) {
    Heading& heading = headings[k];
    const std::string_view name = heading.name;
    if (name.empty()) {
      const std::optional<double> value = parse_number(cell(k));
      heading.has_numbers = heading.has_numbers || value.value_or(0) != 0;
      heading.spare.push_back(value.value_or(cell(k).empty() ? NAN : -HUGE_VAL));
    } else if (name == "id") {
      table_.ids.push_back(as_id(cell(k)));
    } else if (name == "type") {
      table_.types.push_back(cell(k));
    } else {
      (column++)->values.push_back(number(cell(k), name, at));
    }
  }
  table_.lines.push_back(at.number());
}

Table RowReader::finish() && {
  settle_units(table_, header_);
  return std::move(table_);
}

Table read_counted_rows(Lines lines, const Cells& headings, std::size_t count) {
  RowReader reader(headings, lines);
  Cells cells;
  for (std::size_t row = 0; row < count; ++row) {
    if (!lines.next_filled() || lines.text().starts_with("ITEM:")) {
      lines.fail(fmt::format("the frame ends after {} of its {} rows", row, count));
    }
    if (!split(lines.text(), blanks, cells) || cells.size() != headings.size()) {
      lines.fail(fmt::format("{} cells under {} columns", cells.size(), headings.size()));
    }
    reader.add(cells, lines);
  }
  Table table = std::move(reader).finish();
  if (lines.is_unfinished())
    table.note(fmt::format("line {} has no line end; the file may be cut", lines.number()));
  return table;
}

void require_known_names(const Cells& columns) {
  for (const std::string& name : columns) {
    if (is_quiet(name) || !known_name(name).empty() || !optional_name(name).empty()) continue;
    throw InputError(fmt::format(
        "--columns has the unknown name {}; write _ for a column to pass over", shown(name)));
  }
}

std::optional<Axes> renamed_axes(const Cells& own_headings, const Cells& columns) {
  Axes axes{0, 1};
  for (std::size_t k = 0; k < std::min(own_headings.size(), columns.size()); ++k) {
    const std::string own = known_name(own_headings[k]);
    const std::string given = known_name(columns[k]);
    if (is_coordinate(own) && (given == "x" || given == "y")) axes[given[0] - 'x'] = own[0] - 'x';
  }
  return axes == Axes{0, 1} || axes[0] == axes[1] ? std::nullopt : std::optional(axes);
}

std::size_t pick_frame(const ReadOptions& options, std::size_t count, std::string_view source,
                       std::string_view cause) {
  if (!options.frame && count > 1 && !options.any_frame) {
    throw InputError(
        fmt::format("{}: holds {} frames{}{}. Pick one with --frame: 0 is the first, -1 the last",
                    source, count, cause.empty() ? "" : ", since ", cause));
  }
  const long wanted = options.frame.value_or(0);
  const long frame = wanted + (wanted < 0 ? static_cast<long>(count) : 0);
  if (frame < 0 || frame >= static_cast<long>(count)) {
    throw InputError(fmt::format("{}: there is no --frame {}; the file holds {}, counted from 0",
                                 source, wanted, count));
  }
  return static_cast<std::size_t>(frame);
}

}  // namespace peanut::io
