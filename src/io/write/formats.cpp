#include "io/write/formats.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "io/text.hpp"
#include "runtime/parallel.hpp"

namespace peanut::io {
namespace {

void put(std::string& text, double value) {
  std::array<char, 32> digits{};
  // Adding zero turns -0 into 0.
  text.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value + 0.0));
}

}  // namespace

void put_rows(std::string& text, std::size_t rows, const std::vector<Values>& columns,
              char separator, const RowText& before, const RowText& after) {
  constexpr std::size_t grain = 1024;
  std::vector<std::string> parts((rows + grain - 1) / grain);
  parallel_for(rows, grain, [&](std::size_t row) {
    std::string& part = parts[row / grain];
    if (before) part += before(row);
    for (const Values column : columns) {
      put(part, column != nullptr ? (*column)[row] : 0);
      part += separator;
    }
    part.pop_back();
    if (after) part += after(row);
    part += '\n';
  });
  for (std::string& part : parts) text += std::exchange(part, {});
}

std::vector<Field> fields_of(const Table& table) {
  const std::map<std::string, std::array<std::string, 3>> vectors{{"x", {"pos", "y", "z"}},
                                                                  {"vx", {"velo", "vy", "vz"}},
                                                                  {"fx", {"forces", "fy", "fz"}},
                                                                  {"ux", {"velocity", "uy", "uz"}},
                                                                  {"ex", {"field", "ey", "ez"}}};
  std::vector<Field> fields;
  for (const Column& column : table.columns) {
    const auto is_second = [&](const auto& entry) { return entry.second[1] == column.name; };
    if (const auto vector = vectors.find(column.name); vector != vectors.end()) {
      const auto& [name, second, third] = vector->second;
      fields.push_back(
          {name, {column.name, second, third}, {&column.values, table.find(second), nullptr}});
    } else if (std::ranges::none_of(vectors, is_second)) {
      fields.push_back({column.name, {column.name}, {&column.values}});
    }
  }
  return fields;
}

bool all_counts(const std::vector<std::string>& labels, std::size_t most) {
  return !labels.empty() && std::ranges::all_of(labels, [&](const std::string& label) {
    return parse_count(label).value_or(most + 1) <= most;
  });
}

double depth_of(const Table& table) { return 2 * std::ranges::max(table.values("radius", 1)); }

}  // namespace peanut::io
