#include "io/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace peanut::io {

const std::vector<double>* Table::find(std::string_view name) const {
  const auto column = std::ranges::find(columns, name, &Column::name);
  return column == columns.end() ? nullptr : &column->values;
}

std::vector<double>* Table::find(std::string_view name) {
  return const_cast<std::vector<double>*>(std::as_const(*this).find(name));
}

std::vector<double> Table::values(std::string_view name, double fallback) const {
  const std::vector<double>* column = find(name);
  return column != nullptr ? *column : std::vector<double>(rows(), fallback);
}

std::string Table::describe(const DiskError& error) const {
  if (lines.empty()) return error.what();
  std::vector<std::size_t> places;
  for (const std::size_t disk : error.disks()) places.push_back(lines[disk]);
  return fmt::format("{}: the {} {} {}", source,
                     places.size() == 1 ? "disk on line" : "disks on lines",
                     fmt::join(places, " and "), error.fault());
}

}  // namespace peanut::io
