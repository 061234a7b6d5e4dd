// Several files of one piece of work: checked before it starts, and written together after it.
#pragma once

#include "peanut/files.hpp"

namespace peanut {

struct FileUse {
  enum class Kind {
    input,
    repeated_input,  ///< One that an output of `disks` may replace, since that repeats it.
    text,            ///< An output of any name. The extensions of the rest name their formats.
    table,
    disks,
    field,
    trajectory
  };

  /// Empty for none. `-` is standard input or output.
  std::string path;
  /// For messages, such as "the report".
  std::string role;
  Kind kind = Kind::text;
};

/// Throws InputError if an output cannot be written, has an extension that does not suit it, or
/// has another use too, under any name. The frames of a VTK series and a run's checkpoint count.
PEANUT_API void check_files(std::span<const FileUse> uses);

/// Equally spaced points, with x changing fastest.
struct PEANUT_API Grid {
  Vec2 low;
  Vec2 high;
  std::size_t columns = 0;
  std::size_t rows = 0;

  [[nodiscard]] Vec2 spacing() const;
  /// Throws TooLargeError if a field on them would not fit in memory.
  [[nodiscard]] std::vector<Vec2> points() const;
};

/// Files that replace their targets together, and only once all of them are complete. A path that
/// ends in .gz is compressed.
class PEANUT_API Outputs {
 public:
  void add(std::string path, std::string bytes);
  /// As write_solution and write_conduction, with a column for the residuals if there are any.
  void add_results(const std::string& path, const DiskFile& file, const Solution& solution,
                   std::span<const double> residuals = {});
  void add_results(const std::string& path, const DiskFile& file, const Conduction& conduction,
                   std::span<const double> residuals = {});
  /// The points' `grid` makes a VTK file an image.
  void add_field(const std::string& path, std::span<const Vec2> points, const Flow& flow,
                 const std::optional<Grid>& grid = {});
  void add_field(const std::string& path, std::span<const Vec2> points, const PotentialField& field,
                 const std::optional<Grid>& grid = {});
  /// As CSV.
  void add_bodies(const std::string& path, std::span<const Body> bodies);
  /// As CSV or TSV. `commit` asks for the rows one at a time, so there may be any number.
  void add_table(const std::string& path, std::vector<std::string> headings, std::size_t rows,
                 std::function<std::vector<std::string>(std::size_t row)> cells);

  /// Files come first, and are on the disk on return. Streams follow, in the order given.
  void commit();

  /// Searches the path's folder for temporary files that a kill has left of it, and removes them.
  static void remove_abandoned(const std::string& path);

 private:
  /// Hands the parts of a file to its argument.
  using Producer = std::function<void(const std::function<void(std::string_view)>&)>;

  void replace_files() const;

  std::vector<std::pair<std::string, Producer>> pending_;
};

}  // namespace peanut
