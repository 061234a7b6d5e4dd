#pragma once

#include "dynamics/neighbourhood.hpp"
#include "dynamics/settle.hpp"
#include "peanut/simulate.hpp"
#include "stokes/system/outcome.hpp"

namespace peanut {

/// What is known of the contacts before a solve.
struct Foresight {
  /// Those of the moment before.
  std::span<const Bond> bonds{};
  /// Null, or the rates that are expected.
  const Coordinates* rates = nullptr;
  /// Null, or a pair that is only about to touch.
  const Bond* arriving = nullptr;
};

/// The pairs that touch at one moment, and their forces.
class Contacts {
 public:
  Contacts(Neighbourhood around, std::shared_ptr<const Loading> loading, double friction,
           const Foresight& foresight);

  [[nodiscard]] const Neighbourhood& around() const { return around_; }
  [[nodiscard]] const Loading& loading() const { return *loading_; }
  [[nodiscard]] bool empty() const { return pairs_.empty(); }
  /// With the touches as they are now believed to be. Null if there are none.
  [[nodiscard]] std::shared_ptr<const ContactNetwork> network() const { return network_; }

  /// Takes a solve with that network, and corrects its forces and motions for what it has shown.
  /// Returns the largest change of a speed.
  double settle(Outcome& outcome, double tolerance);
  /// The settled motions if the network were the whole flow.
  Outcome solve_by_network(double tolerance);
  [[nodiscard]] Settlement::Ending ending() const { return settled_.ending; }

  /// Those that carry a force.
  [[nodiscard]] std::vector<Bond> bonds() const;
  /// Fills in the frame's contacts, and adds their loads to its solution.
  void describe(Frame& frame) const;

  /// The network with other touches, for uses after the solve.
  const ContactNetwork& network_with(std::vector<Touch> touches);

 private:
  [[nodiscard]] Grip first_grip(const Neighbourhood::Pair& pair, const Coordinates* rates) const;
  [[nodiscard]] Complex imposed_on(const Neighbourhood::Pair& pair) const;

  Neighbourhood around_;
  std::shared_ptr<const Loading> loading_;
  double friction_;
  /// These two are by touch.
  std::vector<Neighbourhood::Pair> pairs_;
  std::vector<Touch> touches_;
  Settlement settled_{{}, {}, {}, Settlement::Ending::settled};
  std::shared_ptr<ContactNetwork> network_;
};

}  // namespace peanut
