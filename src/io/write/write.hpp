#pragma once

#include "io/gsd.hpp"
#include "io/table.hpp"

namespace peanut::io {

enum class Format { csv, tsv, dump, xyz, vtk, gsd };

/// By the extension before any .gz; CSV if there is none. Throws InputError for one that names no
/// format.
Format format_of(const std::string& path);

/// The table as a whole file, or as frame `frame` of a trajectory if it has a time. Numbers have
/// the fewest digits that read back exactly. `grid` makes a VTK file an image.
std::string format_table(const Table& table, Format format, std::size_t frame = 0,
                         const std::optional<Grid>& grid = {});

// The writers, and what they share.

using Values = const std::vector<double>*;  // null stands for zeros
using RowText = std::function<std::string(std::size_t row)>;

/// Appends a line per row: before(row), the numbers, after(row).
void put_rows(std::string& text, std::size_t rows, const std::vector<Values>& columns,
              char separator, const RowText& before = {}, const RowText& after = {});

/// A column, or the two components of a vector with a third of zeros.
struct Field {
  std::string name;
  std::vector<std::string> headings;
  std::vector<Values> columns;
};

std::vector<Field> fields_of(const Table& table);

/// Whether there are labels, and all are whole numbers from 0 up to `most`.
bool all_counts(const std::vector<std::string>& labels, std::size_t most);

/// The thickness that three-dimensional formats give the cell.
double depth_of(const Table& table);

/// Quoted where needed, and marked where a spreadsheet would run it as a formula.
std::string as_cell(const std::string& label);

std::string format_delimited(const Table& table, char separator, bool with_header);
std::string format_dump(const Table& table, std::size_t frame);
std::string format_xyz(const Table& table);
std::string format_vtk(const Table& table, const std::optional<Grid>& grid);
std::vector<gsd::Chunk> hoomd_chunks(const Table& table, std::size_t frame);

}  // namespace peanut::io
