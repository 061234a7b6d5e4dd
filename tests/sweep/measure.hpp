// The measure of the tolerance. It is written from the manual, and shares no code with the
// solver's.
#pragma once

#include "sweep/cases.hpp"

namespace peanut::sweep {

/// The largest of some errors, each over its bound, so that more than 1 is wrong.
struct Error {
  void raise(double share, const std::string& result);

  double of_bound = 0;
  /// The result that has it.
  std::string name{};
};

/// What each result's error counts against.
std::map<std::string, double> scales_of(const Case& problem, const Results& results);

/// What is promised of a flow or a potential.
double field_bound(const Case& problem);

/// Over the results that both have. Those that `expected` lacks take their scales from `got`.
Error error_of(const Case& problem, const Results& got, const Results& expected);

}  // namespace peanut::sweep
