#include "io/write/write.hpp"

#include <filesystem>
#include <map>

#include "io/files.hpp"
#include "io/gzip.hpp"
#include "io/text.hpp"
#include "io/write/formats.hpp"

namespace peanut::io {
namespace {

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

void add_formatted(Outputs& outputs, const std::string& path, const Table& table,
                   const std::optional<Grid>& grid) {
  if (table.rows() == 0) throw InputError(path + ": there are no rows to write");
  require_writable(path);
  outputs.add(path, format_table(table, format_of(path), 0, grid));
}

void write_table(const std::string& path, const Table& table) {
  Outputs outputs;
  add_formatted(outputs, path, table);
  outputs.commit();
}

}  // namespace peanut::io
