#pragma once

#include "arguments.hpp"
#include "console.hpp"

namespace peanut::cli {

/// The input file and the options, as the library's arguments.
struct Job {
  Job(const Arguments& arguments, Console& console);

  /// Runs `work`, and gives a fault of particular disks their lines in the file.
  template <class Work>
  [[nodiscard]] auto naming_lines(const Work& work) const {
    try {
      return work();
    } catch (const GapError& error) {
      const bool curable = !error.fault().starts_with("have the same centre");
      throw InputError(
          table.describe(error) +
          (curable ? ". Move them apart, or pass --shrink-to-gap 1e-3" : ". Remove one"));
    } catch (const DiskError& error) {
      throw InputError(table.describe(error));
    }
  }

  io::Table table;
  std::vector<Disk> disks;
  Options options;
  Problem problem;
  std::optional<double> shrink;
};

/// Throws InputError if an output cannot be written, or shares a path with another or with an
/// input.
void check_outputs(const Arguments& arguments);

}  // namespace peanut::cli
