// With p = g_(1+k) and conj(q) = g_(1-k), the stream function of harmonic k has the value
// (q + p) / k on the disk, and the slope q - p. The wall answers it with r^k and r^(k+2).
#include "stokes/domain/annulus.hpp"

#include "stokes/tuning.hpp"

namespace peanut::stokes {
namespace {

/// The factors on two flows, each given by its value and slope, that sum to the wanted ones.
std::array<Complex, 2> combine(const std::array<double, 2>& values,
                               const std::array<double, 2>& slopes, Complex value, Complex slope) {
  const double determinant = values[0] * slopes[1] - values[1] * slopes[0];
  return {(value * slopes[1] - slope * values[1]) / determinant,
          (slope * values[0] - value * slopes[0]) / determinant};
}

}  // namespace

std::optional<Annulus> Annulus::find(const Arrangement& arrangement, const Closeness& close) {
  // The answer loses digits as the cube of the gap, and here has two left.
  constexpr double most_ratio = 1 - 3e-5;
  if (arrangement.walls.empty() || arrangement.walls[0].is_flat()) return {};
  const Wall& wall = arrangement.walls[0];
  for (Index disk = 0; disk < arrangement.size(); ++disk) {
    const auto [center, radius] = arrangement.tree[disk];
    const Neighbours pair = arrangement.at_wall(disk, 0);
    const double share = radius / wall.radius;
    if (share <= accuracy::ring_share || close.holds(pair, arrangement.tree)) continue;
    const double offset = length(center - wall.origin) / wall.radius;
    const double strip = std::acosh((1 + square(share) - square(offset)) / (2 * share));
    return Annulus(disk, radius, std::min(std::exp(-strip), most_ratio));
  }
  return {};
}

// Its flows are 1 / r, and r log r, which carries the force.
Complex Annulus::respond_to_first(ConstModes wanted, bool is_held, Modes modes) const {
  const double s2 = square(ratio_);
  const Complex p = wanted[2];
  if (!is_held) {
    modes.add(2, p / (1 - square(s2)) - p);
    return 0;
  }
  const Complex q = std::conj(wanted[0]);
  const double logarithm = std::log(ratio_);
  const auto [dipole, stokeslet] =
      combine({square(1 - s2), logarithm + (1 - s2) / 2},
              {(s2 - 1) * (3 * s2 + 1), logarithm + 1.5 * (1 - s2)}, q + p, q - p);
  modes.add(2, dipole - stokeslet / 2.0 - p);
  return -4 * pi * std::conj(stokeslet);
}

// From harmonic 2 on, the flows are r^-k and r^(2-k).
RigidLoad Annulus::respond(ConstModes wanted, bool is_held, Modes modes) const {
  constexpr double negligible = 1e-8;
  const double s2 = square(ratio_);
  const int harmonics = std::min(wanted.width, modes.width) - 2;
  double fade = s2;
  for (int harmonic = 2; harmonic < harmonics && fade > negligible; ++harmonic, fade *= s2) {
    const double k = harmonic;
    const Complex p = wanted[1 + harmonic];
    const Complex q = std::conj(wanted[1 - harmonic]);
    const auto [a, b] = combine({1 + fade * s2 * (k * s2 - k - 1), 1 + fade * ((k - 1) * s2 - k)},
                                {-k + fade * s2 * k * ((k + 2) * s2 - k - 1),
                                 2 - k + fade * ((k - 1) * (k + 2) * s2 - k * k)},
                                (q + p) / k, q - p);
    modes.add(1 + harmonic, k * a + (k - 1) * b - p);
    modes.add(1 - harmonic, std::conj(b - q));
  }
  const Complex force = respond_to_first(wanted, is_held, modes);
  return {force, is_held ? 4 * pi * radius_ * wanted.spin() * s2 / (1 - s2) : 0};
}

}  // namespace peanut::stokes
