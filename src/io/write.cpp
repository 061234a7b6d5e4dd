#include "io/write.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <utility>

#include "io/text.hpp"
#include "numerics/parallel.hpp"

namespace peanut::io {
namespace {

using Values = const std::vector<double>*;  // null stands for zeros

void put(std::string& text, double value) {
  std::array<char, 32> digits{};
  // Adding zero turns -0 into 0.
  text.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value + 0.0));
}

/// Appends a line per row: before(row), the numbers, after(row).
template <class Before, class After>
void put_rows(std::string& text, std::size_t rows, const std::vector<Values>& columns,
              char separator, const Before& before, const After& after) {
  constexpr std::size_t grain = 1024;
  std::vector<std::string> parts((rows + grain - 1) / grain);
  parallel_for(rows, grain, [&](std::size_t row) {
    std::string& part = parts[row / grain];
    part += before(row);
    for (const Values column : columns) {
      put(part, column != nullptr ? (*column)[row] : 0);
      part += separator;
    }
    part.pop_back();
    part += after(row);
    part += '\n';
  });
  for (std::string& part : parts) text += std::exchange(part, {});
}

std::string nothing(std::size_t /*row*/) { return {}; }

/// Quoted where needed, and marked where a spreadsheet would run it as a formula.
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

/// Formats that split on blanks have no quoting that all their readers know.
std::string as_word(std::string label) {
  std::ranges::replace_if(
      label, [](char c) { return static_cast<unsigned char>(c) <= ' ' || c == '"' || c == '#'; },
      '_');
  return label.empty() ? "_" : label;
}

bool all_counts(const std::vector<std::string>& labels) {
  return !labels.empty() && std::ranges::all_of(labels, [](const std::string& label) {
    return parse_count(label).has_value();
  });
}

/// Columns in order, with the two components of each vector together and a third of zeros.
struct Field {
  std::string name;
  std::vector<std::string> headings;
  std::vector<Values> columns;
};

std::vector<Field> fields_of(const Table& table) {
  const std::map<std::string, std::array<std::string, 3>> vectors{{"x", {"pos", "y", "z"}},
                                                                  {"vx", {"velo", "vy", "vz"}},
                                                                  {"fx", {"forces", "fy", "fz"}},
                                                                  {"ux", {"velocity", "uy", "uz"}}};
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

std::string delimited(const Table& table, char separator, bool with_header) {
  std::vector<std::string> headings;
  std::vector<Values> columns;
  if (table.time) headings = {"time", "id"};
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
        return table.time ? fmt::format("{0}{1}{2}{1}", *table.time, separator, id(row)) : "";
      },
      [&](std::size_t row) { return id_last ? separator + id(row) : ""; });
  return text;
}

std::string dump_bounds(const Table& table) {
  const double depth = 2 * std::ranges::max(table.values("radius", 1));
  if (const auto& box = table.box) {
    return fmt::format("xy xz yz pp pp pp\n{} {} {}\n0 {} 0\n{} {} 0\n", std::min(0.0, box->tilt),
                       box->lx + std::max(0.0, box->tilt), box->tilt, box->ly, -depth / 2,
                       depth / 2);
  }
  const auto [left, right] = std::ranges::minmax(table.values("x"));
  const auto [bottom, top] = std::ranges::minmax(table.values("y"));
  return fmt::format("ff ff pp\n{} {}\n{} {}\n{} {}\n", left - depth, right + depth, bottom - depth,
                     top + depth, -depth / 2, depth / 2);
}

std::string dump(const Table& table, std::size_t frame) {
  // Readers differ on whether the time may come first; all of them pass over a column.
  std::string text = fmt::format(
      "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n{}\nITEM: BOX BOUNDS {}ITEM: ATOMS id type",
      frame, table.rows(), dump_bounds(table));
  std::vector<Values> columns;
  for (const Field& field : fields_of(table)) {
    for (const std::string& name : field.headings)
      text += name == "omega" ? " omegaz" : name == "torque" ? " tqz" : " " + name;
    columns.insert(columns.end(), field.columns.begin(), field.columns.end());
  }
  text += table.time ? " time\n" : "\n";
  const bool own_ids = all_counts(table.ids);
  const bool own_types = all_counts(table.types);
  put_rows(
      text, table.rows(), columns, ' ',
      [&](std::size_t row) {
        return fmt::format("{} {} ", own_ids ? table.ids[row] : std::to_string(row + 1),
                           own_types ? table.types[row] : "1");
      },
      [&](std::size_t /*row*/) { return table.time ? fmt::format(" {}", *table.time) : ""; });
  return text;
}

