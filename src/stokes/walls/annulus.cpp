#include "stokes/walls/annulus.hpp"

namespace peanut {

std::optional<Annulus> Annulus::find(const Arrangement& arrangement, const Closeness& close) {
  // In a wider ring, only the first few harmonics are slow.
  constexpr double least_ratio = 0.8;
  // The echoes lose digits as the fourth power of the gap. No second disk fits in a thinner ring.
  constexpr double most_ratio = 0.999;
  if (arrangement.walls.empty() || arrangement.walls[0].is_flat()) return {};
  const Wall& wall = arrangement.walls[0];
  for (Index disk = 0; disk < arrangement.size(); ++disk) {
    const double share = arrangement.tree[disk].radius / wall.radius;
    if (share < least_ratio || close.holds(arrangement.at_wall(disk, 0), arrangement.tree))
      continue;
    const double offset = length(arrangement.tree[disk].center - wall.origin) / wall.radius;
    const double strip = std::acosh((1 + square(share) - square(offset)) / (2 * share));
    return Annulus(disk, std::min(std::exp(-strip), most_ratio));
  }
  return {};
}

// The stream function of harmonic k is a r^-k + b r^(2-k), and the wall answers with r^k and
// r^(k+2). With p = g_(1+k) and conj(q) = g_(1-k), it has the value (q + p) / k on the disk, and
// the slope q - p.
void Annulus::add_echoes(ConstModes wanted, Modes modes) const {
  const double s2 = square(ratio_);
  double fade = s2;
  for (int harmonic = 2; harmonic + 1 < std::min(wanted.width, modes.width) - 1 && fade > 1e-8;
       ++harmonic, fade *= s2) {
    const double k = harmonic;
    const double values[2] = {1 + fade * s2 * (k * s2 - k - 1), 1 + fade * ((k - 1) * s2 - k)};
    const double slopes[2] = {-k + fade * s2 * k * ((k + 2) * s2 - k - 1),
                              2 - k + fade * ((k - 1) * (k + 2) * s2 - k * k)};
    const Complex p = wanted[1 + harmonic];
    const Complex q = std::conj(wanted[1 - harmonic]);
    const double determinant = values[0] * slopes[1] - values[1] * slopes[0];
    const Complex a = ((q + p) / k * slopes[1] - (q - p) * values[1]) / determinant;
    const Complex b = ((q - p) * values[0] - (q + p) / k * slopes[0]) / determinant;
    modes.add(1 + harmonic, k * a + (k - 1) * b - p);
    modes.add(1 - harmonic, std::conj(b - q));
  }
}

}  // namespace peanut
