#pragma once

#include "io/table.hpp"

namespace peanut::io {

enum class Format { csv, tsv, dump, xyz, vtk, gsd };

/// By the extension before any .gz; CSV if there is none. Throws InputError for one that names no
/// format.
Format format_of(const std::string& path);

/// Equally spaced points, with x changing fastest.
struct Grid {
  Vec2 low;
  Vec2 high;
  std::size_t columns = 0;
  std::size_t rows = 0;

  [[nodiscard]] Vec2 spacing() const;
  [[nodiscard]] std::vector<Vec2> points() const;
};

/// The table as a whole file, or as frame `frame` of a trajectory if it has a time. Numbers have
/// the fewest digits that read back exactly. `grid` makes a VTK file an image.
std::string format_table(const Table& table, Format format, std::size_t frame = 0,
                         const std::optional<Grid>& grid = {});

/// In the format that the path names, whole or not at all.
void write_table(const std::string& path, const Table& table, const std::optional<Grid>& grid = {});

}  // namespace peanut::io
