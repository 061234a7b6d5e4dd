// LAMMPS text dumps, after the manual's pages on the dump command and on triclinic boxes.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/read.hpp"
#include "io/rows.hpp"

namespace peanut::io {
namespace {

struct Cell {
  Vec2 origin;
  Box box;
  bool periodic = false;
  /// Its first edge is not along x, which a Box cannot say.
  bool turned = false;
};

struct Header {
  Lines atoms;  // on the ITEM: ATOMS line
  std::size_t count;
  std::optional<Cell> cell;
};

Cell read_cell(Lines& lines) {
  Cells flags;
  split(lines.text(), blanks, flags);
  const auto has = [&](const char* word) { return std::ranges::count(flags, word) > 0; };
  const std::size_t needed = has("abc") ? 4 : has("xy") ? 3 : 2;
  std::array<std::array<double, 4>, 3> rows{};
  for (auto& row : rows) {
    Cells cells;
    if (!lines.next_filled() || !split(lines.text(), blanks, cells) || cells.size() != needed) {
      lines.fail(fmt::format("the box bounds need three lines of {} numbers", needed));
    }
    for (std::size_t k = 0; k < needed; ++k) {
      row[k] = parse_number(cells[k]).value_or(NAN);
      if (!std::isfinite(row[k]))
        lines.fail(fmt::format("the box bound {} is not a finite number", shown(cells[k])));
    }
  }
  // Old dumps have no boundary flags.
  const std::size_t first_flag = has("abc") ? 5 : has("xy") ? 6 : 3;
  const bool periodic =
      flags.size() < first_flag + 2 || (flags[first_flag] == "pp" && flags[first_flag + 1] == "pp");
  if (has("abc"))
    return {
        {rows[0][3], rows[1][3]}, {rows[0][0], rows[1][1], rows[1][0]}, periodic, rows[0][1] != 0};
  // A tilted cell is written as the box around it.
  const double xy = rows[0][2];
  const double xz = rows[1][2];
  const double yz = rows[2][2];
  const auto [left, right] = std::minmax({0.0, xy, xz, xy + xz});
  const Vec2 low{rows[0][0] - left, rows[1][0] - std::min(0.0, yz)};
  return {low, {rows[0][1] - right - low.x, rows[1][1] - std::max(0.0, yz) - low.y, xy}, periodic};
}

std::vector<Header> find_frames(Lines lines) {
  std::vector<Header> frames;
  std::optional<std::size_t> count;
  std::optional<Cell> cell;
  bool open = false;
  while (lines.next_filled()) {
    const std::string_view line = trimmed(lines.text());
    if (!open && !line.starts_with("ITEM:")) lines.fail("more atoms than NUMBER OF ATOMS gives");
    open = true;
    if (line.starts_with("ITEM: NUMBER OF ATOMS")) {
      count = lines.next_filled() ? parse_count(lines.text()) : std::nullopt;
      if (!count) lines.fail(fmt::format("the number of atoms is {}", shown(lines.text())));
    } else if (line.starts_with("ITEM: BOX BOUNDS")) {
      cell = read_cell(lines);
    } else if (line.starts_with("ITEM: ATOMS")) {
      if (!count) lines.fail("ITEM: ATOMS comes before ITEM: NUMBER OF ATOMS");
      const std::size_t atoms = count.value_or(0);
      frames.push_back({lines, atoms, cell});
      // A frame that is cut short fails only if it is the one chosen.
      for (std::size_t k = 0; k < atoms; ++k) {
        Lines ahead = lines;
        if (!ahead.next_filled() || ahead.text().starts_with("ITEM:")) break;
        lines = ahead;
      }
      count.reset();
      open = false;
    }
  }
  if (frames.empty()) lines.fail("the dump ends with no ITEM: ATOMS");
  return frames;
}

/// Renames the best of the dump's coordinates to x, y and z. Returns whether they are scaled.
bool choose_coordinates(Cells& headings) {
  for (const std::string suffix : {"", "u", "s", "su"}) {
    if (std::ranges::count(headings, "x" + suffix) == 0 ||
        std::ranges::count(headings, "y" + suffix) == 0)
      continue;
    for (const std::string axis : {"x", "y", "z"})
      std::ranges::replace(headings, axis + suffix, axis);
    return suffix.starts_with('s');
  }
  return false;
}

}  // namespace

Table parse_dump(Lines lines, const ReadOptions& options) {
  const std::vector<Header> frames = find_frames(lines);
  const Header& frame = frames[pick_frame(options.frame, frames.size(), lines.source())];
  lines = frame.atoms;
  Cells headings;
  split(trimmed(lines.text()).substr(std::string_view("ITEM: ATOMS").size()), blanks, headings);
  if (!options.columns.empty()) headings = options.columns;
  if (std::ranges::count(headings, "type") == 0)
    std::ranges::replace(headings, std::string("element"), std::string("type"));
  const bool scaled = choose_coordinates(headings);
  if (scaled && (!frame.cell || frame.cell->turned)) {
    lines.fail("scaled coordinates need box bounds whose first edge lies along x");
  }
  Table table = read_counted_rows(lines, headings, frame.count);
  if (!frame.cell) return table;
  const auto& [origin, box, periodic, turned] = *frame.cell;
  if (periodic && !turned) table.box = box;
  std::vector<double>& x = *table.find("x");
  std::vector<double>& y = *table.find("y");
  for (std::size_t row = 0; scaled && row < x.size(); ++row) {
    x[row] = origin.x + x[row] * box.lx + y[row] * box.tilt;
    y[row] = origin.y + y[row] * box.ly;
  }
  return table;
}

}  // namespace peanut::io
