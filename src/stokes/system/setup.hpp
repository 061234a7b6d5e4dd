#pragma once

#include <map>

#include "control/warm_start.hpp"
#include "stokes/basis/basis.hpp"
#include "stokes/network/network.hpp"

namespace peanut::stokes {

class System;
struct Solved;

/// How a flow is discretised and solved. This is Peanut's own way, and others derive from it.
class Scheme {
 public:
  virtual ~Scheme() = default;
  /// Throws InputError for disks or a domain that it cannot serve.
  [[nodiscard]] virtual Resolution resolution(const PlaneSetup& /*setup*/) const { return {}; }
  /// Null, or those for disks of this width.
  [[nodiscard]] virtual std::unique_ptr<const PairTables> tables(const Geometry& /*geometry*/,
                                                                 int /*width*/,
                                                                 int /*level*/) const {
    return {};
  }
  virtual Solved solve(System& system, WarmStart& warm) const;
};

/// What the solves of one Suspension share. Bases and the network are built on first use.
struct Setup : Geometry {
  /// Throws InputError for unusable options or disks.
  Setup(std::span<const Disk> input, const Options& chosen,
        std::shared_ptr<const Scheme> chosen_scheme = std::make_shared<Scheme>(),
        Use use = Use::flow);

  /// Kept for later solves, unless the geometry is large or the widths exceed those of the level.
  std::shared_ptr<const Basis> basis(int level, const std::vector<int>& disk_widths) const;
  /// What a solve at a level needs beside its network and its Krylov basis.
  [[nodiscard]] double working_bytes(int level, const std::vector<int>& disk_widths) const;
  /// Null if the factors would take more than `budget` bytes. That of the last call is kept.
  std::shared_ptr<const LubricationNetwork> network(const std::vector<bool>& held,
                                                    const RigidBodies& bodies, double budget) const;

  const std::shared_ptr<const Scheme> scheme;

 private:
  mutable std::mutex guard_;
  mutable std::map<int, std::shared_ptr<const Basis>> bases_;
  mutable std::shared_ptr<const LubricationNetwork> network_;
};

}  // namespace peanut::stokes
