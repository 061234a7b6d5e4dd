#pragma once

#include "laplace/modes.hpp"
#include "plane/geometry/arrangement.hpp"
#include "plane/geometry/bipolar.hpp"

namespace peanut::laplace {

/// Two neighbours and their materials. A disk of conductivity s has the contrast (s - 1) / (s + 1):
/// it answers the incoming mode a with the outgoing one -contrast conj(a).
struct Pair {
  Pair() = default;
  Pair(const Neighbours& near, const CircleTree& tree, std::span<const double> contrast_of);

  /// From a side's centre towards its partner's.
  [[nodiscard]] Complex axis(int side) const { return Bipolar::facing(side) * direction; }
  [[nodiscard]] double radius(int side) const { return unit * shape.radius[side]; }
  [[nodiscard]] double distance() const { return unit * shape.distance(); }
  /// Of the middle of the gap, from the first centre.
  [[nodiscard]] Complex gap_middle() const { return unit * (1 + shape.gap / 2) * direction; }
  [[nodiscard]] double product() const { return contrasts[0] * contrasts[1]; }
  /// The charge that a unit current puts on the first disk. The dual of a charge is a vortex.
  [[nodiscard]] Complex phase() const { return contrasts[0] < 0 ? unit_i : 1; }
  /// With that charge on a side: the part that stays at its focus, and the part that it reflects
  /// anew.
  [[nodiscard]] Complex kept(int side, Complex charge) const {
    return contrasts[side] * std::conj(charge) / (2 * pi);
  }
  [[nodiscard]] Complex shed(int side, Complex charge) const {
    return charge / (2 * pi) - kept(side, charge);
  }
  /// Of one bipolar harmonic: what each side adds once all reflections of the two `inputs` are
  /// summed, times 1 - product() fade^2.
  [[nodiscard]] std::array<Complex, 2> reflect(std::array<Complex, 2> inputs, double fade) const {
    return {-contrasts[0] * fade * (std::conj(inputs[1]) - contrasts[1] * fade * inputs[0]),
            -contrasts[1] * fade * (std::conj(inputs[0]) - contrasts[0] * fade * inputs[1])};
  }
  /// That divisor, for harmonic n.
  [[nodiscard]] double divisor(double n) const {
    return 1 - product() - product() * std::expm1(-2 * n * shape.strip());
  }

  std::array<Index, 2> disks{};
  std::array<double, 2> contrasts{};
  Bipolar shape;
  double unit = 1;
  Complex direction;
};

/// The harmonics at which a pair's sum is taken. The first `whole` are 1, 2, ...
struct Harmonics {
  Harmonics() = default;
  /// For these numbers of modes, to about exp(-decay).
  Harmonics(const Pair& pair, std::array<int, 2> inputs, std::array<int, 2> outputs, double decay);
  /// Every harmonic up to a count, for modes with that HarmonicSum::turning.
  Harmonics(const Pair& pair, int terms, double turning);

  [[nodiscard]] const double* nodes() const { return values[0]; }
  /// The rule's weight, over n and the pair's divisor.
  [[nodiscard]] const double* weights() const { return values[1]; }
  /// exp(-n depth) on a side.
  [[nodiscard]] const double* fades(int side) const { return values[2 + side]; }

  int whole = 0;
  int count = 0;
  /// Its rows are padded to whole vectors.
  Matrix values;
};

}  // namespace peanut::laplace
