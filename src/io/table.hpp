#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "peanut/errors.hpp"
#include "peanut/files.hpp"

namespace peanut::io {

using Column = NamedColumn;

/// A column of a file, and what became of it.
struct Heading {
  std::string text;
  /// The project's name for it. Empty if it was passed over.
  std::string name{};
  /// For one passed over: whether it holds a number other than zero.
  bool has_numbers = false;
  /// Known to be neither a load nor a motion.
  bool harmless = false;
  /// Not worth a note, as our own results are not.
  bool quiet = false;
  /// Its cells, until the reading ends: not a number where empty, and minus infinity where text.
  std::vector<double> spare{};
};

/// What a reader understood of a file.
struct Findings {
  std::string format;
  std::size_t frames = 1;
  std::size_t frame = 0;
  /// What the file says of this frame, apart from its columns.
  std::optional<double> time;
  std::optional<double> step;
  std::string plane = "xy";
  std::vector<Heading> headings;
  /// Why a cell that the file describes cannot be used.
  std::string why_no_box;
  /// Why velocities that the file holds cannot be used.
  std::string why_no_motions;
  /// From a column that may mean something else, or from the format's default.
  bool radius_is_inferred = false;
  /// Under LAMMPS's fix deform the flow is zero at the cell's origin.
  bool from_lammps = false;
};

/// One frame of a file: a row per disk or point, under the project's own column names.
struct Table {
  std::vector<Column> columns;
  /// Each is empty or has an entry per row.
  std::vector<std::string> ids;
  std::vector<std::string> types;
  std::optional<std::vector<std::string>> other_ids;  ///< If the rows are pairs.
  /// Where each row stands in the file, counted in `place`.
  std::vector<std::size_t> lines;
  std::string place = "line";

  std::string source;
  std::optional<Box> box;
  /// The corner at which the cell's edges start.
  Vec2 origin;
  /// In place of a box, if the file is periodic along x alone.
  std::optional<Channel> channel;
  std::optional<double> time;
  /// Of the background flow, under which the images of a disk differ in their velocities.
  Gradient gradient;
  /// Whether a run shears its cell, at this frame or at others.
  bool is_sheared = false;
  /// The tilt with which a run's cell began.
  std::optional<double> first_tilt;
  Findings findings;
  /// What the reader passed over, for the user.
  std::vector<std::string> notes;

  [[nodiscard]] std::size_t rows() const { return columns.empty() ? 0 : columns[0].values.size(); }
  /// Null if there is no such column.
  [[nodiscard]] const std::vector<double>* find(std::string_view name) const;
  [[nodiscard]] std::vector<double>* find(std::string_view name);
  [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
  /// A column, or `fallback` in every row.
  [[nodiscard]] std::vector<double> values(std::string_view name, double fallback = 0) const;
  [[nodiscard]] std::vector<Disk> disks(double fallback_radius = 1) const;
  /// The box, or the rectangle of the channel. Either starts at the origin.
  [[nodiscard]] std::optional<Box> cell() const;
  /// Takes a channel, and moves the origin to its lower wall. No format holds other walls.
  void take_walls(const Walls& walls);
  /// The heading that a column came from.
  [[nodiscard]] std::string heading_of(std::string_view name) const;

  void rename(std::string_view name, std::string_view to);
  /// Removes a column that has served its purpose.
  void consume(std::string_view name);
  /// Removes one that counts as passed over.
  void drop(std::string_view name);
  /// These rows of a table as it was read, before its cell is known.
  [[nodiscard]] Table excerpt(std::span<const std::size_t> rows) const;

  void note(std::string_view sentence);
  /// Throws InputError with the file and the row's place.
  [[noreturn]] void fail_at(std::size_t row, std::string_view fault) const;
  /// The fault with the file and lines of its disks.
  [[nodiscard]] std::string describe(const DiskError& error) const;
};

}  // namespace peanut::io
