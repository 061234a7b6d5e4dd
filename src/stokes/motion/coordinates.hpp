// A disk's coordinates in a run are x, y and its angle.
#pragma once

#include "dynamics/coordinates.hpp"

namespace peanut::stokes {

using dynamics::Coordinates;

inline Coordinates disk_coordinates(std::size_t disks) { return {disks, {2, 1}}; }
inline Complex center_of(const Coordinates& all, std::size_t disk) {
  return {all.values[3 * disk], all.values[3 * disk + 1]};
}
inline double angle_of(const Coordinates& all, std::size_t disk) {
  return all.values[3 * disk + 2];
}

inline void move_disk(Coordinates& all, std::size_t disk, Complex shift, double turn) {
  all.values[3 * disk] += shift.real();
  all.values[3 * disk + 1] += shift.imag();
  all.values[3 * disk + 2] += turn;
}

}  // namespace peanut::stokes
