#pragma once

#include "laplace/setup.hpp"
#include "peanut/conduction.hpp"

namespace peanut::laplace {

/// Electrodes in the order of the tree, as the problems of the two channels. Potentials are those
/// of the disturbance, over `scale`.
struct Loading {
  /// How the channels combine into the answer.
  enum class Mix {
    /// Only the first is used.
    first,
    /// The second has a net charge and no voltage, and takes the constant potential away.
    without_constant,
    /// They have unit fields along x and y.
    fields,
  };

  struct Channel {
    std::vector<double> voltages;
    std::vector<double> charges;
    Complex field{};
    /// Counts if a disk is held.
    double net_charge = 0;
  };

  /// Throws InputError for unusable values.
  Loading(const Setup& setup, Electrodes electrodes, bool finds_tensor);

  [[nodiscard]] int used_channels() const { return mix == Mix::first ? 1 : channels; }

  Electrodes given;
  std::vector<bool> held;
  bool any_held = false;
  Mix mix = Mix::first;
  double scale = 1;
  /// In the geometry's unit, over the scale.
  Complex field;
  std::array<Channel, channels> problems;
};

}  // namespace peanut::laplace
