#pragma once

#include "dynamics/rigid_shapes.hpp"
#include "stokes/network/touch.hpp"
#include "stokes/system/loading.hpp"

namespace peanut {

/// A contact, in a form that outlasts one arrangement.
struct Bond {
  /// By input position, the lower first. At a wall, both are the one disk.
  std::array<Index, 2> disks{};
  /// Tells the periodic images of one pair apart.
  Complex normal{};
  Grip grip{};
  /// As in a Touch.
  Complex force{};
};

/// The pairs that are near each other at one moment, followed a short way in time. Lengths are in
/// the user's units. Two disks of one body are no pair, unless one is a periodic image.
class Neighbourhood {
 public:
  /// Of the contact gap: the band of a pair that already carries a force.
  static constexpr double loosest_band = 0.02;

  struct Pair {
    Neighbours near;
    std::array<Index, 2> given;
    /// How far along y the second disk's image is from the disk itself.
    double rise;
    /// The contact gap.
    double least_gap;
    /// A pair touches while its gap exceeds that by no more than this.
    double band;
    /// No force can act: both are held, or they are one disk, or it is held beside a wall.
    bool is_fixed;
    /// What a moving wall adds to the velocity of a touch.
    Complex by_wall{};
  };

  Neighbourhood(std::shared_ptr<const detail::Setup> setup, const Loading& loading,
                const RigidShapes& shapes, Coordinates places, double contact_gap);

  [[nodiscard]] std::span<const Pair> pairs() const { return pairs_; }
  [[nodiscard]] const detail::Setup& setup() const { return *setup_; }
  [[nodiscard]] const RigidShapes& shapes() const { return *shapes_; }
  [[nodiscard]] const Coordinates& places() const { return places_; }

  /// What a change of the coordinates adds to the way from the first centre to the second.
  [[nodiscard]] static Complex shift(const Pair& pair, const Coordinates& change);
  [[nodiscard]] double gap(const Pair& pair, const Coordinates& places) const;
  /// Beyond the contact gap.
  [[nodiscard]] double clearance(const Pair& pair, const Coordinates& places) const {
    return gap(pair, places) - pair.least_gap;
  }

  /// Open, and with nothing imposed.
  [[nodiscard]] Touch touch(const Pair& pair, const Coordinates& places) const;
  /// That of a touch of the pair, under rates.
  [[nodiscard]] Complex velocity(const Pair& pair, const Coordinates& rates) const;
  /// Of the lone pair's fluid to each part of that, with a viscosity of 1.
  [[nodiscard]] Complex resistance(const Pair& pair) const;

  [[nodiscard]] static Bond bond(const Pair& pair, Grip grip = {}, Complex force = {});
  /// For each pair, its entry in `bonds` or null.
  [[nodiscard]] std::vector<const Bond*> matched(std::span<const Bond> bonds) const;

 private:
  [[nodiscard]] Complex offset(const Pair& pair, const Coordinates& places) const;
  [[nodiscard]] const Wall& wall_of(const Pair& pair) const {
    return setup_->geometry.arrangement.walls[pair.near.wall];
  }
  [[nodiscard]] Complex normal(const Pair& pair, const Coordinates& places) const;
  [[nodiscard]] Complex wall_velocity(const Pair& pair, const Background& dragged) const;

  std::shared_ptr<const detail::Setup> setup_;
  const RigidShapes* shapes_;
  Coordinates places_;
  std::vector<Pair> pairs_;
};

}  // namespace peanut
