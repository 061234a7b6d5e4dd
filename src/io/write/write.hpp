#pragma once

#include "io/table.hpp"
#include "peanut/outputs.hpp"

namespace peanut::io {

enum class Format { csv, tsv, dump, xyz, vtk, gsd };

/// By the extension before any .gz; CSV if there is none. Throws InputError for one that names no
/// format.
Format format_of(const std::string& path);

/// The table as a whole file, or as frame `frame` of a trajectory if it has a time. Numbers have
/// the fewest digits that read back exactly. `grid` makes a VTK file an image.
std::string format_table(const Table& table, Format format, std::size_t frame = 0,
                         const std::optional<Grid>& grid = {});

/// In the format that the path names.
void add_formatted(Outputs& outputs, const std::string& path, const Table& table,
                   const std::optional<Grid>& grid = {});
/// The same, alone, and whole or not at all.
void write_table(const std::string& path, const Table& table);

}  // namespace peanut::io
