// Random problems for the sweep. A case follows from its family and its seed.
#pragma once

#include <string>

#include "sweep/results.hpp"

namespace peanut::sweep {

/// A point of the fluid at which a field is compared.
struct Probe {
  Vec2 point;
  /// The sum of its distances from the two nearest surfaces.
  double width;
};

struct Case {
  [[nodiscard]] bool conducts() const { return !conductivities.empty(); }

  /// How the disks lie, and what drives them.
  std::string layout;
  std::string drive;
  double gap = 0;
  std::vector<Disk> disks;
  Options options;
  Problem problem;
  /// For a rigid motion, and the flow of singularities inside the disks.
  std::optional<Results> exact;
  /// Other loads and motions, where reciprocity applies.
  std::optional<Problem> reciprocal;
  /// For conduction, which has no Problem. Without electrodes, a cell's tensor is found.
  std::vector<double> conductivities;
  std::optional<Electrodes> electrodes;
  std::vector<Probe> probes;
};

inline constexpr std::array<std::string_view, 6> families{"plain",  "walls",     "conduction",
                                                          "bodies", "container", "typed"};

Case draw_case(std::string_view family, std::uint64_t seed);

}  // namespace peanut::sweep
