#include <fmt/format.h>

#include <algorithm>

#include "io/write/write.hpp"

namespace peanut::io {
namespace {

/// Formats that split on blanks have no quoting that all their readers know.
std::string as_word(std::string label) {
  std::ranges::replace_if(
      label, [](char c) { return static_cast<unsigned char>(c) <= ' ' || c == '"' || c == '#'; },
      '_');
  return label.empty() ? "_" : label;
}

}  // namespace

std::string format_xyz(const Table& table) {
  std::string text = fmt::format("{}\n", table.rows());
  if (const auto box = table.cell()) {
    text += fmt::format("Lattice=\"{} 0 0 {} {} 0 0 0 {}\" ", box->lx, box->tilt, box->ly,
                        depth_of(table));
    if (table.origin.x != 0 || table.origin.y != 0)
      text += fmt::format("Origin=\"{} {} 0\" ", table.origin.x, table.origin.y);
  }
  text += "Properties=species:S:1";
  std::vector<Values> columns;
  for (const Field& field : fields_of(table)) {
    // OVITO takes the first property of either name, in any case, as a vector. So that comes first.
    if (field.name == "omega" || field.name == "torque") {
      text += field.name == "omega" ? ":Omega:R:3" : ":Torque:R:3";
      columns.insert(columns.end(), {nullptr, nullptr, field.columns[0]});
    }
    text += fmt::format(":{}:R:{}", field.name, field.columns.size());
    columns.insert(columns.end(), field.columns.begin(), field.columns.end());
  }
  // ASE keeps integers in 32 bits.
  if (!table.ids.empty()) text += all_counts(table.ids, 0x7FFFFFFF) ? ":id:I:1" : ":id:S:1";
  if (table.time) text += fmt::format(" Time={:#}", *table.time);
  text += fmt::format(" pbc=\"{} {} F\"\n", table.cell() ? 'T' : 'F', table.box ? 'T' : 'F');
  put_rows(
      text, table.rows(), columns, ' ', [](std::size_t /*row*/) { return "X "; },
      [&](std::size_t row) { return table.ids.empty() ? "" : " " + as_word(table.ids[row]); });
  return text;
}

}  // namespace peanut::io
