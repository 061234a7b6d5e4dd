#include "io/read.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace peanut::io {
namespace {

[[noreturn]] void fail_at(const Table& table, std::size_t row, const std::string& fault) {
  throw InputError(fmt::format("{}: line {}: {}", table.source, table.lines[row], fault));
}

void drop_flat_z(Table& table) {
  const std::vector<double>* z = table.find("z");
  if (z == nullptr) return;
  double extent = 0;
  for (const char* name : {"x", "y"}) {
    const auto [low, high] = std::ranges::minmax(table.values(name));
    extent = std::max(extent, high - low);
  }
  for (std::size_t row = 1; row < z->size(); ++row) {
    if (std::abs((*z)[row] - z->front()) <= 1e-12 * extent) continue;
    fail_at(table, row,
            fmt::format("z is {}, but {} on line {}. The disks must lie in one plane", (*z)[row],
                        z->front(), table.lines[0]));
  }
  std::erase_if(table.columns, [](const Column& column) { return column.name == "z"; });
}

void settle_radii(Table& table, const std::map<std::string, double>& type_radius) {
  for (Column& column : table.columns) {
    if (column.name != "diameter") continue;
    column.name = "radius";
    for (double& value : column.values) value /= 2;
  }
  if (type_radius.empty()) return;
  if (table.types.empty())
    throw InputError(table.source + ": --type-radius needs a column \"type\"");
  if (std::erase_if(table.columns, [](const Column& column) { return column.name == "radius"; }) >
      0) {
    table.notes.push_back(table.source + ": the radii by type replace the file's own.");
  }
  std::vector<double> radii;
  for (const std::string& type : table.types) {
    const auto found = type_radius.find(type);
    if (found == type_radius.end()) {
      fail_at(table, radii.size(),
              fmt::format("the type {} has no radius in --type-radius", shown(type)));
    }
    radii.push_back(found->second);
  }
  table.columns.push_back({"radius", std::move(radii)});
}

}  // namespace

Table parse_table(std::string bytes, const std::string& source, const ReadOptions& options) {
  const std::string text = decode(std::move(bytes), source);
  const Lines lines(text, source);
  Lines first = lines;
  if (!first.next_filled()) throw InputError(source + ": the file is empty, with no rows");
  Table table = trimmed(first.text()).starts_with("ITEM:") ? parse_dump(lines, options)
                : looks_like_xyz(lines)                    ? parse_xyz(lines, options)
                                                           : parse_delimited(lines, options);
  if (table.rows() == 0) throw InputError(source + ": there are no rows");
  drop_flat_z(table);
  settle_radii(table, options.type_radius);
  return table;
}

Table read_table(const std::string& path, const ReadOptions& options) {
  return parse_table(read_bytes(path), path == "-" ? "stdin" : path, options);
}

}  // namespace peanut::io
