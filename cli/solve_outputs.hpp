// What the commands that solve once share.
#pragma once

#include "io/files.hpp"
#include "job.hpp"

namespace peanut::cli {

/// The points of --field.
struct Probes {
  std::vector<Vec2> points;
  std::optional<io::Grid> grid;
};
Probes probes_of(const Arguments& arguments, const Job& job);

/// The outputs of one solve, of which none is written before all are made.
class SolveOutputs {
 public:
  /// The arguments must outlive this.
  SolveOutputs(const Arguments& arguments, const Job& job, Console& console, Report report);

  /// Gives a table of the disks their labels and their cell.
  void label(io::Table& table) const;
  /// Adds the residuals of --check. `field` is what misses the surfaces.
  void add_check(std::vector<double> residuals, const char* field, io::Table& table);
  void add_field(const Probes& probes, const std::function<io::Table()>& evaluate);
  /// As CSV, if the path is not empty.
  void add_table(const std::string& path, const io::Table& table);
  void add_picture(const std::function<std::string(bool svg)>& draw);
  /// Writes all, with that table as the output and `measured` in the report.
  void commit(const io::Table& table);
  /// Tells the user how the solve went, and returns the exit status.
  int conclude();

  Json measured = Json::object();

 private:
  const Arguments* arguments_;
  const Job* job_;
  Console* console_;
  Report report_;
  io::Outputs files_;
};

/// A row of four numbers, as permeability and conductivity write it. Throws InputError at once if
/// the cell is missing or the output is no table.
void require_tensor_output(const Arguments& arguments, const char* name);
io::Table tensor_table(double xx, double xy, double yx, double yy);

}  // namespace peanut::cli
