#pragma once

#include "arguments.hpp"
#include "console.hpp"
#include "io/inspection.hpp"
#include "io/read/read.hpp"

namespace peanut::cli {

using Json = nlohmann::ordered_json;

io::ReadOptions read_options(const Arguments& arguments);

/// The input file and the options, as the library's arguments.
struct Job {
  /// Reads the file, and adds to the table's notes what the options leave unused.
  explicit Job(const Arguments& arguments);
  /// With a frame that has been read.
  Job(const Arguments& arguments, io::Table frame);

  /// The same, ready to solve: it says the notes, makes gaps, and refuses what would mislead.
  static Job to_solve(const Arguments& arguments, Console& console);
  /// The step between the two. `note` gets what must be said, and `chat` the rest.
  using Say = std::function<void(const std::string&)>;
  void prepare(const Arguments& arguments, const Say& note, const Say& chat);

  /// Shrinks or separates the disks, if that was asked for. Returns a sentence on it, or nothing.
  std::string make_gaps(const Arguments& arguments);

  [[nodiscard]] plot::Scene scene() const {
    return {disks, options.box, table.origin, options.walls};
  }

  /// Runs `work`, and gives a fault of particular disks their lines in the file.
  template <class Work>
  [[nodiscard]] auto naming_lines(const Work& work) const {
    try {
      return work();
    } catch (const DiskError& error) {
      throw InputError(io::advise(table, disks, options, error));
    }
  }

  io::Table table;
  std::vector<Disk> disks;
  Options options;
  Problem problem;
  /// What making the gaps changed, for the report.
  Json changes = Json::object();
};

}  // namespace peanut::cli
