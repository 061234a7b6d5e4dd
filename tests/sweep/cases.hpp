// Random problems for the sweep. A case follows from its family and its seed.
#pragma once

#include <string>

#include "peanut/peanut.hpp"

namespace peanut::sweep {

/// The results of a solve, as the tolerance measures them.
struct Results {
  std::vector<Motion> motions;
  std::vector<Load> loads;
  std::vector<Stress> stresslets;
};

struct Case {
  /// How the disks lie, and what drives them.
  std::string layout;
  std::string drive;
  double gap = 0;
  std::vector<Disk> disks;
  Options options;
  Problem problem;
  /// For the flow of singularities inside the disks.
  std::optional<Results> exact;
  /// Other loads and motions, where reciprocity applies.
  std::optional<Problem> reciprocal;
  /// For conduction, which has no Problem. Without electrodes, a cell's tensor is found.
  std::vector<double> conductivities;
  std::optional<Electrodes> electrodes;
};

enum class Family { plain, walls, conduction, bodies };

Case draw_case(Family family, std::uint64_t seed);

}  // namespace peanut::sweep
