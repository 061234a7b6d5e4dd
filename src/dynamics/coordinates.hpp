#pragma once

#include <vector>

#include "numerics/scalar.hpp"

namespace peanut {

/// What a run integrates: x, y and the angle of each disk in input order, and then the strain. Also
/// their rates and changes.
struct Coordinates {
  Coordinates() = default;
  explicit Coordinates(std::size_t disks) : values(3 * disks + 1) {}

  [[nodiscard]] std::size_t disks() const { return values.size() / 3; }
  [[nodiscard]] Complex center(std::size_t disk) const {
    return {values[3 * disk], values[3 * disk + 1]};
  }
  [[nodiscard]] double angle(std::size_t disk) const { return values[3 * disk + 2]; }
  [[nodiscard]] double strain() const { return values.back(); }
  [[nodiscard]] double& strain() { return values.back(); }

  void move(std::size_t disk, Complex shift, double turn) {
    values[3 * disk] += shift.real();
    values[3 * disk + 1] += shift.imag();
    values[3 * disk + 2] += turn;
  }
  void add(const Coordinates& other, double factor = 1) {
    for (std::size_t k = 0; k < values.size(); ++k) values[k] += factor * other.values[k];
  }

  std::vector<double> values;
};

}  // namespace peanut
