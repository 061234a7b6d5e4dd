#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "peanut/errors.hpp"
#include "peanut/types.hpp"

namespace peanut::io {

struct Column {
  std::string name;
  std::vector<double> values;
};

/// One frame of a file: a row per disk or point, under the project's own column names.
struct Table {
  std::vector<Column> columns;
  /// Each is empty or has an entry per row.
  std::vector<std::string> ids;
  std::vector<std::string> types;
  std::vector<std::size_t> lines;

  std::string source;
  std::optional<Box> box;
  std::optional<double> time;
  /// What the reader passed over, for the user.
  std::vector<std::string> notes;

  [[nodiscard]] std::size_t rows() const { return columns.empty() ? 0 : columns[0].values.size(); }
  /// Null if there is no such column.
  [[nodiscard]] const std::vector<double>* find(std::string_view name) const;
  [[nodiscard]] std::vector<double>* find(std::string_view name);
  /// A column, or `fallback` in every row.
  [[nodiscard]] std::vector<double> values(std::string_view name, double fallback = 0) const;

  /// The fault with the file and lines of its disks.
  [[nodiscard]] std::string describe(const DiskError& error) const;
};

}  // namespace peanut::io
