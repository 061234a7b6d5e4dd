// Extended XYZ, after the specification of the libAtoms project. Plain XYZ is its default case.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "io/read.hpp"
#include "io/rows.hpp"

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

Cells headings_of(const Lines& comment) {
  struct Vector {
    std::string_view property;
    std::array<const char*, 3> headings;
  };
  constexpr auto vectors = std::to_array<Vector>({{"pos", {"x", "y", "z"}},
                                                  {"positions", {"x", "y", "z"}},
                                                  {"velo", {"vx", "vy", "_"}},
                                                  {"vel", {"vx", "vy", "_"}},
                                                  {"velocities", {"vx", "vy", "_"}},
                                                  {"force", {"fx", "fy", "_"}},
                                                  {"forces", {"fx", "fy", "_"}},
                                                  {"torque", {"_", "_", "torque"}},
                                                  {"omega", {"_", "_", "omega"}}});
  Cells fields;
  split(value_of(comment.text(), "properties").value_or("species:S:1:pos:R:3"), ':', fields);
  if (fields.size() % 3 != 0) comment.fail("Properties must be a list of name:type:count");
  Cells headings;
  for (std::size_t k = 0; k < fields.size(); k += 3) {
    const std::string name = lower_case(fields[k]);
    const std::size_t count = parse_count(fields[k + 2]).value_or(0);
    if (count == 0 || count + headings.size() > 10000) {
      comment.fail(
          fmt::format("the property {} has {} columns", shown(name), shown(fields[k + 2])));
    }
    const auto* vector = std::ranges::find(vectors, name, &Vector::property);
    const bool is_vector = vector != vectors.end() && (count == 2 || count == 3);
    for (std::size_t j = 0; j < count; ++j) {
      headings.emplace_back(is_vector ? vector->headings[j] : j == 0 ? name.c_str() : "_");
    }
  }
  const bool has_type = std::ranges::count(headings, "type") > 0;
  std::ranges::replace(headings, std::string("species"), std::string(has_type ? "_" : "type"));
  return headings;
}

std::optional<Box> box_of(const Lines& comment, std::vector<std::string>& notes) {
  const std::optional<std::string> lattice = value_of(comment.text(), "lattice");
  if (!lattice) return {};
  Cells cells;
  split(*lattice, blanks, cells);
  std::array<double, 9> edges{};
  for (std::size_t k = 0; k < edges.size(); ++k) {
    edges[k] = cells.size() == edges.size() ? parse_number(cells[k]).value_or(NAN) : NAN;
    if (!std::isfinite(edges[k])) comment.fail("Lattice must hold nine finite numbers");
  }
  split(lower_case(value_of(comment.text(), "pbc").value_or("t t t")), blanks, cells);
  if (cells.size() < 2 || !cells[0].starts_with('t') || !cells[1].starts_with('t')) return {};
  if (edges[1] == 0 && edges[2] == 0 && edges[5] == 0) return Box{edges[0], edges[4], edges[3]};
  notes.push_back(
      fmt::format("{}: the lattice is not used, since its first edge is not along x in the plane.",
                  comment.source()));
  return {};
}

}  // namespace

bool looks_like_xyz(Lines lines) {
  if (!lines.next_filled() || !parse_count(lines.text()) || !lines.next()) return false;
  if (value_of(lines.text(), "properties") || value_of(lines.text(), "lattice")) return true;
  Cells cells;
  split(lines.text(), blanks, cells);
  if (std::ranges::count(cells, "x") > 0 && std::ranges::count(cells, "y") > 0) return false;
  if (!lines.next() || !split(lines.text(), blanks, cells) || cells.size() != 4) return false;
  const bool named_xyz = lower_case(lines.source()).ends_with("xyz");
  return (named_xyz || !parse_number(cells[0])) && parse_number(cells[1]) && parse_number(cells[3]);
}

Table parse_xyz(Lines lines, const ReadOptions& options) {
  std::vector<std::pair<Lines, std::size_t>> frames;  // on the comment line
  while (lines.next_filled()) {
    const std::optional<std::size_t> count = parse_count(lines.text());
    if (!count)
      lines.fail(
          fmt::format("expected the number of atoms of a frame, not {}", shown(lines.text())));
    if (!lines.next()) lines.fail("the frame ends before its comment line");
    frames.emplace_back(lines, *count);
    for (std::size_t k = 0; k < *count && lines.next_filled();) ++k;
  }
  const auto& [comment, count] = frames[pick_frame(options.frame, frames.size(), lines.source())];
  Table table = read_counted_rows(
      comment, options.columns.empty() ? headings_of(comment) : options.columns, count);
  table.box = box_of(comment, table.notes);
  return table;
}

}  // namespace peanut::io
