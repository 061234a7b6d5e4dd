#pragma once

#include <vector>

#include "numerics/scalar.hpp"

namespace peanut::dynamics {

/// The numbers that place a particle, and those that turn it.
struct Dimensions {
  std::size_t position = 0;
  std::size_t orientation = 0;
};

inline double length_of(std::span<const double> vector) {
  double sum = 0;
  for (const double part : vector) sum += square(part);
  return std::sqrt(sum);
}

/// What a run integrates: the position and the orientation of each particle in input order, and
/// then the strain. Also their rates and changes, and the loads that work on them.
struct Coordinates {
  Coordinates() = default;
  Coordinates(std::size_t particles, Dimensions each)
      : dimensions(each), values(stride() * particles + 1) {}

  [[nodiscard]] bool empty() const { return values.empty(); }
  [[nodiscard]] std::size_t stride() const { return dimensions.position + dimensions.orientation; }
  [[nodiscard]] std::size_t particles() const { return empty() ? 0 : values.size() / stride(); }
  [[nodiscard]] Coordinates zeros() const {
    return empty() ? Coordinates() : Coordinates(particles(), dimensions);
  }

  [[nodiscard]] std::span<const double> position(std::size_t particle) const {
    return {&values[stride() * particle], dimensions.position};
  }
  [[nodiscard]] std::span<const double> orientation(std::size_t particle) const {
    return {&values[stride() * particle + dimensions.position], dimensions.orientation};
  }
  [[nodiscard]] double strain() const { return values.back(); }
  [[nodiscard]] double& strain() { return values.back(); }

  void add(const Coordinates& other, double factor = 1) {
    for (std::size_t k = 0; k < values.size(); ++k) values[k] += factor * other.values[k];
  }
  [[nodiscard]] Coordinates plus(const Coordinates& other, double factor = 1) const {
    Coordinates sum = *this;
    sum.add(other, factor);
    return sum;
  }

  Dimensions dimensions;
  std::vector<double> values;
};

struct Moment {
  double time = 0;
  Coordinates places;
};

}  // namespace peanut::dynamics
