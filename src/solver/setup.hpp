#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "peanut/suspension.hpp"
#include "solver/level.hpp"
#include "solver/network.hpp"

namespace peanut::detail {

inline constexpr int most_threads = 1024;

/// What the solves of one Suspension share. Levels and the network are built on first use.
struct Setup {
  /// Throws InputError for unusable options or disks.
  Setup(std::span<const Disk> input, const Options& chosen, std::shared_ptr<PairCache> panels = {});

  /// The level of a rank, which lives as long as this does.
  const Level& level(const Resolution& resolution);

  /// Null if the factors would take more than `budget` bytes.
  std::shared_ptr<const ContactNetwork> network(const std::vector<bool>& held, double budget);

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
  std::shared_ptr<PairCache> panels_;
  std::mutex guard_;
  std::map<std::pair<int, int>, std::unique_ptr<const Level>> levels_;
  std::shared_ptr<const ContactNetwork> network_;
};

/// Bytes that a solve at a width needs beside its Krylov basis.
double working_bytes(std::size_t disks, std::size_t close_pairs, int width);

}  // namespace peanut::detail
