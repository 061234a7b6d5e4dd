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
  /// The arguments and the job must outlive this.
  SolveOutputs(const Arguments& arguments, const Job& job, Report report, io::Table output);

  /// Gives a table of the disks their labels and their cell.
  void label();
  /// Adds the residuals of --check.
  void add_check(std::vector<double> residuals);
  /// Where the flow or the potential is checked, written or drawn, the verdict is its own.
  void judge_field(const std::function<Report()>& measure, bool is_drawn);
  void add_field(const Probes& probes, const std::function<io::Table()>& evaluate);
  /// As CSV, if the path is not empty.
  void add_table(const std::string& path, const io::Table& other);
  void add_picture(const std::function<std::string(bool svg)>& draw);
  /// What --report writes.
  [[nodiscard]] Json report(double total_seconds) const;
  /// Writes all, tells the user how the solve went, and returns the exit status.
  int commit(Console& console);

  io::Table table;
  /// For the report.
  Json measured = Json::object();
  /// For the user, unless quiet.
  std::vector<std::string> remarks;

 private:
  const Arguments* arguments_;
  const Job* job_;
  Report report_;
  io::Outputs files_;
};

/// Solves a job as its command asks.
SolveOutputs solve_job(const Arguments& arguments, const Job& job);
SolveOutputs solve_conduction(const Arguments& arguments, const Job& job);

/// A row of four numbers, as permeability and conductivity write it.
io::Table tensor_table(double xx, double xy, double yx, double yy);

}  // namespace peanut::cli