std::string xyz(const Table& table) {
  std::string text = fmt::format("{}\n", table.rows());
  if (const auto& box = table.box) {
    text += fmt::format("Lattice=\"{} 0 0 {} {} 0 0 0 {}\" ", box->lx, box->tilt, box->ly,
                        2 * std::ranges::max(table.values("radius", 1)));
  }
  text += "Properties=species:S:1";
  std::vector<Values> columns;
  for (const Field& field : fields_of(table)) {
    text += fmt::format(":{}:R:{}", field.name, field.columns.size());
    columns.insert(columns.end(), field.columns.begin(), field.columns.end());
  }
  if (!table.ids.empty()) text += all_counts(table.ids) ? ":id:I:1" : ":id:S:1";
  if (table.time) text += fmt::format(" Time={:#}", *table.time);
  text += table.box ? " pbc=\"T T F\"\n" : " pbc=\"F F F\"\n";
  put_rows(
      text, table.rows(), columns, ' ', [](std::size_t /*row*/) { return "X "; },
      [&](std::size_t row) { return table.ids.empty() ? "" : " " + as_word(table.ids[row]); });
  return text;
}

/// The legacy text format, which every version of ParaView reads.
std::string vtk(const Table& table, const std::optional<Grid>& grid) {
  const std::size_t rows = table.rows();
  std::string text = "# vtk DataFile Version 3.0\nPeanut\nASCII\n";
  if (grid) {
    text += fmt::format(
        "DATASET STRUCTURED_POINTS\nDIMENSIONS {} {} 1\nORIGIN {} {} 0\nSPACING {} {} 1\n",
        grid->columns, grid->rows, grid->low.x, grid->low.y, grid->spacing().x, grid->spacing().y);
  } else {
    text += fmt::format("DATASET POLYDATA\nPOINTS {} double\n", rows);
    put_rows(text, rows, {table.find("x"), table.find("y"), nullptr}, ' ', nothing, nothing);
    text += fmt::format("VERTICES {} {}\n", rows, 2 * rows);
    for (std::size_t row = 0; row < rows; ++row) text += fmt::format("1 {}\n", row);
  }
  std::vector<Field> fields = fields_of(table);
  std::erase_if(fields, [](const Field& field) { return field.name == "pos"; });
  text += fmt::format("POINT_DATA {}\nFIELD values {}\n", rows, fields.size());
  for (const Field& field : fields) {
    const std::string name = field.name == "velo"     ? "velocity"
                             : field.name == "forces" ? "force"
                                                      : field.name;
    text += fmt::format("{} {} {} double\n", name, field.columns.size(), rows);
    put_rows(text, rows, field.columns, ' ', nothing, nothing);
  }
  return text;
}

}  // namespace

Format format_of(const std::string& path) {
  static const std::map<std::string, Format> formats{
      {"", Format::csv},       {".csv", Format::csv},    {".txt", Format::csv},
      {".dat", Format::csv},   {".out", Format::csv},    {".tsv", Format::tsv},
      {".dump", Format::dump}, {".atom", Format::dump},  {".lammpstrj", Format::dump},
      {".xyz", Format::xyz},   {".extxyz", Format::xyz}, {".vtk", Format::vtk}};
  const auto found = formats.find(lower_case(std::filesystem::path(path).extension().string()));
  if (found == formats.end()) {
    throw InputError(
        path + ": the extension names no format. Use .csv, .tsv, .dump, .lammpstrj, .xyz or .vtk");
  }
  return found->second;
}

Vec2 Grid::spacing() const {
  return {(high.x - low.x) / static_cast<double>(columns - 1),
          (high.y - low.y) / static_cast<double>(rows - 1)};
}

std::vector<Vec2> Grid::points() const {
  std::vector<Vec2> result;
  result.reserve(columns * rows);
  const Vec2 step = spacing();
  for (std::size_t j = 0; j < rows; ++j) {
    for (std::size_t i = 0; i < columns; ++i) {
      result.push_back(
          {low.x + static_cast<double>(i) * step.x, low.y + static_cast<double>(j) * step.y});
    }
  }
  return result;
}

std::string format_table(const Table& table, Format format, std::size_t frame,
                         const std::optional<Grid>& grid) {
  if (format == Format::dump) return dump(table, frame);
  if (format == Format::xyz) return xyz(table);
  if (format == Format::vtk) return vtk(table, grid);
  return delimited(table, format == Format::tsv ? '\t' : ',', frame == 0);
}

}  // namespace peanut::io
