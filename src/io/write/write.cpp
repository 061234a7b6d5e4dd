#include "io/write/write.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "io/gzip.hpp"
#include "io/text.hpp"
#include "runtime/parallel.hpp"

namespace peanut::io {
namespace {

void put(std::string& text, double value) {
  std::array<char, 32> digits{};
  // Adding zero turns -0 into 0.
  text.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value + 0.0));
}

std::string format_gsd(const Table& table) {
  if (!table.has("radius"))
    throw InputError("a GSD file holds disks, and no flow. Use .vtk or .csv");
  const std::vector<gsd::Chunk> chunks = hoomd_chunks(table, 0);
  std::string bytes;
  for (const auto& [offset, part] : gsd::Placement(chunks).append(0, chunks)) {
    bytes.resize(std::max<std::size_t>(bytes.size(), offset + part.size()));
    bytes.replace(offset, part.size(), part);
  }
  return bytes;
}

}  // namespace

Format format_of(const std::string& path) {
  const std::map<std::string, Format> formats{
      {"", Format::csv},       {".csv", Format::csv},    {".txt", Format::csv},
      {".dat", Format::csv},   {".out", Format::csv},    {".tsv", Format::tsv},
      {".dump", Format::dump}, {".atom", Format::dump},  {".lammpstrj", Format::dump},
      {".xyz", Format::xyz},   {".extxyz", Format::xyz}, {".vtk", Format::vtk},
      {".gsd", Format::gsd}};
  const auto found =
      formats.find(lower_case(std::filesystem::path(without_gzip(path)).extension().string()));
  if (found == formats.end()) {
    throw InputError(
        path +
        ": the extension names no format. Use .csv, .tsv, .dump, .lammpstrj, .xyz, .gsd or .vtk");
  }
  return found->second;
}

std::string format_table(const Table& table, Format format, std::size_t frame,
                         const std::optional<Grid>& grid) {
  if (format == Format::dump) return format_dump(table, frame);
  if (format == Format::xyz) return format_xyz(table);
  if (format == Format::vtk) return format_vtk(table, grid);
  if (format == Format::gsd) return format_gsd(table);
  return format_delimited(table, format == Format::tsv ? '\t' : ',', frame == 0);
}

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
