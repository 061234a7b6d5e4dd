#pragma once

#include "stokes/basis/geometry.hpp"
#include "stokes/problem/bodies.hpp"
#include "stokes/problem/spectrum.hpp"

namespace peanut::stokes {

/// A Problem in the geometry's order and units, with a viscosity of 1.
class Loading {
 public:
  /// Throws InputError for unusable values. `geometry` must outlive this. Bodies that `are_whole`
  /// are not put together from images.
  Loading(const Geometry& geometry, Problem given, bool are_whole = false);

  [[nodiscard]] const Geometry& geometry() const { return *geometry_; }

  /// Adds what the disturbance must equal on a disk: slip less background, and the motion of a held
  /// disk. It leaves out what is idle().
  void add_modes(Index disk, Modes modes) const;
  /// Where that data only carries the disks along, all of a disk's, and else nothing. Its rounding
  /// would be the only flow, and no tolerance could be met.
  [[nodiscard]] RigidMotion idle(std::size_t disk) const {
    return idle_.empty() ? RigidMotion{} : idle_[disk];
  }
  /// What forces count against: the lone speed, or without one that of the idle motions, whose
  /// rounding still presses contacts.
  [[nodiscard]] double pressing_speed() const { return lone_speed > 0 ? lone_speed : idle_speed_; }
  /// The rigid part of add_modes() and idle().
  [[nodiscard]] RigidMotion rigid_part(Index disk) const;
  /// By disk, what its own motion or its body's can take up of that.
  [[nodiscard]] std::vector<RigidMotion> free_parts() const;
  /// From the image of a disk that belongs to its free body to the disk as it is given.
  [[nodiscard]] Complex shift(Index source) const { return shifts_.empty() ? 0 : shifts_[source]; }
  /// Whether its load is a result.
  [[nodiscard]] bool is_bound(std::size_t disk) const { return held[disk] || bodies.binds(disk); }
  /// All of it, at points of one surface.
  [[nodiscard]] std::vector<Complex> surface_values(Index disk,
                                                    std::span<const double> angles) const;
  /// The same without calling the user's functions.
  [[nodiscard]] std::vector<Complex> kept_surface_values(Index disk,
                                                         std::span<const double> angles) const;

  [[nodiscard]] bool has_functions() const { return !spectra_.empty(); }
  /// Whether they send fluid through a surface in other ways than a linear flow does.
  [[nodiscard]] bool blows() const;
  /// Each disk's number of modes at a level, wide enough for the data given by functions.
  [[nodiscard]] std::vector<int> widths(int level) const;

  struct Remainder {
    double speed = 0;
    Index disk = 0;
  };
  /// The most that a layout leaves out of that data.
  [[nodiscard]] Remainder remainder(const RowLayout& layout) const;

  /// Of a free or held disk, in the user's units.
  [[nodiscard]] Motion motion_in(const Outcome& outcome, Index disk) const;
  /// The background velocity at points in the user's units.
  [[nodiscard]] std::vector<Complex> background_at(std::span<const Vec2> points) const;

  /// Its background has the linear flow that the walls drag along.
  Problem problem;
  /// The part of the flow at infinity that has been put in that background.
  Complex drift;
  std::optional<ChannelDrive> channel_drive;
  std::vector<bool> held;
  std::vector<RigidLoad> loads;
  /// Of all bodies, as they were given.
  std::vector<BodyShape> shapes;
  RigidBodies bodies;
  bool any_held = false;
  bool any_free = false;
  /// Beyond a uniform stream and a rigid rotation.
  bool has_background = false;
  /// The largest speed that the loads, slip and strain would give a lone disk.
  double lone_speed = 0;
  /// The largest speed that a surface is made to have, relative to the background.
  double imposed_speed = 0;
  /// The speed that sampling the functions may have lost to rounding.
  double sampling_noise = 0;

 private:
  [[nodiscard]] Spectrum::Samples sampled(Index disk, std::span<const double> angles) const;
  void add_closed_forms(Index disk, Modes modes) const;
  [[nodiscard]] std::vector<Complex> with_closed_forms(Index disk, std::span<const double> angles,
                                                       std::vector<Complex> values) const;
  void sample_functions();
  /// Whether the data on every surface is, to rounding, a motion that its disk or body can follow.
  [[nodiscard]] bool only_carries() const;
  /// The same once the free flow at infinity has taken up the held disks' translation. If so, that
  /// becomes `drift`.
  bool only_drifts();
  void join_bodies(bool are_whole);
  void check() const;

  const Geometry* geometry_;
  std::vector<Spectrum> spectra_;
  std::vector<Complex> shifts_;
  std::vector<RigidMotion> idle_;
  double idle_speed_ = 0;
};

}  // namespace peanut::stokes
