#include "io/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace peanut::io {
namespace {

struct Alias {
  std::string_view heading;
  std::string_view name;
};

constexpr auto names = std::to_array<std::string_view>(
    {"x", "y", "z", "radius", "diameter", "fx", "fy", "torque", "vx", "vy", "omega", "held", "b1",
     "b2", "angle", "id", "type", "time", "tilt"});
constexpr auto aliases = std::to_array<Alias>({{"r", "radius"},
                                               {"radii", "radius"},
                                               {"forcex", "fx"},
                                               {"forcey", "fy"},
                                               {"tqz", "torque"},
                                               {"omegaz", "omega"},
                                               {"velocityx", "vx"},
                                               {"velocityy", "vy"},
                                               {"angularvelocity", "omega"}});
// Our own results, and the empty third dimension of other programs.
constexpr auto passed_over = std::to_array<std::string_view>(
    {"", "sxx", "sxy", "residual", "pressure", "vorticity", "vz", "fz", "omegax", "omegay", "tqx",
     "tqy", "ix", "iy", "iz", "skip"});

constexpr auto summaries =
    std::to_array<std::string_view>({"total", "totals", "sum", "mean", "average"});

std::string squeezed(std::string_view heading) {
  std::string plain = lower_case(heading);
  std::erase_if(plain, [](char c) { return c == '_' || c == ' ' || c == '-' || c == '\''; });
  return plain;
}

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

bool resembles(std::string_view heading, std::string_view name) {
  // Labels that change no result are not worth an error.
  if (name == "id" || name == "type" || name == "time" || name == "tilt" || name == "z")
    return false;
  const std::string plain = squeezed(heading.substr(0, heading.find_first_of("([/")));
  if (known_name(plain) == name) return true;
  if (name.size() == 1 || plain.size() > 12) return false;
  if (name.size() == 2) {
    const bool swapped = plain.size() == 2 && plain[0] == name[1] && plain[1] == name[0];
    return swapped || (plain.size() == 3 && plain[0] == name[0] &&
                       (plain[1] == plain[2] || plain[0] == plain[1]) && plain[2] == name[1]);
  }
  return (plain.size() >= 3 && name.starts_with(plain)) ||
         edit_distance(plain, name) <= (name.size() > 5 ? 2 : 1);
}

/// Undoes the mark that keeps a spreadsheet from running an id as a formula.
std::string as_id(const std::string& cell) {
  const std::size_t first = cell.find_first_not_of('\'');
  const bool marked = first != 0 && first != std::string::npos &&
                      std::string_view("=+-@").find(cell[first]) != std::string_view::npos;
  return marked ? cell.substr(1) : cell;
}

}  // namespace

std::string_view known_name(std::string_view heading) {
  const std::string plain = squeezed(heading);
  if (const auto* name = std::ranges::find(names, plain); name != names.end()) return *name;
  const auto* alias = std::ranges::find(aliases, plain, &Alias::heading);
  return alias != aliases.end() ? alias->name : "";
}

RowReader::RowReader(const Cells& headings, const Lines& at) {
  table_.source = at.source();
  const auto has = [&](std::string_view name) {
    return std::ranges::find(names_, name) != names_.end();
  };
  for (const std::string& heading : headings) {
    const std::string_view name = known_name(heading);
    if (!name.empty() && has(name)) at.fail(fmt::format("two columns hold {}", name));
    names_.push_back(name);
    if (!name.empty() && name != "id" && name != "type")
      table_.columns.push_back({std::string(name), {}});
  }
  if (has("radius") && has("diameter"))
    at.fail("there is both a radius and a diameter; keep one, or name the columns with --columns");
  std::vector<std::string> unused;
  for (std::size_t k = 0; k < headings.size(); ++k) {
    if (!names_[k].empty() || std::ranges::count(passed_over, squeezed(headings[k])) > 0) continue;
    if (unused.size() < 12) unused.push_back(shown(headings[k]));
    for (const std::string_view name : names) {
      if (!resembles(headings[k], name) || has(name)) continue;
      at.fail(fmt::format(
          "the column {} looks like \"{}\". Rename it, or name the columns with --columns",
          shown(headings[k]), name));
    }
  }
  for (const std::string_view needed : {"x", "y"}) {
    if (!has(needed))
      at.fail(fmt::format("there is no column \"{}\". Add it, or name the columns with --columns",
                          needed));
  }
  if (!unused.empty()) {
    table_.notes.push_back(
        fmt::format("{}: columns not used: {}.", at.source(), fmt::join(unused, ", ")));
  }
}

double RowReader::number(std::string_view cell, std::string_view name, const Lines& at) {
  if (cell.empty()) at.fail(fmt::format("the cell for {} is missing", name));
  if (name == "held") {
    const std::string word = lower_case(cell);
    if (word == "true" || word == "t") return 1;
    if (word == "false" || word == "f") return 0;
  }
  const std::optional<double> value = parse_number(cell);
  if (!value || !std::isfinite(*value)) {
    at.fail(fmt::format("{} is {}, which is not a {}number", name, shown(cell),
                        value ? "finite " : ""));
  }
  if (name == "held" && *value != 0 && *value != 1)
    at.fail(fmt::format("held is {}, and must be 0 or 1", shown(cell)));
  if ((name == "radius" || name == "diameter") && *value <= 0) {
    at.fail(fmt::format("the {} is {}, which is not positive", name, cell));
  }
  if (cell.find('.') != std::string_view::npos) point_line_ = at.number();
  if (cell.find(',') != std::string_view::npos) comma_line_ = at.number();
  if (point_line_ != 0 && comma_line_ != 0) {
    at.fail(
        fmt::format("numbers have a decimal point on line {} and a comma on line {}. Use one, and "
                    "no thousands marks",
                    point_line_, comma_line_));
  }
  return *value;
}

void RowReader::add(const Cells& cells, const Lines& at) {
  if (cells.size() > names_.size()) {
    at.fail(
        fmt::format("{} cells under {} columns. Quote cells that hold the separator, or name the "
                    "columns with --columns",
                    cells.size(), names_.size()));
  }
  auto column = table_.columns.begin();
  const std::string none;
  for (std::size_t k = 0; k < names_.size(); ++k) {
    const std::string& cell = k < cells.size() ? cells[k] : none;
    if (names_[k] == "id") {
      if (std::ranges::count(summaries, lower_case(cell)) > 0) {
        at.fail(fmt::format(
            "the row {} looks like a summary and not a disk. Remove it, or change its id",
            shown(cell)));
      }
      table_.ids.push_back(as_id(cell));
    } else if (names_[k] == "type") {
      table_.types.push_back(cell);
    } else if (!names_[k].empty()) {
      (column++)->values.push_back(number(cell, names_[k], at));
    }
  }
  table_.lines.push_back(at.number());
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
  return std::move(reader).finish();
}

std::size_t pick_frame(std::optional<long> wanted, std::size_t count, std::string_view source) {
  if (!wanted && count > 1) {
    throw InputError(fmt::format(
        "{}: holds {} frames. Pick one with --frame: 0 is the first, -1 the last", source, count));
  }
  const long frame = wanted.value_or(0) + (wanted.value_or(0) < 0 ? static_cast<long>(count) : 0);
  if (frame < 0 || frame >= static_cast<long>(count)) {
    throw InputError(fmt::format("{}: there is no --frame {}; the file holds {}, counted from 0",
                                 source, wanted.value_or(0), count));
  }
  return static_cast<std::size_t>(frame);
}

}  // namespace peanut::io
