#pragma once

#include <sys/types.h>

#include <cstdio>

#include "sweep/cases.hpp"

namespace peanut::sweep {

/// The independent solvers of tests/oracle, in a process of their own.
class Oracle {
 public:
  /// Starts a shell command that runs oracle.py.
  explicit Oracle(const std::string& command);
  ~Oracle();
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;

  /// Whether it takes that kind of problem: it knows no functions, and no set net force.
  static bool knows(const Case& problem) {
    return !problem.problem.slip && !problem.problem.background.flow && !problem.problem.net_force;
  }
  /// The results at a lower and a higher resolution, or none if the case is out of their reach.
  std::vector<Results> solve(const Case& problem);

 private:
  pid_t process_ = 0;
  std::FILE* questions_ = nullptr;
  std::FILE* answers_ = nullptr;
};

}  // namespace peanut::sweep
