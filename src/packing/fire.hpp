#pragma once

#include <span>
#include <vector>

namespace peanut {

/// Descends an energy by FIRE (Bitzek and others, 2006). Its steps are stable for six springs of
/// unit stiffness on a unit mass, and have the same bits on every platform.
class Fire {
 public:
  explicit Fire(std::size_t size) : velocities_(size) {}

  /// Takes a step, unless the sum of force^2 / mass is at most `balanced`. Returns whether it did.
  bool step(std::span<double> places, std::span<const double> forces,
            std::span<const double> masses, double balanced);

 private:
  static constexpr double longest_step = 0.6;
  static constexpr double first_steering = 0.1;

  std::vector<double> velocities_;
  double step_ = longest_step / 4;
  double steering_ = first_steering;
  int downhill_ = 0;
};

}  // namespace peanut
