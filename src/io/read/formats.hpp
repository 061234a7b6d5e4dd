// A reader gives frames as the file has them, in three dimensions.
#pragma once

#include <array>
#include <functional>

#include "io/bytes.hpp"
#include "io/read/read.hpp"

namespace peanut::io {

using Vec3 = std::array<double, 3>;

struct FileCell {
  Vec3 origin{};
  std::array<Vec3, 3> edges{};
  std::array<bool, 3> periodic{true, true, true};
};

/// The axes of the file that become x and y.
using Axes = std::array<int, 2>;

struct Reading {
  Table table;
  std::optional<FileCell> cell{};
  /// Set if --columns gave the names x and y to other coordinates.
  std::optional<Axes> renamed_axes{};
  /// The coordinates are shares of the cell's edges.
  bool scaled = false;
  /// The velocities belong to the disks' images within the cell.
  bool velocities_are_wrapped = false;
};

/// The frames of a file, or of an excerpt. The text and the options must outlive this.
struct FileFrames {
  /// `number` is that of the frame in the whole file.
  std::function<Reading(std::size_t index, std::size_t number)> read;
  std::size_t count = 1;
  /// What makes them several, if not the format.
  std::string cause{};
  /// The kind of that cause, which excerpts of one file must share.
  std::string rule{};
  /// The last line of each. Empty unless each would read the same right after the first frame.
  std::vector<std::size_t> last_lines{};
};

bool looks_like_dump(Lines lines);
bool looks_like_lammps_data(Lines lines);
bool looks_like_vtk(Lines lines);
bool looks_like_xyz(Lines lines, const ReadOptions& options);

FileFrames parse_delimited(Lines lines, const ReadOptions& options);
FileFrames parse_dump(Lines lines, const ReadOptions& options);
Reading parse_lammps_data(Lines lines, const ReadOptions& options);
Reading parse_vtk(Lines lines, const ReadOptions& options);
FileFrames parse_xyz(Lines lines, const ReadOptions& options);
FileFrames parse_gsd(Bytes bytes, const std::string& source, const ReadOptions& options);

/// Finds the plane of the disks, and takes positions, vectors and the cell into it.
Table into_plane(Reading reading, const ReadOptions& options);

/// Makes columns of the spare cells that the options ask for, and frees the rest.
void take_optional_columns(Table& table, const ReadOptions& options);

/// Throws InputError with the name of a format that we know of and do not read, if the file starts
/// as one does or has its extension. For files that no reader took.
void refuse_foreign(std::string_view start, const std::string& source);

}  // namespace peanut::io
