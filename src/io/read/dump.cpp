// LAMMPS text dumps, after the manual's pages on the dump command and on triclinic boxes.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "io/read/rows.hpp"

namespace peanut::io {
namespace {

struct DumpFrame {
  /// On the ITEM: ATOMS line, or on the last one if the file stops before that.
  Lines atoms;
  std::optional<std::size_t> count;
  std::optional<FileCell> cell;
  bool inherits_cell = false;
  std::optional<double> time{};
  std::optional<double> step{};
  std::size_t last_line = 0;
};

FileCell read_bounds(Lines& lines) {
  const Cells flags = words_of(lines.text());
  const auto has = [&](const char* word) { return std::ranges::count(flags, word) > 0; };
  const std::size_t needed = has("abc") ? 4 : has("xy") ? 3 : 2;
  std::array<std::array<double, 4>, 3> rows{};
  for (auto& row : rows) {
    Cells cells;
    if (!lines.next_filled() || !split(lines.text(), blanks, cells) || cells.size() != needed) {
      lines.fail(fmt::format("the box bounds need three lines of {} numbers", needed));
    }
    for (std::size_t k = 0; k < needed; ++k) row[k] = finite_number(cells[k], "a bound", lines);
  }
  FileCell cell;
  // Old dumps have no boundary flags.
  const std::size_t first_flag = has("abc") ? 5 : has("xy") ? 6 : 3;
  for (std::size_t k = 0; k < 3; ++k) {
    cell.periodic[k] = first_flag + k >= flags.size() || flags[first_flag + k] == "pp";
    cell.origin[k] = rows[k][3];
    std::copy_n(rows[k].begin(), 3, cell.edges[k].begin());
  }
  if (has("abc")) return cell;
  // A tilted cell is written as the box around it.
  const double xy = rows[0][2];
  const double xz = rows[1][2];
  const double yz = rows[2][2];
  const auto [left, right] = std::minmax({0.0, xy, xz, xy + xz});
  cell.origin = {rows[0][0] - left, rows[1][0] - std::min(0.0, yz), rows[2][0]};
  cell.edges = {{{rows[0][1] - right - cell.origin[0], 0, 0},
                 {xy, rows[1][1] - std::max(0.0, yz) - cell.origin[1], 0},
                 {xz, yz, rows[2][1] - cell.origin[2]}}};
  return cell;
}

// A frame that is cut short fails only if it is the one chosen.
std::vector<DumpFrame> find_frames(Lines lines) {
  std::vector<DumpFrame> frames;
  std::optional<std::size_t> count;
  std::optional<FileCell> cell;
  bool inherits_cell = false;
  std::optional<double> time;
  std::optional<double> step;
  bool open = false;
  while (lines.next_filled()) {
    const std::string_view line = trimmed(lines.text());
    if (!open && !line.starts_with("ITEM:")) lines.fail("more atoms than NUMBER OF ATOMS gives");
    open = true;
    if (line.starts_with("ITEM: NUMBER OF ATOMS")) {
      count = lines.next_filled() ? parse_count(lines.text()) : std::nullopt;
      if (!count) lines.fail(fmt::format("the number of atoms is {}", shown(lines.text())));
    } else if (line.starts_with("ITEM: NUMBER OF ENTRIES")) {
      lines.fail("this is a LAMMPS dump local, which lists pairs or bonds and no atoms");
    } else if (line.starts_with("ITEM: BOX BOUNDS")) {
      cell = read_bounds(lines);
      inherits_cell = false;
    } else if (line == "ITEM: TIME" || line == "ITEM: TIMESTEP") {
      if (Lines ahead = lines; ahead.next_filled())
        (line == "ITEM: TIME" ? time : step) = parse_number(trimmed(ahead.text()));
    } else if (line.starts_with("ITEM: ATOMS")) {
      if (!count) lines.fail("ITEM: ATOMS comes before ITEM: NUMBER OF ATOMS");
      frames.push_back({lines, count, cell, std::exchange(inherits_cell, cell.has_value()),
                        std::exchange(time, {}), std::exchange(step, {})});
      for (std::size_t k = count.value_or(0); k > 0; --k) {
        Lines ahead = lines;
        if (!ahead.next_filled() || ahead.text().starts_with("ITEM:")) break;
        lines = ahead;
      }
      frames.back().last_line = lines.number();
      count.reset();
      open = false;
    }
  }
  if (open) frames.push_back({lines, {}, {}});
  return frames;
}

/// Renames the best of the dump's coordinates to x, y and z, and gives the suffix that they had.
std::string choose_coordinates(Cells& headings) {
  const Cells axes{"x", "y", "z"};
  for (std::string suffix : {"", "u", "s", "su"}) {
    const auto is_there = [&](const std::string& axis) {
      return std::ranges::count(headings, axis + suffix) > 0;
    };
    if (std::ranges::count_if(axes, is_there) < 2) continue;
    for (const std::string& axis : axes) std::ranges::replace(headings, axis + suffix, axis);
    return suffix;
  }
  return {};
}

/// The suffix of the file's own heading over the columns that --columns calls x and y.
std::string suffix_under(Cells& own, const Cells& columns, const Lines& at) {
  std::optional<std::string> shared;
  for (std::size_t k = 0; k < std::min(own.size(), columns.size()); ++k) {
    const std::string name = known_name(columns[k]);
    if ((name != "x" && name != "y") || own[k].find_first_of("xyz") != 0) continue;
    const std::string suffix = own[k].substr(1);
    if (!suffix.empty() && suffix != "u" && suffix != "s" && suffix != "su") continue;
    if (shared.value_or(suffix).starts_with('s') != suffix.starts_with('s'))
      at.fail("--columns mixes scaled coordinates with plain ones");
    shared = suffix;
    own[k].resize(1);
  }
  return shared.value_or("");
}

Reading read_frame(const DumpFrame& frame, const ReadOptions& options) {
  const auto& [atoms, count, cell, inherits_cell, time, step, last_line] = frame;
  if (!count) atoms.fail("the dump ends with no ITEM: ATOMS");
  Cells own;
  split(trimmed(atoms.text()).substr(std::string_view("ITEM: ATOMS").size()), blanks, own);
  Cells headings = options.columns.empty() ? own : options.columns;
  std::string suffix = choose_coordinates(headings);
  if (!options.columns.empty()) {
    const std::string beneath = suffix_under(own, headings, atoms);
    if (suffix.empty()) suffix = beneath;
  }
  if (suffix.starts_with('s') && !cell) atoms.fail("scaled coordinates need box bounds");
  Reading reading{read_counted_rows(atoms, headings, count.value_or(0)), cell,
                  options.columns.empty() ? std::nullopt : renamed_axes(own, headings),
                  suffix.starts_with('s'), suffix.ends_with('u')};
  Findings& findings = reading.table.findings;
  findings.format = "LAMMPS dump";
  findings.from_lammps = true;
  findings.time = time;
  findings.step = step;
  return reading;
}

}  // namespace

bool looks_like_dump(Lines lines) {
  return lines.next_filled() && trimmed(lines.text()).starts_with("ITEM:");
}

FileFrames parse_dump(Lines lines, const ReadOptions& options) {
  const std::vector<DumpFrame> frames = find_frames(lines);
  FileFrames found{[frames, &options](std::size_t index, std::size_t) {
                     return read_frame(frames[index], options);
                   },
                   frames.size()};
  if (std::ranges::none_of(frames, &DumpFrame::inherits_cell))
    std::ranges::transform(frames, std::back_inserter(found.last_lines), &DumpFrame::last_line);
  return found;
}

}  // namespace peanut::io
