#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "peanut/suspension.hpp"
#include "plane/checked_options.hpp"
#include "stokes/basis/basis.hpp"
#include "stokes/network/network.hpp"

namespace peanut::detail {

/// What the solves of one Suspension share. Bases and the network are built on first use.
struct Setup {
  /// Throws InputError for unusable options or disks.
  Setup(std::span<const Disk> input, const Options& chosen, std::shared_ptr<PanelCache> panels = {},
        Geometry::Use use = Geometry::Use::flow);

  /// Kept for later solves, unless the geometry is large or `widths` exceed those of the level.
  std::shared_ptr<const Basis> basis(int level, std::vector<int> widths);

  /// What a solve at a level needs beside its network and its Krylov basis.
  [[nodiscard]] double working_bytes(int level, const std::vector<int>& widths) const;

  /// Null if the factors would take more than `budget` bytes.
  std::shared_ptr<const ContactNetwork> network(const std::vector<bool>& held, const Joints& joints,
                                                double budget);

  [[nodiscard]] double unit() const { return geometry.arrangement.unit; }
  void report(std::string_view stage, double fraction) const {
    if (options.progress) options.progress(stage, fraction);
  }

  const Stopwatch clock;
  const Options options;
  const std::vector<Disk> disks;
  const Geometry geometry;
  /// Of the reference length in the geometry's unit.
  const double log_length;
  const double geometry_seconds;

 private:
  std::shared_ptr<PanelCache> panels_;
  std::mutex guard_;
  std::map<int, std::shared_ptr<const Basis>> bases_;
  std::shared_ptr<const ContactNetwork> network_;
};

}  // namespace peanut::detail
