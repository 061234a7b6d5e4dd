#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/text.hpp"
#include "io/write/write.hpp"

namespace peanut::io {

std::string as_cell(const std::string& label) {
  const std::size_t first = std::min(label.find_first_not_of('\''), label.size());
  const bool formula = first < label.size() &&
                       std::string_view("=+-@").find(label[first]) != std::string_view::npos &&
                       !parse_number(label);
  std::string cell = formula ? "'" : "";
  for (const char c : label)
    cell += c == '"' ? "\"\"" : c == '\n' || c == '\r' ? " " : std::string(1, c);
  return cell.find_first_of(",;\"\t #") == std::string::npos ? cell : '"' + cell + '"';
}

std::string format_delimited(const Table& table, char separator, bool with_header) {
  std::vector<std::string> headings;
  std::vector<Values> columns;
  if (table.time) headings = {"time", "id"};
  const bool of_pairs = table.other_ids.has_value();
  if (of_pairs) headings.emplace_back("other_id");
  for (const Column& column : table.columns) {
    headings.push_back(column.name);
    columns.push_back(&column.values);
  }
  const bool id_last = !table.time && !table.ids.empty();
  if (id_last) headings.emplace_back("id");
  std::string text =
      with_header ? fmt::format("{}\n", fmt::join(headings, std::string(1, separator))) : "";
  const auto id = [&](std::size_t row) {
    return table.ids.empty() ? std::to_string(row) : as_cell(table.ids[row]);
  };
  put_rows(
      text, table.rows(), columns, separator,
      [&](std::size_t row) {
        return (table.time ? fmt::format("{0}{1}{2}{1}", *table.time, separator, id(row)) : "") +
               (of_pairs ? as_cell((*table.other_ids)[row]) + separator : "");
      },
      [&](std::size_t row) { return id_last ? separator + id(row) : ""; });
  return text;
}

}  // namespace peanut::io
