// The legacy text format, which every version of ParaView reads.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/write/write.hpp"

namespace peanut::io {

std::string format_vtk(const Table& table, const std::optional<Grid>& grid) {
  const std::size_t rows = table.rows();
  std::string text = "# vtk DataFile Version 3.0\nPeanut";
  if (const auto box = table.cell()) {
    text += fmt::format(" {} {} {} {} origin {} {}", table.channel ? "channel" : "box", box->lx,
                        box->ly, box->tilt, table.origin.x, table.origin.y);
  }
  if (table.time) text += fmt::format(" time {}", *table.time);
  text += "\nASCII\n";
  if (grid) {
    text += fmt::format(
        "DATASET STRUCTURED_POINTS\nDIMENSIONS {} {} 1\nORIGIN {} {} 0\nSPACING {} {} 1\n",
        grid->columns, grid->rows, grid->low.x, grid->low.y, grid->spacing().x, grid->spacing().y);
  } else {
    // Not POLYDATA, which meshio lacks.
    text += fmt::format("DATASET UNSTRUCTURED_GRID\nPOINTS {} double\n", rows);
    put_rows(text, rows, {table.find("x"), table.find("y"), nullptr}, ' ');
    text += fmt::format("CELLS {} {}\n", rows, 2 * rows);
    for (std::size_t row = 0; row < rows; ++row) text += fmt::format("1 {}\n", row);
    text += fmt::format("CELL_TYPES {}\n", rows);
    for (std::size_t row = 0; row < rows; ++row) text += "1\n";
  }
  std::vector<Field> fields = fields_of(table);
  std::erase_if(fields, [](const Field& field) { return field.name == "pos"; });
  const bool with_ids = all_counts(table.ids, std::size_t{1} << 53U);
  text += fmt::format("POINT_DATA {}\nFIELD values {}\n", rows, fields.size() + (with_ids ? 1 : 0));
  for (const Field& field : fields) {
    const std::string name = field.name == "velo"     ? "velocity"
                             : field.name == "forces" ? "force"
                                                      : field.name;
    text += fmt::format("{} {} {} double\n", name, field.columns.size(), rows);
    put_rows(text, rows, field.columns, ' ');
  }
  if (with_ids) text += fmt::format("id 1 {} long\n{}\n", rows, fmt::join(table.ids, "\n"));
  return text;
}

}  // namespace peanut::io
