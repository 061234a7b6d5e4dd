#pragma once

#include "dynamics/contact_set.hpp"
#include "stokes/field/field.hpp"
#include "stokes/motion/coordinates.hpp"
#include "stokes/system/system.hpp"

namespace peanut::stokes {

/// What one solve of a run leaves for the next. Extrapolation would gain nothing, since the modes
/// jump wherever a pair becomes close.
struct Guess {
  /// In input order, or empty.
  Unknowns unknowns;
  /// The lone speed of their problem.
  double speed = 0;
};

/// Disks at one moment of a run, with the lubrication network as their surrogate.
class DiskConfiguration final : public dynamics::Configuration {
 public:
  /// `guess` must outlive this.
  DiskConfiguration(std::shared_ptr<const Setup> setup, Problem problem, Coordinates at,
                    const Schedule& schedule, Guess& guess);

  [[nodiscard]] double gap(std::size_t pair, const Coordinates& at) const override;
  [[nodiscard]] double opening(std::size_t pair, const Coordinates& change) const override;
  [[nodiscard]] Complex velocity(std::size_t pair, const Coordinates& rates) const override;
  [[nodiscard]] Complex resistance(std::size_t pair) const override;
  [[nodiscard]] dynamics::ContactElement element(std::size_t pair) const override;
  void set_contacts_at(std::span<const dynamics::ContactElement> contacts,
                       const Coordinates& at) override;
  [[nodiscard]] double contact_opening(std::size_t contact,
                                       const Coordinates& change) const override;
  [[nodiscard]] dynamics::ContactSolution respond(std::vector<Complex> forces) const override;
  dynamics::Motions solve(double tolerance, dynamics::Aim aim, WarmStart& warm) override;
  [[nodiscard]] dynamics::Motions solve_surrogate() const override;

  /// Gives up the flow of the last solve, with the `shifts` that its contacts have added since.
  [[nodiscard]] std::shared_ptr<const Field> take_field(const Coordinates& shifts);
  /// Fills in the frame's contacts, and adds their loads to its solution.
  void describe(const dynamics::ContactSet& contacts, Frame& frame) const;

 private:
  struct Pair : Neighbours {
    /// The input positions of its sides.
    std::array<Index, 2> given;
    /// How far along y the second disk's image is from the disk itself.
    double rise;
    /// What a moving wall adds to the velocity of a contact.
    Complex by_wall{};
  };

  void add_pair(const Neighbours& near);
  [[nodiscard]] const Wall& wall_of(const Pair& pair) const {
    return setup_->arrangement.walls[pair.wall];
  }
  [[nodiscard]] Complex sliding_of_wall(const Pair& pair) const;
  /// What a change of the coordinates adds to the way from the first centre to the second.
  [[nodiscard]] static Complex shift(const Pair& pair, const Coordinates& change);
  [[nodiscard]] Complex offset(const Pair& pair, const Coordinates& at) const;
  [[nodiscard]] Dashpot dashpot(const dynamics::ContactElement& element,
                                const Coordinates& at) const;
  [[nodiscard]] dynamics::Motions motions_of(const Outcome& outcome) const;

  std::shared_ptr<const Setup> setup_;
  std::shared_ptr<const Loading> loading_;
  bool has_friction_;
  Guess* guess_;
  /// As `pairs`.
  std::vector<Pair> near_;
  /// Null until contacts are set.
  std::shared_ptr<LubricationNetwork> network_;
  std::optional<Solved> solved_;
};

}  // namespace peanut::stokes
